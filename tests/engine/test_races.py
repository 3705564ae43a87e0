"""Races of real solvers whose course would otherwise depend on the machine's speed."""

import pytest

from tests.support.simulation import FIRST_ONLY, NEVER, real, says
from tests.support.solvers import solve

SOLVERS = pytest.mark.parametrize("name", ["gecode", "chuffed"])
SLOW, CRASH = real(wait=3), says(code=9, errors=b"out of cheese")
UNSATISFIABLE = says((0.1, b"=====UNSATISFIABLE=====\n"))
OVERFULL = b"take = array1d(1..8, [1,1,1,1,1,1,1,1]);\n"
# Only the relaxation shows that it takes three corners of a pentagon to touch every side.
COVER = "".join(f"var 0..1: {each} :: output_var;" for each in "abcde") + "var -30..30: cost :: output_var;"
COVER += "".join(f"constraint int_lin_le([-1,-1],[{x},{y}],-1);" for x, y in zip("abcde", "bcdea"))
COVER += """constraint int_lin_eq([1,1,1,1,1,{sign}],[a,b,c,d,e,cost],0);
solve :: int_search([a,b,c,d,e],input_order,indomain_{value},complete) {goal} cost;
"""


def cover(folder, sign, value):
    path = folder / "cover.fzn"
    path.write_text(COVER.format(sign=-sign, goal="minimize" if sign > 0 else "maximize", value=value))
    return path


def test_a_failed_optimiser_is_one_warning(simulated, bounded_knapsack, gains):
    outcome = simulated(
        bounded_knapsack, "gecode", script={"original": SLOW}, enable=("no-such-pass",)
    ).outcome
    assert (outcome.status, gains(outcome)) == ("complete", [33])
    assert outcome.stderr.count("warning") == 1 and "no-such-pass" in outcome.stderr


def test_failed_searches_are_one_warning(simulated, bounded_knapsack, gains):
    run = simulated(bounded_knapsack, "gecode", "-f", script={"original": SLOW, "*+*": CRASH})
    assert (run.outcome.status, gains(run.outcome)) == ("complete", [33]) and len(run.named("*+*")) > 2
    assert run.outcome.stderr.count("warning") == 1 and "out of cheese" in run.outcome.stderr


@pytest.mark.parametrize("wait", [0, 2])
def test_an_unchanged_file_stands_in_only_if_the_original_fails(simulated, tmp_path, wait):
    path = tmp_path / "plain.fzn"
    path.write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    run = simulated(path, "gecode", "-a", script={"original": says((wait, b""), code=9), "optimised": real()})
    assert (run.outcome.status, len(run.outcome.solutions)) == ("complete", 3)
    assert not simulated(path, "gecode", "-a", script={"original": SLOW}).named("optimised")


def test_little_memory_means_no_more_jobs(simulated, bounded_knapsack, gains, monkeypatch):
    monkeypatch.setenv("FZNOPT_RACE_MEMORY_MB", "0")
    run = simulated(bounded_knapsack, "gecode", "-f", script={"original": SLOW})
    assert (run.outcome.status, gains(run.outcome), len(run.processes)) == ("complete", [33], 1)


@SOLVERS
def test_the_optimised_file_takes_over_with_the_bound(simulated, bounded_knapsack, gains, name):
    run = simulated(bounded_knapsack, name, "-a", "-s", script={"original": FIRST_ONLY, "optimised": real()})
    outcome, text = run.outcome, run.named("optimised")[0].text
    assert outcome.status == "complete" and gains(outcome) == gains(solve(bounded_knapsack))
    assert (outcome.statistics["fznoptWinner"], outcome.statistics["fznoptApplied"]) == ("optimised", 1)
    assert "int_le(1,gain)" in text and "input_order" in text and "restart" not in text
    assert "FZNOPT" not in outcome.stdout and outcome.stderr == ""


