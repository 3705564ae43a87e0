"""Finding solutions, all solutions or an optimum with the embedded CaDiCaL."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pysat.solvers import Cadical195

from fznopt.sat.clauses import Clause
from fznopt.sat.encodings.integers import Integer
from fznopt.sat.translation.encoder import Layout, encode
from fznopt.sat.translation.objective import cost_sign, preferences
from fznopt.sat.translation.outputs import blocking_clause
from fznopt.terms.outputs import solution_text, value_of

_FIRST_SLICE = 20_000  # conflicts between two progress reports, at least
_WISH_BUDGET = 300  # conflicts for a try at many cheap terms
_WISH_WORK = 10_000_000  # assumptions and propagations for all those tries
_LEAP_BUDGET = 2_000  # conflicts for a try at a much better objective


class Solution(NamedTuple):
    text: str
    objective: int | None


class _Truth:
    """Which literals are true in a SAT model, which leaves out the variables that no clause mentions."""

    def __init__(self, literals: list[int]) -> None:
        self._literals = literals

    def __call__(self, literal: int) -> bool:
        variable = abs(literal)
        return self._literals[variable - 1] == literal if variable <= len(self._literals) else literal < 0


class Search:
    """`on_progress` is called between slices of a long search."""

    def __init__(self, layout: Layout, seed: int = 0, on_progress: Callable[[], None] = lambda: None) -> None:
        self._solver = Cadical195()
        self._solver.configure({"phase": 0, "seed": seed % 2_000_000_000})
        self._on_progress = on_progress
        self._first_slice = _FIRST_SLICE
        self._outside_bound: Callable[[], float] = lambda: math.inf
        self._ceiling = math.inf  # the greatest cost that the clauses allow
        self._sign = cost_sign(layout)
        self.encoding = encode(layout, self._add)
        objective = self.encoding.objective
        self.least_cost = 0 if objective is None else objective.low if self._sign > 0 else -objective.high
        self._wishes = preferences(layout, self.encoding)
        self._preferred = [literal for _, literal in self._wishes]
        self.size = {"satVariables": self.encoding.cnf.variables, "satClauses": self.encoding.cnf.clauses}

    def follow(self, bound: Callable[[], float], conflicts: int) -> None:
        """Look only for costs up to `bound()`, asking it again after so many conflicts at the soonest."""
        self._outside_bound, self._first_slice = bound, conflicts

    @property
    def bound(self) -> int | None:
        """The best objective that has not been ruled out."""
        return None if self.encoding.objective is None else self._sign * self.least_cost

    def close(self) -> None:
        self._solver.delete()

    def _add(self, batch: list[Clause]) -> None:
        add = self._solver.add_clause
        for clause in batch:
            add(clause)

    def counts(self) -> dict[str, int]:
        counts = self._solver.accum_stats()
        return {
            "nodes": counts["decisions"],
            "failures": counts["conflicts"],
            "restarts": counts["restarts"],
            "propagations": counts["propagations"],
        }

    def _try(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        self.encoding.cnf.flush()
        self._solver.conf_budget(conflicts)
        outcome: bool | None = self._solver.solve_limited(list(assumptions))
        return outcome

    def _costs_at_most(self, cost: int) -> int:
        objective = self.encoding.objective
        assert objective is not None
        return objective.le(cost) if self._sign > 0 else objective.ge(-cost)

    def _lower_ceiling(self, cost: float = math.inf) -> None:
        cost = min(cost, self._outside_bound())
        if cost < self._ceiling and self.encoding.objective is not None:
            self._ceiling = cost
            self.encoding.cnf.add([self._costs_at_most(int(cost))])

    def _decide(self) -> bool:
        while True:
            self._lower_ceiling()
            outcome = self._try((), max(self._first_slice, self.counts()["failures"] // 4))
            if outcome is not None:
                return outcome
            self._on_progress()

    def _grant_wishes(self) -> bool:
        """Assumes every term of the objective at its best, and gives up the cheapest of those that clash.

        A bound on a long sum says little about its terms, so stepping down by bounds alone takes long.
        """
        weights = {literal: weight for weight, literal in sorted(self._wishes, reverse=True)}
        work = _WISH_WORK
        while weights and work > 0:
            before = self.counts()["propagations"]
            outcome = self._try(list(weights), _WISH_BUDGET)
            if outcome:
                return True
            clashing = list(weights) if outcome is None else self._solver.get_core()
            if not clashing:
                return False
            cheapest = sorted(clashing, key=weights.__getitem__)
            for literal in cheapest[: max(1, len(cheapest) // (2 if outcome is None else 8))]:
                del weights[literal]
            work -= len(weights) + self.counts()["propagations"] - before
        return False

    def solutions(self) -> Iterator[Solution]:
        """Each differs from the others on the outputs, or improves on the last. Ends when none is left."""
        if self.encoding.objective is not None:
            yield from self._improving(self.encoding.objective)
            return
        while self._decide():
            true = _Truth(self._solver.get_model())
            yield Solution(solution_text(self.encoding.outputs, true), None)
            self.encoding.cnf.add(blocking_clause(self.encoding.variables, true))

    def _improving(self, objective: Integer) -> Iterator[Solution]:
        """Asks for the next better value, and leaps twice as far each time that this comes easily."""
        sign, cnf, costs_at_most = self._sign, self.encoding.cnf, self._costs_at_most
        leap, has_wished = 1, False
        self._solver.set_phases(self._preferred)
        found = self._decide()
        while found:
            model = self._solver.get_model()
            # Stay near the best solution, but keep leaning towards a low cost.
            self._solver.set_phases(model + self._preferred)
            true = _Truth(model)
            value = value_of(objective.reading(), true)
            yield Solution(solution_text(self.encoding.outputs, true), value)
            self._lower_ceiling(sign * value - 1)
            cost = int(self._ceiling) + 1
            found, has_wished = not has_wished and self._grant_wishes(), True
            while not found and (leap := min(leap, (cost - self.least_cost + 1) // 2)) > 1:
                outcome = self._try([costs_at_most(cost - leap)], _LEAP_BUDGET)
                if outcome is False:
                    cnf.add([-costs_at_most(cost - leap)])
                    self.least_cost = cost - leap + 1
                found = bool(outcome)
                leap = 2 * leap if found else leap // 4
            if not found:
                before = self.counts()["failures"]
                found = self._decide()
                leap = 2 if self.counts()["failures"] - before < _LEAP_BUDGET else 1
