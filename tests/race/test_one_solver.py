"""Whoever wins, the user sees one solver."""

import subprocess
import sys

import pytest

import fznopt
from tests.support.contract import TooLarge
from tests.support.effort import samples
from tests.support.races import NEVER, SOLVE, calls, dripping, random_race, run_race
from tests.support.solvers import DEBIAN_12, SOLVERS, need, solve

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
def test_a_quick_answer_imports_nothing_heavy(knapsack, flags):
    knapsack.write_text(knapsack.read_text() + PADDING)
    report = "import sys; from fznopt.cli.wrapper import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", report, "--backend-solver", "fzn-gecode", *flags, knapsack]
    loaded = set(subprocess.run(command, capture_output=True, text=True).stdout.split())
    assert "==========" in loaded
    assert not loaded & {"re", "enum", "argparse", "shutil", "psutil", "lark", "networkx"}
    assert not loaded & {"fznopt.optimiser.pipeline", "fznopt.race.steward"}


def test_the_optimised_file_takes_over_with_the_bound(solver, knapsack, gains):
    no_probes = f"""grep -q 'int_le(1,gain)' "$FILE" || {NEVER}"""
    script = solver(original=FIRST_SOLUTION_ONLY, others=f'{no_probes}; cat "$FILE" > "$0.read"; {SOLVE}')
    outcome = run_race(script, "-a", "-s", knapsack)
    assert outcome.status == "complete" and gains(outcome) == gains(solve(knapsack))
    assert (outcome.statistics["fznoptWinner"], outcome.statistics["fznoptApplied"]) == ("optimised", 1)
    text = script.with_name(f"{script.name}.read").read_text()
    assert "int_le(1,gain)" in text and "input_order" in text and "restart" not in text
    assert "FZNOPT" not in outcome.stdout and outcome.stderr == ""


def test_a_file_that_hardly_changes_gets_no_runner(gecode, tmp_path):
    path = tmp_path / "plain.fzn"
    path.write_text(
        "var 1..9: x :: output_var; var 1..9: y :: output_var;\nconstraint int_ne(x, y);\nsolve satisfy;"
    )
    outcome = run_race(gecode(original=f"sleep 2; {SOLVE}"), "-s", path)
    assert (outcome.status, outcome.statistics["fznoptRunners"]) == ("satisfied", 1)


@pytest.mark.parametrize("flag", ["-a", "-i"])
def test_objectives_only_improve_under_free_search(solver, knapsack, gains, flag):
    script = solver(original=dripping(3), others=dripping(0.1))
    outcome = run_race(script, "-f", flag, knapsack)
    found = gains(outcome)
    assert outcome.status == "complete" and found == sorted(set(found)) and found[-1] == 33
    assert len(found) > 1 and len(calls(script)) > 1


def test_without_a_flag_only_the_best_is_printed(solver, knapsack, gains):
    outcome = run_race(solver(original=dripping(0.5)), "-f", knapsack)
    assert (outcome.status, gains(outcome)) == ("complete", [33])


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


def test_a_neighbourhood_search_proves_nothing(gecode, knapsack):
    only_lns = f'grep -q relax_and_reconstruct "$FILE" && echo ========== || {NEVER}'
    script = gecode(original=FIRST_SOLUTION_ONLY, others=only_lns)
    outcome = run_race(script, "-f", "-t", 2000, knapsack)
    assert outcome.status == "satisfied" and len(calls(script)) > 2


@pytest.mark.parametrize("flags", [["-a"], ["-a", "-f"], ["-n", 0]])
def test_an_enumeration_has_each_solution_once(solver, packings, flags):
    outcome = run_race(solver(original=dripping(0.2, solutions=99)), "-s", *flags, packings)
    expected = solve(packings).solution_set
    assert (outcome.status, outcome.solution_set) == ("complete", expected)
    assert len(outcome.solutions) == len(expected) and outcome.statistics["fznoptRunners"] == 2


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


def test_the_limit_and_the_seed_hold_for_every_runner(gecode, knapsack, gains):
    script = gecode(original=FIRST_SOLUTION_ONLY, others=NEVER)
    outcome = run_race(script, "-f", "-t", 1500, "-r", 700, "-c-d", 3, knapsack)
    assert (outcome.status, gains(outcome)) == ("satisfied", [0])
    limits, seeds = ([int(words[words.index(flag) + 1]) for words in calls(script)] for flag in ("-t", "-r"))
    assert len(limits) > 1 and max(limits[1:]) < limits[0] < 1500
    assert seeds[0] == 700 and all(700 <= seed < 800 for seed in seeds)
    assert all("-c-d" in words for words in calls(script))


def test_no_solution_in_time_is_unknown(gecode, knapsack):
    assert run_race(gecode(original=NEVER, others=NEVER), "-t", 500, knapsack).stdout == "=====UNKNOWN=====\n"


@pytest.mark.parametrize("flag", ["--no-race", "--strict"])
def test_without_the_race_there_is_one_run_on_the_optimised_file(gecode, knapsack, flag):
    script = gecode(original=f"sleep 1; {SOLVE}")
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
    outcome = run_race(gecode(original=FIRST_SOLUTION_ONLY, others=only_lns), "-f", "-t", 3000, path)
    assert outcome.solutions[-1]["x"] * outcome.solutions[-1]["y"] == 24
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