@SOLVERS
@pytest.mark.parametrize("flags", [["-a"], ["-i"], []])
def test_objectives_only_improve_under_free_search(simulated, bounded_knapsack, gains, name, flags):
    script = {"original": real(each=3), "optimised": real(each=0.1), "*+activity": real(each=0.05)}
    outcome = simulated(bounded_knapsack, name, "-f", *flags, script=script).outcome
    found = gains(outcome)
    assert outcome.status == "complete" and found == sorted(set(found)) and found[-1] == 33
    assert (len(found) > 1) == bool(flags)


def test_a_neighbourhood_search_proves_nothing(simulated, bounded_knapsack):
    script = {"original": FIRST_ONLY, "*+neighbourhoods": says((0, b"==========\n"))}
    run = simulated(bounded_knapsack, "gecode", "-f", script=script)
    assert run.outcome.status == "satisfied" and run.named("*+neighbourhoods") and not run.named("*+lns*")


def test_random_neighbourhoods_stand_in_where_the_solver_cannot_draw_any(simulated, bounded_knapsack):
    script = {"original": FIRST_ONLY, "*+neighbourhoods": CRASH, "*+lns*": says((0, b"==========\n"))}
    run = simulated(bounded_knapsack, "gecode", "-f", script=script)
    assert (run.outcome.status, run.outcome.stderr, len(run.named("*+lns*"))) == ("satisfied", "", 4)


@SOLVERS
@pytest.mark.parametrize("flags", [["-a"], ["-a", "-f"], ["-n", 0]])
def test_an_enumeration_has_each_solution_once(simulated, packings, name, flags):
    run = simulated(
        packings, name, *flags, script={"original": real(each=0.03), "optimised": real(each=0.001)}
    )
    expected = solve(packings).solution_set
    assert (run.outcome.status, run.outcome.solution_set) == ("complete", expected)
    assert len(run.outcome.solutions) == len(expected) and not run.named("*+*")
    assert name == "chuffed" and "-f" in flags or run.named("optimised")


def test_the_limit_and_the_seed_hold_for_every_search(simulated, bounded_knapsack, gains):
    run = simulated(
        bounded_knapsack, "gecode", "-f", "-t", 1500, "-r", 700, "-c-d", 3, script={"original": FIRST_ONLY}
    )
    assert (run.outcome.status, gains(run.outcome), run.seconds) == ("satisfied", [0], pytest.approx(1.5))
    calls = [each.command for each in run.processes if each.text]
    limits, seeds = ([int(words[words.index(flag) + 1]) for words in calls] for flag in ("-t", "-r"))
    assert len(limits) > 2 and limits == sorted(limits, reverse=True) and limits[-1] < limits[0] == 1500
    assert seeds[0] == 700 and len(set(seeds)) > 2 and all("-c-d" in words for words in calls)


@SOLVERS
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("finder", ["original", "optimised"])
def test_a_solution_that_meets_the_bound_is_optimal(simulated, tmp_path, name, sign, finder):
    outcome = simulated(cover(tmp_path, sign, "min"), name, "-s", script={finder: FIRST_ONLY}).outcome
    assert (outcome.status, outcome.solutions[-1]["cost"], outcome.stderr) == ("complete", 3 * sign, "")
    assert (outcome.statistics["objectiveBound"], outcome.statistics["fznoptWinner"]) == (3 * sign, finder)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_solution_short_of_the_bound_is_not(simulated, tmp_path, sign):
    outcome = simulated(
        cover(tmp_path, sign, "max"), "chuffed", "-s", "-v", script={"original": FIRST_ONLY}
    ).outcome
    assert (outcome.status, outcome.statistics["objectiveBound"]) == ("satisfied", 3 * sign)
    assert outcome.stderr.endswith(f" s: best {5 * sign}, bound {3 * sign}, gap 40.0%, found by original\n")


def test_a_single_run_gives_the_bound_too(simulated, tmp_path):
    run = simulated(cover(tmp_path, -1, "max"), "gecode", "-s", "-node", 99, script={"optimised": FIRST_ONLY})
    assert run.outcome.statistics["objectiveBound"] == -3 and not run.named("original")


