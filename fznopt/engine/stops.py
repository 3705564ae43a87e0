"""The rules by which a user ends a run that is good enough."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.system.progress_line import gap
from fznopt.toolchain.flags import ABSOLUTE_GAP, RELATIVE_GAP, STOP_AT, STOPS, Given, last


class Stops(NamedTuple):
    """In the order of their flags. The methods return the rule that is met, or ""."""

    relative_gap: float | None = None
    absolute_gap: float | None = None
    objective: float | None = None
    stall: int | None = None  # milliseconds

    def by_gap(self, cost: float, floor: float) -> str:
        if self.absolute_gap is not None and cost - floor <= self.absolute_gap:
            return ABSOLUTE_GAP.name
        return RELATIVE_GAP.name * (self.relative_gap is not None and gap(cost, floor) <= self.relative_gap)

    def by_objective(self, cost: float, sign: int) -> str:
        return STOP_AT.name * (self.objective is not None and cost <= sign * self.objective)

    @property
    def mip_flags(self) -> tuple[str, ...]:
        """A MIP solver tells its bound only with a solution, and at its end. So it must end by itself."""
        gaps = (RELATIVE_GAP.name, self.relative_gap), (ABSOLUTE_GAP.name, self.absolute_gap)
        return tuple(word for flag, most in gaps if most for word in (flag, str(0.99 * most)))


def stops_in(given: Given) -> Stops:
    return Stops._make(last(given, flag.name) for flag in STOPS)
