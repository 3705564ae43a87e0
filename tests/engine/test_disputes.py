"""Runners that contradict each other, and files on which the solver would be wrong."""

import subprocess
from pathlib import Path

import pytest

from tests.support.races import NEVER, SOLVE, run_race, stand_in

CASES = Path(__file__).parents[1] / "cases"


def test_the_originals_false_solution_is_not_the_answer(solver, packings):
    lie = "printf '%s\\n' 'take = array1d(1..8, [1,1,1,1,1,1,1,1]);' ----------"
    outcome = run_race(solver(original=f"{lie}; {NEVER}"), "-a", packings)
    assert ":original. This" in outcome.stderr and outcome.status == "complete"


def compiled(name, solver, folder):
    flags = ["-c", "--solver", solver, "--no-output-ozn", "--fzn", folder / "in.fzn"]
    subprocess.run(["minizinc", *flags, CASES / f"{name}.mzn"], check=True)
    return folder / "in.fzn"


@pytest.mark.parametrize(
    "flags", [[], ["-f"], ["--no-race", "-t", 1], ["--no-race", "--enable", "no-such-pass"]]
)
@pytest.mark.parametrize(
    ("name", "faulty"),
    [("narrowed-power", "int_pow"), ("zero-duration", "[0,2,1])"), ("negative-division", "int_div(balance")],
)
def test_no_runner_gets_a_constraint_that_its_solver_gets_wrong(tmp_path, name, faulty, flags):
    path = compiled(name, "chuffed", tmp_path)
    path.write_text(path.read_text().replace("],X_INTRODUCED_5_)", "],[0,2,1])"))
    assert faulty in path.read_text()
    keep = f'cat "$FILE" >> "$0.read"; sleep 0.5; {SOLVE}'
    script = stand_in(tmp_path, "chuffed", keep, keep)
    assert run_race(script, *flags, path).status != "error"
    assert faulty not in Path(f"{script}.read").read_text()
