"""Turns the accepted answers into output: as FlatZinc, or through MiniZinc as the model's own."""

from __future__ import annotations

import os
import re
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from fznopt.solvers.output import SEPARATOR

if TYPE_CHECKING:
    from fznopt.engine.driver import Driver

_LONGEST_WAIT = 0.25  # seconds
_ROOM = 1 << 20  # for what waits to be printed
_BATCH = 1 << 14  # each hand-over to MiniZinc takes milliseconds
_COUNT = rb'(?m)^(%%%mzn-stat: nSolutions=|\{"type": "statistics", .*"nSolutions": )\d+'


def say(message: str) -> None:
    print(f"fznopt: {message}", file=sys.stderr, flush=True)


def to_standard_output(text: bytes) -> None:
    sys.stdout.buffer.write(text)
    sys.stdout.buffer.flush()


def to_standard_error(text: bytes) -> None:
    with suppress(OSError):
        while text:
            text = text[os.write(2, text) :]


class Sink:
    """Each compilation has its own MiniZinc. One speaks at a time, and the next waits until it is done."""

    def __init__(
        self, write: Callable[[bytes, bool], None] = lambda text, _: to_standard_output(text)
    ) -> None:
        """`write` is also told whether there has been a solution."""
        self._write = write
        self.may_skip = False  # a solution that has waited long for a slow MiniZinc gives way to a better one
        self.speaker: Driver | None = None
        self._waiting: deque[tuple[Driver, bytes, bool, float]] = deque()
        self._waiting_bytes = 0
        self._solutions: dict[Driver, int] = {}

    @property
    def is_full(self) -> bool:
        return self._waiting_bytes > _ROOM and not self.may_skip

    @property
    def has_ended(self) -> bool:
        return bool(self.speaker and self.speaker.has_ended)

    def write(self, text: bytes) -> None:
        self._write(text, any(self._solutions.values()))

    def introduce(self, driver: Driver) -> None:
        """Only the first one's warnings and statistics of the compilation are shown."""
        if self.speaker:
            driver.take_output()
        self.speaker = self.speaker or driver
        self.catch_up()

    def put(self, driver: Driver | None, text: bytes, is_last: bool = False) -> None:
        if driver is None:
            self.write(text)
            return
        self._waiting.append((driver, text, is_last, time.monotonic()))
        self._waiting_bytes += len(text)
        self.catch_up()

    def _is_outdated(self) -> bool:
        waiting = self._waiting
        is_late = self.may_skip and len(waiting) > 1 and waiting[0][3] < time.monotonic() - _LONGEST_WAIT
        return is_late and waiting[0][1].endswith(SEPARATOR) and waiting[1][1].endswith(SEPARATOR)

    def _is_next(self, driver: Driver) -> bool:
        return bool(self._waiting) and self._waiting[0][0] is driver and not self._waiting[0][2]

    def catch_up(self) -> None:
        if not self.speaker:
            return
        printed, errors = self.speaker.take_output()
        to_standard_error(errors)
        if b"nSolutions" in printed and len(self._solutions) > 1:  # each has counted only its own
            printed = re.sub(_COUNT, rb"\g<1>%d" % sum(self._solutions.values()), printed)
        self.write(printed)
        while self._is_outdated():
            self._waiting_bytes -= len(self._waiting.popleft()[1])
        if self._waiting and not self.speaker.has_ended and not self.speaker.is_busy:
            self.speaker, text, is_last, _ = self._waiting.popleft()
            while not (self.may_skip or is_last) and len(text) < _BATCH and self._is_next(self.speaker):
                text += self._waiting.popleft()[1]
            self._waiting_bytes -= len(text)
            self._solutions[self.speaker] = self._solutions.get(self.speaker, 0) + text.count(SEPARATOR)
            self.speaker.give(text, is_last)
