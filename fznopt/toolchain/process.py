"""Hands this process over to the solver, and still leaves no temporary file behind.

The wrapper becomes the solver instead of watching it. So the solver gets each signal exactly once (a
second Ctrl-C costs Gecode its best solution), and the optimiser's memory is freed.
"""

from __future__ import annotations

import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Sequence
from typing import NoReturn

_ENDING_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT}


def folder_until_exit() -> str:
    """A new temporary folder that goes when this process ends, however it ends and whatever it has become."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    try:
        folder = tempfile.mkdtemp(prefix="fznopt-")
        watched, held = os.pipe()
        if os.fork() == 0:
            os.close(held)
            _remove_when_closed(folder, watched)
        os.close(watched)
        os.set_inheritable(held, True)
        return folder
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _remove_when_closed(folder: str, pipe: int) -> NoReturn:
    # Its own session shields it from the driver's SIGKILL. It keeps standard output open, so whoever
    # reads that to its end finds the folder gone.
    try:
        os.setsid()
        os.read(pipe, 1)
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        os._exit(0)


def become(command: Sequence[str]) -> NoReturn:
    sys.stdout.flush()
    sys.stderr.flush()
    # Python ignores these, and a new program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(command[0], list(command))
    except OSError as error:
        raise OSError(error.errno, error.strerror, command[0]) from None
