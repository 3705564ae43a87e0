"""Each small trap in tests/cases/ gives the answer on its first line, at every level, under real solvers."""

import functools
import json
import re
from pathlib import Path

import pytest

import fznopt
from fznopt.flatzinc.writer import to_text
from fznopt.options import LEVELS
from fznopt.verify.enumerate import solutions
from tests.support.model_builder import readable
from tests.support.solvers import SOLVERS, solve

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.fzn"))
RUNS = [
    pytest.param(path, solver, id=f"{path.stem}-{solver}")
    for path in CASES
    for solver in SOLVERS
    if all(
        readable(name, solver) for name in re.findall(r"^constraint (\w+)", path.read_text(), re.MULTILINE)
    )
]

# Most levels write the same file.
solved = functools.cache(solve)


def expectation(path):
    """(None, the number of solutions), or (the objective's name, its optimum)."""
    match = re.match(r"% expect: (?:optimum (\w+) = )?(-?\d+(?:\.\d+)?)", path.read_text())
    return match[1], json.loads(match[2])


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_evaluator_gives_the_expected_answer(path):
    objective, expected = expectation(path)
    model = fznopt.read(path)
    found = solutions(model)
    best = min if model.solve.goal == "minimize" else max
    assert (best(dict(solution)[objective] for solution in found) if objective else len(found)) == expected


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("path", "solver"), RUNS)
def test_the_optimised_file_gives_the_expected_answer(path, solver, level):
    objective, expected = expectation(path)
    model = fznopt.read(path)
    # An abort is mended only for a solver that is named.
    aborts = solved(to_text(model), solver, check=False).status == "error"
    for target in (solver,) if aborts else (solver, None):
        outcome = solved(to_text(fznopt.optimise(model, fznopt.Options(level, target)).model), solver)
        assert outcome.status == ("complete" if objective or expected else "unsatisfiable")
        if objective:
            assert outcome.solutions[-1][objective] == expected
        else:
            assert len(outcome.solution_set) == expected
            assert outcome.solution_set == set(map(frozenset, solutions(model)))
