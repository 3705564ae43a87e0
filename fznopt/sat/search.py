"""Finding solutions, all solutions or an optimum with the embedded CaDiCaL."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pysat.solvers import Cadical195

from fznopt.sat.clauses import Clause
from fznopt.sat.encoder import Layout, encode
from fznopt.sat.integers import Integer
from fznopt.sat.objective import cost_sign, preferences
from fznopt.sat.outputs import blocking_clause, solution_text, value_of

_FIRST_SLICE = 20_000  # conflicts between two progress reports, at least
_LEAP_BUDGET = 2_000  # conflicts for a try at a much better objective


class Solution(NamedTuple):
    text: str
    objective: int | None


class _Truth:
    """The true literals of a SAT model, which leaves out the variables that no clause mentions."""

    def __init__(self, literals: list[int]) -> None:
        self._literals = literals

    def __contains__(self, literal: object) -> bool:
        assert isinstance(literal, int)
        variable = abs(literal)
        return self._literals[variable - 1] == literal if variable <= len(self._literals) else literal < 0


class Search:
    """`on_progress` is called between slices of a long search."""

    def __init__(self, layout: Layout, seed: int = 0, on_progress: Callable[[], None] = lambda: None) -> None:
        self._solver = Cadical195()
        self._solver.configure({"phase": 0, "seed": seed % 2_000_000_000})
        self._on_progress = on_progress
        self._sign = cost_sign(layout)
        self.encoding = encode(layout, self._add)
        self._preferred = [literal for _, literal in preferences(layout, self.encoding)]
        self.size = {"satVariables": self.encoding.cnf.variables, "satClauses": self.encoding.cnf.clauses}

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

    def _decide(self) -> bool:
        while True:
            outcome = self._try((), max(_FIRST_SLICE, self.counts()["failures"] // 4))
            if outcome is not None:
                return outcome
            self._on_progress()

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
        sign, cnf = self._sign, self.encoding.cnf

        def costs_at_most(cost: int) -> int:
            return objective.le(cost) if sign > 0 else objective.ge(-cost)

        floor = objective.low if sign > 0 else -objective.high
        leap = 1
        self._solver.set_phases(self._preferred)
        found = self._decide()
        while found:
            model = self._solver.get_model()
            # Stay near the best solution, but keep leaning towards a low cost.
            self._solver.set_phases(model + self._preferred)
            true = _Truth(model)
            value = value_of(objective.reading(), true)
            yield Solution(solution_text(self.encoding.outputs, true), value)
            cost = sign * value
            cnf.add([costs_at_most(cost - 1)])
            found = False
            while not found and (leap := min(leap, (cost - floor + 1) // 2)) > 1:
                outcome = self._try([costs_at_most(cost - leap)], _LEAP_BUDGET)
                if outcome is False:
                    cnf.add([-costs_at_most(cost - leap)])
                    floor = cost - leap + 1
                found = bool(outcome)
                leap = 2 * leap if found else leap // 4
            if not found:
                before = self.counts()["failures"]
                found = self._decide()
                leap = 2 if self.counts()["failures"] - before < _LEAP_BUDGET else 1