def test_a_file_that_the_sat_solver_cannot_encode_is_no_failure(simulated, knapsack):
    outcome = simulated(knapsack, "gecode", "-f", "-s", script={"optimised": SLOW, "sat": real()}).outcome
    assert (outcome.status, outcome.stderr, outcome.statistics["fznoptWinner"]) == (
        "complete",
        "",
        "optimised",
    )


def test_the_sat_solver_does_not_race_gecode_on_an_order_of_sets(simulated, tmp_path):
    path = tmp_path / "sets.fzn"
    for predicate, winner in ("set_subset", "sat"), ("set_lt", "original"):
        path.write_text(
            f"var set of 1..2: s :: output_var; var 0..2: n :: output_var; constraint {predicate}(s,1..1);\n"
            "constraint set_card(s,n); solve :: int_search([n],input_order,indomain_min,complete) maximize n;"
        )
        outcome = simulated(
            path, "gecode", "-f", "-s", script={"original": SLOW, "sat": real()}, level=0
        ).outcome
        assert (outcome.status, outcome.solutions[-1]["n"], outcome.statistics["fznoptWinner"]) == (
            "complete",
            1,
            winner,
        )


@pytest.mark.parametrize("is_checkable", [True, False])
def test_a_false_proof_is_told_and_the_original_goes_on(simulated, packings, is_checkable):
    unknown = "constraint gecode_set_weights([1],[1],{1},1); " * (not is_checkable)
    packings.write_text(packings.read_text().replace("constraint", unknown + "constraint", 1))
    outcome = simulated(
        packings, "gecode", "-a", script={"original": real(each=0.03), "optimised": UNSATISFIABLE}
    ).outcome
    assert "CONTRADICTION" in outcome.stderr and "going on without gecode:optimised" in outcome.stderr
    assert (outcome.status, outcome.solution_set) == ("complete", solve(packings).solution_set)


def test_the_original_is_dropped_if_it_is_the_wrong_one(simulated, bounded_knapsack, gains):
    script = {"original": says((1, b"=====UNSATISFIABLE=====\n")), "optimised": real(end=5)}
    outcome = simulated(bounded_knapsack, "chuffed", "-p", 2, script=script, disable=("surrogate",)).outcome
    assert "going on without chuffed:original" in outcome.stderr
    assert (outcome.status, gains(outcome)) == ("complete", [33])


def test_a_search_with_a_false_solution_is_dropped(simulated, bounded_knapsack, gains):
    lie = says((0, OVERFULL + b"FZNOPT_RACE_goal = array1d(1..1, [72]);\n----------\n"), (999, b""))
    outcome = simulated(
        bounded_knapsack, "chuffed", "-p", 2, script={"original": SLOW, "optimised": lie}
    ).outcome
    assert "going on without chuffed:optimised" in outcome.stderr
    assert (outcome.status, gains(outcome)) == ("complete", [33])


def test_a_provisional_proof_waits_for_a_short_turn_of_those_that_could_refute_it(
    simulated, bounded_knapsack, gains
):
    hasty = says((0.1, b"=====UNSATISFIABLE=====\n"))
    refuted = simulated(bounded_knapsack, "highs", script={"original": hasty, "sat": real(wait=0.5)})
    assert (refuted.outcome.status, gains(refuted.outcome), refuted.outcome.stderr) == ("complete", [33], "")
    unopposed = simulated(bounded_knapsack, "highs", script={"original": hasty, "sat": NEVER})
    assert unopposed.outcome.status == "unsatisfiable" and 1 < unopposed.seconds < 1.5


def test_a_cut_that_the_audit_cannot_clear_proves_nothing(simulated, knapsack, gains):
    cleared = simulated(knapsack, "chuffed", script={"original": real()})
    assert cleared.outcome.status == "complete" and len(cleared.named("audit")) == 1
    failed = simulated(knapsack, "chuffed", script={"original": real(), "audit": CRASH}, level=0).outcome
    assert (failed.status, gains(failed)) == ("satisfied", [33]) and "proves nothing" in failed.stderr
