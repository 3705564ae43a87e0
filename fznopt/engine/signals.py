"""What Ctrl-C, SIGTERM and Ctrl-Z do to a run."""

from __future__ import annotations

import signal
import time

from fznopt.engine.engine import Engine

_SECONDS_UNTIL_SIGNALS_KILL = 2.0


def run_with_signals(engine: Engine) -> int:
    def stop(number: int, _: object) -> None:
        # Only a reader that takes no more output can hold us up for so long.
        if time.monotonic() > engine.stopped_at + _SECONDS_UNTIL_SIGNALS_KILL:
            raise KeyboardInterrupt
        engine.stop("terminate" if number == signal.SIGTERM else "interrupt")

    def suspend(number: int, _: object) -> None:
        running = [child for child in engine.pool.readers if child.is_running]
        for child in running:
            child.pause()
        signal.raise_signal(signal.SIGSTOP)
        for child in running:
            child.resume()

    handlers = {"SIGINT": stop, "SIGTERM": stop, "SIGBREAK": stop, "SIGTSTP": suspend}
    numbers = {getattr(signal, name): each for name, each in handlers.items() if hasattr(signal, name)}
    before = {number: signal.signal(number, each) for number, each in numbers.items()}
    try:
        return engine.run()
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
