"""Runners that contradict each other, and files on which the solver would be wrong."""

import subprocess
from pathlib import Path

import pytest

from tests.support.races import NEVER, SOLVE, run_race, stand_in
from tests.support.solvers import solve

CASES = Path(__file__).parents[1] / "cases"
FIRST_SOLUTION = f"{SOLVE} | sed '/^-----/q'"
SPOKEN = 'touch "$0.spoke"'
AFTER_THAT = 'until [ -e "$0.spoke" ]; do sleep 0.05; done; sleep 0.4'
OVERFULL = "take = array1d(1..8, [1,1,1,1,1,1,1,1]); spare = 0;"


def test_a_false_proof_is_told_and_the_original_goes_on(gecode, packings):
    original = f'{SOLVE} > "$0.out"; head -2 "$0.out"; {AFTER_THAT}; tail -n +3 "$0.out"'
    outcome = run_race(
        gecode(original=original, others=f"{SPOKEN}; echo =====UNSATISFIABLE====="), "-a", packings
    )
    assert "CONTRADICTION" in outcome.stderr and "true; going on without optimised" in outcome.stderr
    assert (outcome.status, outcome.solution_set) == ("complete", solve(packings).solution_set)


def test_the_original_is_dropped_if_it_is_the_wrong_one(tmp_path, knapsack, gains):
    original = f'{FIRST_SOLUTION}; {AFTER_THAT}; echo ==========; touch "$0.lied"'
    after_the_lie = 'until [ -e "$0.lied" ]; do sleep 0.05; done; sleep 1'
    others = f"{SOLVE} | grep -v =====; {SPOKEN}; {after_the_lie}; echo =========="
    outcome = run_race(
        stand_in(tmp_path, "chuffed", original, others), "-p", 2, "--disable", "surrogate", knapsack
    )
    assert "true; going on without original" in outcome.stderr
    assert (outcome.status, gains(outcome)) == ("complete", [33])


def test_a_runner_with_a_false_solution_is_dropped(tmp_path, knapsack, gains):
    lie = f"printf '%s\\n' '{OVERFULL}' 'FZNOPT_RACE_goal = array1d(1..1, [72]);' ----------"
    solver = stand_in(tmp_path, "chuffed", f"{AFTER_THAT}; {SOLVE}", f"{lie}; {SPOKEN}; {NEVER}")
    outcome = run_race(solver, "-p", 2, knapsack)
    assert "false; going on without optimised" in outcome.stderr
    assert (outcome.status, gains(outcome)) == ("complete", [33])


def test_the_originals_false_solution_is_not_the_answer(solver, packings):
    lie = "printf '%s\\n' 'take = array1d(1..8, [1,1,1,1,1,1,1,1]);' ----------"
    outcome = run_race(solver(original=f"{lie}; {NEVER}"), "-a", packings)
    assert "false; going on without original" in outcome.stderr and outcome.status == "complete"


def test_where_the_evaluator_cannot_tell_the_original_is_trusted(gecode, packings):
    text = packings.read_text().replace(
        "constraint", "constraint gecode_set_weights([1],[1],{1},1); constraint", 1
    )
    packings.write_text(text)
    original = f'{SOLVE} > "$0.out"; head -2 "$0.out"; {AFTER_THAT}; tail -n +3 "$0.out"'
    outcome = run_race(
        gecode(original=original, others=f"{SPOKEN}; echo =====UNSATISFIABLE====="), "-a", packings
    )
    assert "cannot check it; going on without optimised" in outcome.stderr and outcome.status == "complete"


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


def test_the_sat_solver_does_not_race_gecode_on_an_order_of_sets(tmp_path):
    path = tmp_path / "sets.fzn"
    text = (
        "var set of 1..2: s :: output_var; var 0..2: n :: output_var;\n"
        "constraint set_lt(s,1..1); constraint set_card(s,n);\n"
        "solve :: int_search([n],input_order,indomain_min,complete) maximize n;"
    )
    slow = f"sleep 2; {SOLVE}"
    winners = []
    for folder, flatzinc in ("subset", text.replace("set_lt", "set_subset")), ("order", text):
        (tmp_path / folder).mkdir()
        path.write_text(flatzinc)
        outcome = run_race(
            stand_in(tmp_path / folder, "gecode", slow if folder == "order" else NEVER, NEVER),
            "-f",
            "-s",
            path,
        )
        assert (outcome.status, outcome.solutions[-1]["n"]) == ("complete", 1)
        winners.append(outcome.statistics["fznoptWinner"])
    assert winners == ["sat", "original"]
