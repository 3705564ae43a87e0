"""Runs a command in our place, where we must outlive it or the system cannot replace a process."""

from __future__ import annotations

import signal
import subprocess
import sys
from collections.abc import Sequence


def run_in_foreground(command: Sequence[str]) -> int:
    """Returns the exit code, as a shell would give it."""
    sys.stdout.flush()
    sys.stderr.flush()
    with subprocess.Popen(command) as process:
        # The terminal sends Ctrl-C to both of us, and a second one would cost a solver its best solution.
        before = {
            signal.SIGINT: signal.signal(signal.SIGINT, signal.SIG_IGN),
            signal.SIGTERM: signal.signal(signal.SIGTERM, lambda *_: process.terminate()),
        }
        try:
            code = process.wait()
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)
    return code if code >= 0 else 128 - code
