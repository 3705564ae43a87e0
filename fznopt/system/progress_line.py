"""The line on standard error that says how a search is going."""

from __future__ import annotations

import sys
import time

from fznopt.system.plurals import counted

_SECONDS_BETWEEN_LINES = 0.5


def gap(objective: float, bound: float) -> float:
    """As a share of the larger of the two, so it is 1 or more only if their signs differ."""
    return abs(objective - bound) / (max(abs(objective), abs(bound)) or 1)


class Progress:
    """Whole lines, and only when there is news: MiniZinc passes them on between the solutions."""

    def __init__(self, started: float, shows_quick_runs: bool) -> None:
        self._started = started
        self._is_shown = shows_quick_runs
        self._due = started + _SECONDS_BETWEEN_LINES
        self._last = ""

    def show(
        self, found: int, objective: float | None, bound: float | None, finder: str, is_last: bool = False
    ) -> None:
        now = time.monotonic()
        if now < self._due and not (is_last and self._is_shown):
            return
        if objective is not None:
            parts = [f"best {objective}"]
        else:
            parts = [counted(found, "solution") if found else "no solution yet"]
        if bound is not None:
            parts.append(f"bound {bound}")
            parts += [] if objective is None else [f"gap {gap(objective, bound):.1%}"]
        news = ", ".join(parts + [f"found by {finder}"] * bool(found))
        if news != self._last:
            self._last, self._is_shown, self._due = news, True, now + _SECONDS_BETWEEN_LINES
            print(f"% {now - self._started:.1f} s: {news}", file=sys.stderr, flush=True)
