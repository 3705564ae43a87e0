"""A progress bar, drawn only on a terminal."""

from __future__ import annotations

import shutil
import time
from datetime import timedelta
from typing import TextIO

from fznopt.compare.results import Run

_BAR_WIDTH = 24


class Progress:
    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._stream = stream
        self._visible = total > 0 and stream.isatty()
        self._start = time.monotonic()
        self._done = self._failed = 0
        self._draw()

    def advance(self, run: Run) -> None:
        self._done += 1
        self._failed += run.failed
        self._draw()

    def close(self) -> None:
        if self._visible:
            print(file=self._stream)

    def _draw(self) -> None:
        if not self._visible:
            return
        bar = "#" * (_BAR_WIDTH * self._done // self._total)
        line = f"[{bar:<{_BAR_WIDTH}}] {self._done}/{self._total} runs"
        if self._failed:
            line += f", {self._failed} failed"
        if 0 < self._done < self._total:
            left = (time.monotonic() - self._start) * (self._total - self._done) / self._done
            line += f", {timedelta(seconds=round(left))} left"
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]}\x1b[K", end="", file=self._stream, flush=True)
