"""How a race stands, in terms of the objective."""

from __future__ import annotations

import math

from fznopt.race.entry import Entry
from fznopt.race.referee import Referee
from fznopt.system.progress_line import Progress


class News:
    def __init__(self, entry: Entry, referee: Referee) -> None:
        self._outline = entry.outline
        self._referee = referee
        self._progress = Progress(entry.started, "-v" in entry.request.switches)

    @property
    def objective(self) -> float | None:
        return self._objective_for(self._referee.cost)

    @property
    def bound(self) -> float | None:
        """The best objective that has not been ruled out."""
        referee = self._referee
        return self._objective_for(
            referee.cost if referee.is_proved else max(referee.floor, self._outline.least_cost)
        )

    def _objective_for(self, cost: float) -> float | None:
        return self._outline.sign * cost if abs(cost) < math.inf else None

    def show(self, is_last: bool = False) -> None:
        leader = self._referee.leader
        finder = leader.name if leader else ""
        self._progress.show(self._referee.accepted, self.objective, self.bound, finder, is_last)
