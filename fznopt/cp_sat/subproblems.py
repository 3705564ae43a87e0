"""A stated model, solved again and again with a part of a solution held."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ortools.sat.python import cp_model_helper

from fznopt.cp_sat.statement import SOUND_PARAMETERS, Statement
from fznopt.cp_sat.writer import WIDEST
from fznopt.solvers.output_values import Scalar
from fznopt.terms.nodes import Resource

_sat: Any = cp_model_helper
_QUICK = """num_workers: 1 catch_sigint_signal: false cp_model_probing_level: 0 symmetry_level: 0
find_big_linear_overlap: false solution_pool_size: 1 max_presolve_iterations: 1
cp_model_use_sat_presolve: false use_sat_inprocessing: false"""
_EFFORT_TO_COMPLETE = 0.7
# Their parameters, and whether they start from the solution. One that does not often finds an equal one.
SEARCHES = {
    "near": ("linearization_level: 0", True),
    "relaxed": ("linearization_level: 2", True),
    "drifting": ("linearization_level: 0 permute_variable_randomly: true", False),
}
Precedence = tuple[int, int, int]  # the index of a start, of a later one, and their least distance


class Outcome(NamedTuple):
    solution: list[int]  # empty if none was found
    is_exhausted: bool


def limit_cost(proto: Any, cost: float) -> None:
    proto.objective.domain.extend((-2 * WIDEST, int(cost) - int(proto.objective.offset)))


class Subproblems:
    def __init__(self, statement: Statement, seed: int) -> None:
        self._statement, self._seed = statement, seed
        self._resources = [
            [
                (start, duration, use)
                for ref, duration, use in zip(*node.tasks())
                if (start := statement.index(ref)) is not None and start >= 0
            ]
            for node in statement.problem.live()
            if isinstance(node, Resource)
        ]
        self.starts = {start for tasks in self._resources for start, _, _ in tasks}

    def order_in(self, solution: list[int], held: Collection[int]) -> Iterator[Precedence]:
        """On each resource, each held task follows the last one that has ended when it starts."""
        value = self._statement.value
        for tasks in self._resources:
            ends = sorted(
                (solution[start] + length, start)
                for start, duration, use in tasks
                if start in held and value(use, solution) > 0 and (length := value(duration, solution)) > 0
            )
            for _, start in ends:
                if place := bisect_right(ends, (solution[start], len(solution))):
                    end, before = ends[place - 1]
                    yield before, start, end - solution[before]

    def completed(self, outputs: Mapping[str, Scalar | tuple[Scalar, ...]], cost: float) -> list[int]:
        """Another job's solution, of which only the outputs are known. Empty if that takes too long."""
        return self.solve(self._statement.hint(outputs), (), "near", [], cost, _EFFORT_TO_COMPLETE).solution

    def solve(
        self,
        held: Mapping[int, int],
        order: Iterable[Precedence],
        search: str,
        around: list[int],
        cost: float,
        effort: float,
    ) -> Outcome:
        """For that cost or less. The effort is in deterministic seconds, which pauses do not use up."""
        proto, parameters, solver = _sat.CpModelProto(), _sat.SatParameters(), _sat.SolveWrapper()
        proto.copy_from(self._statement.proto)
        variables, (more, is_hinted) = proto.variables, SEARCHES[search]
        for index, value in held.items():
            domain = variables[index].domain
            domain.clear()
            domain.extend((value, value))
        for before, after, distance in order:
            linear = proto.constraints.add().linear
            linear.vars.extend((after, before))
            linear.coeffs.extend((1, -1))
            linear.domain.extend((distance, 2 * WIDEST))
        limit_cost(proto, cost)
        if is_hinted:
            proto.solution_hint.vars.extend(range(len(around)))
            proto.solution_hint.values.extend(around)
        self._seed += 1
        parameters.merge_text_format(f"{SOUND_PARAMETERS} {_QUICK} {more}")
        parameters.random_seed, parameters.max_deterministic_time = self._seed, effort
        solver.set_parameters(parameters)
        response = solver.solve(proto)
        return Outcome(list(response.solution), response.status in (_sat.OPTIMAL, _sat.INFEASIBLE))
