"""Whoever wins, the user sees one solver."""

import subprocess
import sys

import pytest

import fznopt
from tests.support.contract import TooLarge
from tests.support.effort import samples
from tests.support.races import NEVER, SOLVE, calls, dripping, random_race, run_race
from tests.support.solvers import DEBIAN_12, SOLVERS, need, solve

pytestmark = pytest.mark.sampled

FIRST_SOLUTION_ONLY = f"{SOLVE} | sed '/^-----/q'; {NEVER}"
# A large file has a long head start, which no busy machine uses up.
PADDING = ("%" + "x" * 99 + "\n") * 200_000


def without_comments(text):
    return [line for line in text.splitlines() if not line.startswith("%")]


@pytest.mark.parametrize("flags", [[], ["-a"], ["-f", "-a"]])
@pytest.mark.parametrize("name", SOLVERS)
def test_a_quick_answer_is_the_plain_solvers(knapsack, name, flags):
    plain = subprocess.run([f"fzn-{name}", *flags, knapsack], capture_output=True, text=True)
    knapsack.write_text(knapsack.read_text() + PADDING)
    outcome = run_race(name, *flags, knapsack)
    assert (without_comments(outcome.stdout), outcome.stderr) == (without_comments(plain.stdout), "")


@pytest.mark.parametrize("flags", [[], ["-f", "-s"]])
def test_a_quick_answer_imports_nothing_heavy(bounded_knapsack, flags):
    knapsack = bounded_knapsack
    knapsack.write_text(knapsack.read_text() + PADDING)
    report = "import sys; from fznopt.cli.wrapper import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", report, "--backend-solver", "fzn-gecode", *flags, knapsack]
    loaded = set(subprocess.run(command, capture_output=True, text=True).stdout.split())
    assert "==========" in loaded
    assert not loaded & {"argparse", "psutil", "lark", "networkx"}
    assert not loaded & {"fznopt.optimiser.pipeline", "fznopt.engine.driver"}


def test_free_search_with_gecode_6_2(gecode, knapsack, gains):
    script = gecode(
        original=FIRST_SOLUTION_ONLY, others=dripping(0.3), program=need(DEBIAN_12) / "fzn-gecode"
    )
    outcome = run_race(script, "-f", knapsack)
    assert (outcome.status, gains(outcome), outcome.stderr) == ("complete", [33], "")


def test_free_search_finds_decisions_where_there_is_no_annotation(gecode, knapsack, gains):
    knapsack.write_text(
        knapsack.read_text().replace(":: int_search(take, input_order, indomain_min, complete)", "")
    )
    only_restarts = f'grep -q restart_luby "$FILE" || {NEVER}; {SOLVE}'
    outcome = run_race(gecode(original=NEVER, others=only_restarts), "-f", "-s", knapsack)
    assert (outcome.status, gains(outcome)) == ("complete", [33])
    assert outcome.statistics["fznoptWinner"].startswith("optimised+")


def test_a_count_holds_for_the_whole_race(solver, packings):
    outcome = run_race(solver(original=FIRST_SOLUTION_ONLY), "-n", 5, packings)
    assert outcome.status == "satisfied" and len(outcome.solutions) == len(outcome.solution_set) == 5


def test_repeats_use_up_a_count_as_they_do_for_the_plain_solver(tmp_path):
    """To search on for a new solution could take for ever."""
    path = tmp_path / "repeats.fzn"
    path.write_text(
        "var 1..5: x :: output_var; var 1..2: hidden;\n"
        "solve :: int_search([x, hidden], input_order, indomain_min, complete) satisfy;"
    )
    assert solve(path, flags=["-n", 3]).solutions == [{"x": 1}, {"x": 1}, {"x": 2}]
    outcome = run_race("gecode", "-n", 3, path)
    assert (outcome.status, outcome.solutions) == ("satisfied", [{"x": 1}, {"x": 2}])


def test_any_complete_runner_can_say_unsatisfiable(solver, packings):
    packings.write_text(packings.read_text().replace("0..72", "34..72"))
    assert run_race(solver(original=NEVER), packings).stdout == "=====UNSATISFIABLE=====\n"


def test_no_solution_in_time_is_unknown(gecode, knapsack):
    assert run_race(gecode(original=NEVER, others=NEVER), "-t", 500, knapsack).stdout == "=====UNKNOWN=====\n"


@pytest.mark.parametrize("flag", ["--no-race", "--strict"])
def test_without_the_race_there_is_one_run_on_the_optimised_file(gecode, knapsack, flag):
    script = gecode()
    figures = run_race(script, flag, "-f", "-s", knapsack).statistics
    assert figures["fznoptApplied"] == 1 and "fznoptWinner" not in figures and len(calls(script)) == 1


def test_a_float_objective(gecode, tmp_path):
    path = tmp_path / "float.fzn"
    path.write_text(
        "var 1..5: x :: output_var; var 1.0..5.0: f;\nconstraint int2float(x, f);\n"
        "solve :: int_search([x], input_order, indomain_min, complete) maximize f;"
    )
    outcome = run_race(gecode(original=dripping(0.3)), "-f", path)
    assert (outcome.status, outcome.solutions, outcome.stderr) == ("complete", [{"x": 5}], "")


def test_a_float_objective_gets_the_integer_passes_and_the_neighbourhood_searches(gecode, tmp_path):
    path = tmp_path / "float.fzn"
    path.write_text(
        "var 1..9: x :: output_var; var 1..9: y :: output_var; var 1..81: p; var 1..81: q; var 1.0..81.0: f;"
        "constraint int_times(x,y,p); constraint int_times(y,x,q); constraint int_lin_le([1,1],[x,y],10);"
        "constraint int_le(q,24); constraint int2float(p,f);"
        "solve :: int_search([x,y], input_order, indomain_min, complete) maximize f;"
    )
    only_lns = f'grep -q relax_and_reconstruct "$FILE" || {NEVER}; {SOLVE}'
    outcome = run_race(gecode(original=FIRST_SOLUTION_ONLY, others=only_lns), "-f", "-p", 16, "-n", 2, path)
    assert [each["x"] * each["y"] > 1 for each in outcome.solutions] == [False, True]
    assert fznopt.optimise(fznopt.read(path)).report.has_applied("identical-cse")


@pytest.mark.parametrize("seed", range(samples(8)))
@pytest.mark.parametrize("name", SOLVERS)
def test_random_models(name, seed):
    try:
        breach, winner = random_race(seed, name)
    except TooLarge:
        pytest.fail("choose a seed whose model can be enumerated")
    assert not breach and winner, breach


@pytest.mark.parametrize("seed", range(samples(10)))
def test_random_orders_on_sets(seed):
    breach, winner = random_race(seed, "gecode", ordered_share=1)
    assert not breach and winner, breach


def test_neighbourhoods_improve_what_another_search_has_found(gecode, knapsack, gains):
    only_drawn = f'grep -q on_restart "$FILE" || {NEVER}; {SOLVE}'
    outcome = run_race(gecode(original=FIRST_SOLUTION_ONLY, others=only_drawn), "-f", "-s", "-n", 3, knapsack)
    assert gains(outcome) == sorted(set(gains(outcome))) and len(outcome.solutions) == 3
    assert outcome.statistics["fznoptWinner"].endswith("+neighbourhoods") and "FZNOPT" not in outcome.stdout
