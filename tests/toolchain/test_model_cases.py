"""Each model in tests/cases/ gives the answer on its first line, through each registered solver."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.optimiser.test_cases import expectation
from tests.support.solvers import parse_output

pytestmark = pytest.mark.sampled

CASES = Path(__file__).parents[1] / "cases"
FOR_GECODE = [CASES / "objective-name.mzn", CASES / "set-order.mzn"]
MODELS = [path for path in sorted(CASES.glob("*.mzn")) if path not in FOR_GECODE]
WAYS = {"race": [], "free": ["-f"], "strict": ["--fzn-flags", "--strict"], "plain": ["--fzn-flags", "-O0"]}


def check(printed, path):
    objective, expected = expectation(path)
    *solutions, status = re.sub(r"(?m)^%.*\n", "", printed).split("----------\n")
    assert status.startswith("==========\n")
    found = float(re.search(rf"{objective} = (-?[\d.]+)", solutions[-1])[1]) if objective else len(solutions)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("solver", ["fznopt-gecode", "fznopt-chuffed"])
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_registered_solver_gives_the_expected_answer(minizinc, path, solver, way):
    check(minizinc("--solver", solver, *WAYS[way], "-a", path), path)


@pytest.mark.parametrize("way", ["race", "free", "strict"])  # unoptimised, set-order takes minutes
@pytest.mark.parametrize("path", FOR_GECODE, ids=lambda path: path.stem)
def test_gecode_gives_its_own_expected_answer(minizinc, path, way):
    check(minizinc("--solver", "fznopt-gecode", *WAYS[way], "-a", path), path)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_registered_sat_solver_gives_the_expected_answer(minizinc, path):
    check(minizinc("--solver", "fznopt-sat", "-a", path), path)


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_embedded_solver_reads_what_was_compiled_for_another(tmp_path, path, solver):
    objective, expected = expectation(path)
    flat = tmp_path / "model.fzn"
    flags = ["-c", "--solver", solver, "--no-output-ozn", "--fzn", flat]
    subprocess.run(["minizinc", *flags, path], check=True)
    found = parse_output(subprocess.check_output(["fznopt", "solve", "-a", "-s", flat], text=True))
    assert found.status == "complete"
    assert (found.statistics["objective"] if objective else len(found.solution_set)) == expected
