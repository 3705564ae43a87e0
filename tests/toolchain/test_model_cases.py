"""Each model in tests/cases/ gives the answer on its first line, through each registered solver."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.support.solvers import parse_output
from tests.test_cases import expectation

MODELS = sorted((Path(__file__).parents[1] / "cases").glob("*.mzn"))


@pytest.mark.parametrize("solver", ["fznopt-gecode", "fznopt-chuffed", "fznopt-sat"])
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_registered_solver_gives_the_expected_answer(minizinc, path, solver):
    objective, expected = expectation(path)
    strict = [] if solver == "fznopt-sat" else ["--fzn-flags", "--strict"]
    *solutions, status = minizinc("--solver", solver, *strict, "-a", path).split("----------\n")
    assert status.startswith("==========\n")
    assert (
        int(re.search(rf"{objective} = (-?\d+)", solutions[-1])[1]) if objective else len(solutions)
    ) == expected


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_embedded_solver_reads_what_was_compiled_for_another(tmp_path, path, solver):
    objective, expected = expectation(path)
    flat = tmp_path / "model.fzn"
    subprocess.run(["minizinc", "-c", "--solver", solver, "--no-output-ozn", "--fzn", flat, path], check=True)
    found = parse_output(subprocess.check_output(["fznopt", "solve", "-a", flat], text=True))
    assert found.status == "complete"
    assert (found.solutions[-1][objective] if objective else len(found.solution_set)) == expected
