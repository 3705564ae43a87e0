"""Joins what several MiniZinc processes print into the output of one."""

from __future__ import annotations

import re
import time
from collections import deque
from typing import BinaryIO, NamedTuple

from fznopt.portfolio.driver import Driver
from fznopt.race.track import show_error
from fznopt.solvers.output import SEPARATOR
from fznopt.system.hint import hint_after

_COUNT = re.compile(rb'^(%%%mzn-stat: nSolutions=|\{"type": "statistics", .*"nSolutions": )\d+', re.MULTILINE)
_LONGEST_WAIT = 0.25  # seconds


class _Speech(NamedTuple):
    driver: Driver
    text: bytes
    is_last: bool
    since: float


class Voice:
    """One speaks at a time, and the next waits until it has printed all that it was given.

    If it `may_skip`, a solution that has waited long for a slow MiniZinc gives way to a better one.
    """

    def __init__(self, stream: BinaryIO, may_skip: bool) -> None:
        self._stream = stream
        self._may_skip = may_skip
        self._waiting: deque[_Speech] = deque()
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
        """One solution, or what follows the last."""
        self._waiting.append(_Speech(driver, text, is_last, time.monotonic()))
        self.catch_up()

    def _skip_stale_solutions(self) -> None:
        waiting, stale = self._waiting, time.monotonic() - _LONGEST_WAIT
        while self._may_skip and len(waiting) > 1 and waiting[0].since < stale:
            if not (waiting[0].text.endswith(SEPARATOR) and waiting[1].text.endswith(SEPARATOR)):
                return
            waiting.popleft()

    def write(self, text: bytes) -> None:
        self._stream.write(text)
        self._stream.flush()
        hint_after(text)

    def catch_up(self) -> None:
        if not self.speaker:
            return
        printed, errors = self.speaker.take_output()
        show_error(errors)
        # Each has counted only its own.
        self.write(_COUNT.sub(lambda match: b"%s%d" % (match[1], self._solutions), printed))
        self._skip_stale_solutions()
        if self._waiting and not self.speaker.has_ended and not self.speaker.is_busy:
            self.speaker, text, is_last, _ = self._waiting.popleft()
            self._solutions += text.endswith(SEPARATOR)
            self.speaker.give(text, is_last)

    @property
    def has_ended(self) -> bool:
        return bool(self.speaker and self.speaker.has_ended)
