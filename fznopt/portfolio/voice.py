"""Joins what several MiniZinc processes print into the output of one."""

from __future__ import annotations

import re
from collections import deque
from typing import BinaryIO

from fznopt.portfolio.driver import Driver
from fznopt.race.track import show_error
from fznopt.solvers.output import SEPARATOR

_COUNT = re.compile(rb'^(%%%mzn-stat: nSolutions=|\{"type": "statistics", .*"nSolutions": )\d+', re.MULTILINE)


class Voice:
    """One speaks at a time, and the next waits until it has printed all that it was given."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._waiting: deque[tuple[Driver, bytes, bool]] = deque()
        self._solutions = 0
        self.speaker: Driver | None = None

    def introduce(self, driver: Driver) -> None:
        """Only the first one's warnings and statistics of the compilation are shown."""
        if self.speaker:
            driver.take_output()
        else:
            self.speaker = driver
            self.catch_up()

    def say(self, driver: Driver, text: bytes, is_last: bool = False) -> None:
        self._solutions += text.count(SEPARATOR)
        self._waiting.append((driver, text, is_last))
        self.catch_up()

    def write(self, text: bytes) -> None:
        self._stream.write(text)
        self._stream.flush()

    def catch_up(self) -> None:
        if not self.speaker:
            return
        printed, errors = self.speaker.take_output()
        show_error(errors)
        # Each has counted only its own.
        self.write(_COUNT.sub(lambda match: b"%s%d" % (match[1], self._solutions), printed))
        while self._waiting and not self.speaker.has_ended:
            if self.speaker.is_busy and self._waiting[0][0] is not self.speaker:
                return
            self.speaker, text, is_last = self._waiting.popleft()
            self.speaker.give(text, is_last)

    @property
    def has_ended(self) -> bool:
        return bool(self.speaker and self.speaker.has_ended)
