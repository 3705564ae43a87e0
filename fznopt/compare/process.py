"""Running one command under a deadline, so that neither a hang nor a crash reaches the comparison."""

from __future__ import annotations

import os
import re
import selectors
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# While this is set, every command in this process is ended and its job is cancelled.
stopping = threading.Event()

_POLL_SECONDS = 0.1
_SECONDS_TO_OBEY_SIGTERM = 1.0
_KEPT_ERROR_BYTES = 4096
_STATISTIC = re.compile(rb"^%%%mzn-stat:? (\w+)=([-+]?\d[\d.]*(?:[eE][-+]?\d+)?)\s*$", re.MULTILINE)


class Exit(NamedTuple):
    code: int
    seconds: float
    overran: bool
    errors: str

    def complaint(self) -> str:
        """Why the command failed, on one line."""
        if self.overran:
            return f"stopped after {self.seconds:.1f} s"
        how = f"exit code {self.code}" if self.code >= 0 else f"signal {-self.code}"
        text = " ".join(self.errors.split())
        if len(text) > 400:
            text = f"{text[:200]} ... {text[-200:]}"
        return f"{how}: {text}" if text else how


def statistics_in(output: bytes) -> dict[str, float]:
    """The numeric `%%%mzn-stat` lines."""
    found = {}
    for name, value in _STATISTIC.findall(output):
        with suppress(ValueError):
            found[name.decode()] = float(value)
    return found


def run_command(
    command: Sequence[str],
    deadline: Callable[[], float],
    scratch: Path,
    on_lines: Callable[[float, bytes], None] = lambda seconds, lines: None,
) -> Exit:
    """`on_lines` gets whole lines of the standard output, with the seconds since the start.

    `deadline` is in such seconds too, and may move as output comes.
    """
    errors_path = scratch / "stderr"
    start = time.perf_counter()
    with errors_path.open("wb") as errors:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, "TMPDIR": str(scratch)},  # what a killed command leaves goes with our folder
            start_new_session=True,
        )
    with process:
        try:
            overran = not _follow(process, start, deadline, on_lines)
            if overran:
                _signal_group(process, signal.SIGTERM)
                last_call = time.perf_counter() - start + _SECONDS_TO_OBEY_SIGTERM
                _follow(process, start, lambda: last_call, on_lines)
            seconds = time.perf_counter() - start
        finally:
            _signal_group(process, signal.SIGKILL)
    with errors_path.open("rb") as errors:
        errors.seek(max(0, errors_path.stat().st_size - _KEPT_ERROR_BYTES))
        return Exit(process.returncode, seconds, overran, errors.read().decode(errors="replace"))


def _signal_group(process: subprocess.Popen[bytes], number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, number)


def _follow(
    process: subprocess.Popen[bytes],
    start: float,
    deadline: Callable[[], float],
    on_lines: Callable[[float, bytes], None],
) -> bool:
    """Pass the output on until the process ends (True) or the deadline comes (False)."""
    assert process.stdout is not None
    partial = b""
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdout, selectors.EVENT_READ)
        while (left := start + deadline() - time.perf_counter()) > 0:
            if stopping.is_set():
                raise CancelledError
            if not selector.select(min(left, _POLL_SECONDS)):
                # A child that it left behind may hold the pipe open.
                if process.poll() is not None and not selector.select(0):
                    return True
            elif chunk := os.read(process.stdout.fileno(), 1 << 16):
                lines, newline, partial = (partial + chunk).rpartition(b"\n")
                if newline:
                    on_lines(time.perf_counter() - start, lines + newline)
            else:
                if partial:
                    on_lines(time.perf_counter() - start, partial + b"\n")
                    partial = b""
                with suppress(subprocess.TimeoutExpired):
                    process.wait(min(left, _POLL_SECONDS))
                    return True
    return False
