"""Runs a job in a child process, so that a deadline or a signal stops it at once.

CaDiCaL cannot be interrupted through python-sat, and holds the interpreter while it runs.
"""

from __future__ import annotations

import ctypes
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from time import monotonic
from typing import Any

from fznopt.errors import FznoptError

Send = Callable[[Any], None]
Job = Callable[[Send], None]

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_POLL_SECONDS = 0.02
_PR_SET_PDEATHSIG, _SIGKILL = 1, 9  # on Linux


def _child(job: Job, own_end: Connection, parent_end: Connection, parent: int) -> None:
    parent_end.close()
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, _SIGKILL)
        if os.getppid() != parent:
            return
    # multiprocessing has put the null device in the place of standard input.
    with suppress(OSError):
        sys.stdin = open(0, closefd=False)  # noqa: SIM115
    with suppress(BrokenPipeError):
        try:
            job(own_end.send)
            own_end.send(None)
        except FznoptError as error:
            own_end.send(error)
        except MemoryError:
            own_end.send(FznoptError("fznopt: out of memory"))


@contextmanager
def _signals_held() -> Iterator[None]:
    """A child that starts here never hears them, so it is left to the parent to end it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def supervise(job: Job, receive: Send, deadline: float | None) -> None:
    """Pass on what the job sends until it ends, `deadline` passes, or SIGINT or SIGTERM comes."""
    stopped: list[int] = []
    context = multiprocessing.get_context(
        "fork" if sys.platform == "linux" and hasattr(os, "fork") else "spawn"
    )
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(job, writer, reader, os.getpid()))  # type: ignore[attr-defined]
    handlers = [signal.signal(number, lambda number, _: stopped.append(number)) for number in _SIGNALS]
    try:
        sys.stdout.flush()
        os.environ["PYTHONSAFEPATH"] = "1"  # or a spawned child imports from the working folder
        with _signals_held():
            child.start()
        writer.close()
        killed = False
        while True:
            if not killed and (stopped or (deadline is not None and monotonic() >= deadline)):
                child.kill()  # What it has sent already is still read.
                killed = True
            if not reader.poll(_POLL_SECONDS):
                continue
            try:
                message = reader.recv()
            except (EOFError, OSError):
                if killed:
                    return
                child.join()
                raise FznoptError(f"the SAT solver's process died (exit code {child.exitcode})") from None
            if isinstance(message, FznoptError):
                raise message
            if message is None:
                return
            receive(message)
    finally:
        if child.pid is not None:
            child.kill()
            child.join()
        reader.close()
        for number, handler in zip(_SIGNALS, handlers):
            signal.signal(number, handler)
