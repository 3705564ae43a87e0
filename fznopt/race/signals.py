"""What Ctrl-C, SIGTERM and Ctrl-Z do to a race."""

from __future__ import annotations

import math
import time
from contextlib import suppress

from fznopt.race.track import Track
from fznopt.system.spawn import signal

_SECONDS_UNTIL_SIGNALS_KILL = 2.0


class Signals:
    """Catches them from the moment that it is made."""

    def __init__(self, track: Track) -> None:
        self._track = track
        self.number: int | None = None  # of the last that asked us to stop
        self.first_at = math.inf
        for name in "SIGINT", "SIGTERM", "SIGBREAK", "SIGTSTP":
            with suppress(AttributeError):  # each system lacks one
                signal.signal(getattr(signal, name), self._suspend if name == "SIGTSTP" else self._stop)

    def _stop(self, number: int, _: object) -> None:
        # Only a reader that takes no more output can hold us up for so long.
        if time.monotonic() > self.first_at + _SECONDS_UNTIL_SIGNALS_KILL:
            raise KeyboardInterrupt
        self.number, self.first_at = number, min(self.first_at, time.monotonic())
        self._track.wake()

    def _suspend(self, *_: object) -> None:
        running = [child for child in self._track.alive if child.is_running]
        for child in running:
            child.pause()
        signal.raise_signal(signal.SIGSTOP)
        for child in running:
            child.resume()
