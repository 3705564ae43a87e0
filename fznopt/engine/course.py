"""The order of a run's stages: a start from given values, and then one level for each objective."""

from __future__ import annotations

import math
from collections.abc import Sequence

from fznopt.engine.referee import FLOAT_GAP

# Before the levels: every given value is kept or, if that fails, as many as can soon be found.
PINNED, REPAIR = -2, -1
_LEAST_STALL = 0.15  # seconds
_PINNED_SECONDS, _PINNED_COMPILATIONS = 3, 5  # a part of a solution can be harder to complete than none


def _differ(cost: float, other: float) -> bool:
    return abs(cost - other) > (0 if type(cost) is type(other) is int else FLOAT_GAP * max(1, abs(other)))


class Course:
    def __init__(self, levels: int, has_start: bool) -> None:
        self.levels = levels
        self.stage = PINNED if has_start else 0
        self.costs: Sequence[float] = ()  # of the best solution when the stage began, by level
        self._done: dict[int, bool] = {}  # the levels that need no more time, and whether they are proved

    @property
    def proved(self) -> int:
        """How many levels are, from the first on."""
        return next(level for level in range(self.levels + 1) if not self._done.get(level))

    def _first_difference(self, costs: Sequence[float]) -> int:
        differing = (level for level, pair in enumerate(zip(costs, self.costs)) if _differ(*pair))
        return next(differing, self.levels)

    def is_overtaken_by(self, costs: Sequence[float]) -> bool:
        """It is better at an earlier level, whose limit must then be tightened."""
        level = self._first_difference(costs)
        return level < self.stage and costs[level] < self.costs[level]

    def deadline(self, opened: float, improved: float | None, limit: float, compiling: float) -> float:
        """`improved` is when the best solution came, or when the stage opened with it."""
        if improved is None:
            patience = min(_PINNED_SECONDS + _PINNED_COMPILATIONS * compiling, (limit - opened) / 3)
            return opened + patience if self.stage == PINNED else math.inf
        if self.stage < 0:
            stall = max(_LEAST_STALL, compiling / 2)
            return min(improved + stall, opened + min(10 * stall, (limit - opened) / 4))
        later = range(self.stage + 1, self.levels)
        return opened + (limit - opened) / (1 + sum(improved > opened or n not in self._done for n in later))

    def close(self, costs: Sequence[float], is_done: bool, is_proved: bool) -> None:
        """A better value at one level undoes what was found out about it and those after it."""
        changed = self._first_difference(costs)
        self._done = {level: each for level, each in self._done.items() if level < changed}
        self.costs = costs
        if is_done and self.stage >= 0:
            self._done[self.stage] = is_proved

    def advance(self, has_solution: bool) -> bool:
        """False if no stage is left. Time that the later levels leave goes back to the earlier ones."""
        if not has_solution:
            was_pinned, self.stage = self.stage == PINNED, max(self.stage, REPAIR)
            return was_pinned
        waiting = [level for level in range(self.levels) if level not in self._done]
        self.stage = min(waiting, key=lambda level: (level <= self.stage, level), default=self.stage)
        return bool(waiting)
