"""What `fznopt solve` says after "unsatisfiable", though by then it has become MiniZinc."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress

_HINT = "fznopt: to see which constraints conflict, run `fznopt explain --conflict` on the same files."
_UNSATISFIABLE = "=====UNSATISFIABLE====="
_VARIABLE = "FZNOPT_SOLVES_A_MODEL"


def hint_after(printed: bytes) -> None:
    if _UNSATISFIABLE.encode() in printed:
        print(_HINT, file=sys.stderr, flush=True)


def give_hint() -> None:
    """For our solver under that MiniZinc, once it has the proof."""
    if _VARIABLE in os.environ:
        print(_HINT, file=sys.stderr, flush=True)


def _relay(pipe: int) -> None:
    import signal  # too slow for the race's start

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    with suppress(OSError):
        while printed := os.read(pipe, 1 << 16):
            sys.stdout.buffer.write(printed)
            sys.stdout.buffer.flush()
            hint_after(printed)


def flags_for_hint(prints_to_file: bool) -> list[str]:
    """For the MiniZinc that we become. It may find the proof itself, and then runs no solver of ours.

    Only a pipe can be relayed, since only its reader waits for the relay to end.
    """
    os.environ.pop(_VARIABLE, None)
    if not prints_to_file and sys.stdout.isatty() and sys.stderr.isatty():
        return ["--unsat-msg", f"{_UNSATISFIABLE}\n{_HINT}"]
    if prints_to_file or not hasattr(os, "fork") or not stat.S_ISFIFO(os.fstat(1).st_mode):
        os.environ[_VARIABLE] = "1"
        return []
    reading, writing = os.pipe()
    if not os.fork():
        os.close(writing)
        _relay(reading)
        os._exit(0)
    os.dup2(writing, 1)
    os.close(reading)
    os.close(writing)
    return []
