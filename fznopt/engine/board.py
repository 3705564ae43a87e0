"""What is known so far: the best solutions, whole, and the best bound. Jobs start from it."""

from __future__ import annotations

import math
from typing import NamedTuple

from fznopt.engine.standing import Standing
from fznopt.solvers.output import Solution

_KEPT = 8  # solutions


class Entrant:
    """One search, from its start to its end. A cost is the objective, signed so that less is better."""

    def __init__(
        self,
        solver: str,
        name: str,
        file: object = None,
        standing: Standing = Standing(),  # noqa: B008
        bound: float = math.inf,
        can_prove: bool = True,
    ) -> None:
        self.solver, self.name = solver, name
        self.file = file  # those on one file stand and fall together
        self.standing = standing
        self.bound = bound  # the greatest cost that it looks for
        self.can_prove = can_prove
        self.doubt = standing.doubt  # or what it has shown since
        self.found = 0
        self.cost = math.inf  # of its best solution
        self.gained = 0.0  # by how much it has narrowed the gap; for want of one, its new solutions
        self.counters: dict[bytes, bytes] = {}  # its latest statistics


class Found(NamedTuple):
    cost: float
    solution: Solution
    finder: Entrant


class Board:
    def __init__(self) -> None:
        self.solutions: list[Found] = []  # the best first, and no two from one search
        self.floor = -math.inf  # the least cost that is not ruled out

    @property
    def cost(self) -> float:
        return self.solutions[0].cost if self.solutions else math.inf

    @property
    def leader(self) -> Entrant | None:
        return self.solutions[0].finder if self.solutions else None

    def post(self, found: Found) -> None:
        """Of equal ones, the earlier stays ahead."""
        self.strike(found.finder)
        self.solutions = sorted([*self.solutions, found], key=lambda each: each.cost)[:_KEPT]

    def strike(self, finder: Entrant) -> None:
        self.solutions = [each for each in self.solutions if each.finder is not finder]
