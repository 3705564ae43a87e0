"""Where the commands begin. Until they can handle Ctrl-C, it ends them without Python's traceback."""

import gc
import signal

_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # more than the imports make, in which it finds nothing


def _run(module: str) -> None:
    handler = signal.getsignal(signal.SIGINT)
    if callable(handler):  # else it is ignored, as in a shell's background job
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    run = __import__(module, fromlist=["run"]).run
    try:
        signal.signal(signal.SIGINT, handler)
        run()
    except KeyboardInterrupt:
        raise SystemExit(130) from None


def fznopt() -> None:
    _run("fznopt.cli.main")


def wrapper() -> None:
    _run("fznopt.cli.wrapper")
