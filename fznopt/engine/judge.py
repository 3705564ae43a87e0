"""Settles a dispute between two searches with the evaluator, which shares no code with either."""

from __future__ import annotations

from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import read
from fznopt.solvers.output import Solution
from fznopt.solvers.solver import Solver
from fznopt.verify.edits import with_pins
from fznopt.verify.enumerate import has_solution
from fznopt.verify.solver import Run

_WORK = 30_000_000  # nodes times the model's size; a few seconds


def is_true(solution: Solution, path: str, solver: Solver) -> bool | None:
    """Whether the model has a solution with these values. None if that cannot be told."""
    try:
        model = read(path)
        if any(each.name.startswith(solver.own_meanings) for each in model.constraints):
            return None
        size = len(model.variables) + len(model.constraints) + 100
        return has_solution(with_pins(model, Run([solution], False, "").solution(0)), _WORK // size)
    except FznoptError:
        return None
