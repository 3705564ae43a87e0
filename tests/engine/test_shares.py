"""Who gets the time, on a simulated clock."""

from functools import partial
from itertools import pairwise

import pytest

from fznopt.engine.scheduler import Account, Candidate, Share, next_round
from tests.support.simulation import NEVER, costing, improving, real, says

STALLS = says((0.01, costing(10**9)), (float("inf"), b""))


@pytest.fixture
def simulated(simulated):
    """A higher level would leave nothing to search."""
    return partial(simulated, level=1)


@pytest.fixture
def hard(tmp_path):
    """The optimiser changes it. Only its objective matters, since the script makes up the solutions."""
    path = tmp_path / "hard.fzn"
    path.write_text(
        "var 0..400000000: x :: output_var; var 0..9: y :: output_var; var 0..9: z :: output_var;\n"
        + "constraint int_lin_le([1,1],[y,z],12);\n" * 2
        + "solve :: int_search([y,z],input_order,indomain_min,complete) minimize x;"
    )
    return path


def test_a_core_goes_to_the_one_that_has_had_least_for_its_share():
    had = [(6, 3), (1, 1), (2, 0.5), (0, 0)]
    candidates = [Candidate(Share(weight), Account(price=price, last=9)) for weight, price in had]
    assert [next_round(candidates, cores, 9).running for cores in (1, 3, 9)] == [[2], [2, 0, 1], [2, 0, 1, 3]]


def test_one_that_is_not_due_gets_only_a_spare_core_and_not_at_once():
    candidates = [Candidate(Share(1), Account(price=5)), Candidate(Share(9, due=0.03, earliest=0.01))]
    rounds = [next_round(candidates, cores, now) for cores, now in ((2, 0), (2, 0.01), (1, 0.01), (1, 0.03))]
    assert [each.running for each in rounds] == [[0], [0, 1], [0], [1]]
    assert [each.seconds for each in rounds[:2]] == pytest.approx([0.01, 0.02])


def test_only_one_that_is_behind_and_out_of_patience_starts_again():
    states = (True, 3), (True, 1), (False, 3)
    candidates = [
        Candidate(Share(1, patience=2), Account(stalled=each), True, behind) for behind, each in states
    ]
    assert next_round(candidates, 3, 9).restarted == [0]


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
def test_an_instant_answer_starts_nothing_else(simulated, bounded_knapsack, solver):
    run = simulated(bounded_knapsack, solver, "-f", "-p", 2, script={"original": real(each=0.001)})
    assert run.outcome.status == "complete" and len(run.processes) == 1


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
def test_without_free_search_the_optimised_file_gets_the_core(simulated, hard, solver):
    run = simulated(hard, solver, "-t", 9000)
    assert run.share("optimised") > 0.95 and run.busiest == 1 and not run.named("sat")


def test_the_original_returns_only_if_the_optimised_file_has_long_shown_nothing(simulated, hard):
    assert 0.15 < simulated(hard, "chuffed").share("original") < 0.25
    assert simulated(hard, "chuffed", script={"optimised": improving(5)}).share("original") < 0.01


def test_a_slow_optimiser_shares_the_core_and_a_hopeless_one_gets_none(simulated, hard):
    assert 0.4 < simulated(hard, "chuffed", script={"optimiser": NEVER}).share("original") < 0.6
    assert not simulated(hard, "chuffed", "-t", 500).named("optimiser")


def test_probes_that_find_nothing_keep_a_small_share(simulated, hard):
    run = simulated(hard, "gecode", script={"optimised": says((0.01, costing(10**8)), (999, b""))})
    assert 0.02 < run.share("*bold") < 0.08


@pytest.mark.parametrize("finder", ["optimised", "*+lns", "sat", "*"])
@pytest.mark.parametrize("limit", [700, 30_000])
def test_a_learning_solvers_own_proof_takes_at_most_twice_as_long(simulated, hard, finder, limit):
    script = {"optimiser": real(wait=0.15), "original": STALLS, finder: improving()}
    run = simulated(hard, "chuffed", "-f", "-t", limit, script=script)
    assert 0.47 < run.share("original") < 0.8 and len(run.named("original")) == 1


def test_under_gecodes_free_search_the_improving_search_gets_most_and_a_prover_its_share(simulated, hard):
    run = simulated(
        hard, "gecode", "-f", "-t", 30_000, script={"original": STALLS, "*+neighbourhoods": improving()}
    )
    assert (
        run.share("*+neighbourhoods") > 0.25 and run.share("optimised") > 0.3 and run.share("*+wdeg") > 0.005
    )
    assert len(run.named("*+wdeg")) > 1  # it starts again from the better solutions


@pytest.mark.parametrize("flags", [(), ("-f",)])
@pytest.mark.parametrize("cores", [2, 4])
def test_without_threads_the_original_keeps_a_core_and_the_rest_are_used(simulated, hard, cores, flags):
    run = simulated(hard, "chuffed", "-p", cores, "-t", 30_000, *flags, script={"original": STALLS})
    assert run.share("original") == pytest.approx(1) and run.busiest <= cores
    assert run.share() == pytest.approx(cores if flags else 2, rel=0.02)


def test_with_threads_both_cores_are_used(simulated, hard):
    run = simulated(hard, "gecode", "-f", "-p", 2, "-t", 30_000, script={"original": STALLS})
    assert run.share() == pytest.approx(2, rel=0.02) and run.share("optimised") > 0.6


@pytest.mark.parametrize("cores", [1, 2, 16])
def test_a_portfolio_fills_its_cores_and_gives_each_solver_its_share(simulated, hard, cores):
    run = simulated(
        hard, "auto:chuffed,gecode,sat", "-f", "-p", cores, "-t", 60_000, script={"chuffed:original": STALLS}
    )
    assert run.share() == pytest.approx(cores, rel=0.07) and run.busiest <= 1.25 * cores
    assert cores > 2 or run.share("sat:*") > run.share("chuffed:*") > 0.2 * cores


@pytest.mark.parametrize("cores", [1, 2, 16])
def test_cp_sat_and_the_others_fill_the_cores_and_progress_earns_the_most(simulated, hard, cores):
    script = {"chuffed:original": STALLS, "gecode:*+neighbourhoods": improving()}
    run = simulated(
        hard, "auto:chuffed,gecode,embedded-cp-sat,sat", "-f", "-p", cores, "-t", 60_000, script=script
    )
    assert run.share() >= 0.93 * cores and run.share("*:cp-sat") > 0.1 * cores
    assert run.share("*+neighbourhoods") > min(0.25 * cores, 0.9)


def test_one_mip_solver_runs_at_a_time(simulated, hard):
    run = simulated(hard, "auto:highs,coin-bc", "-p", 4, script={"highs:*": says((5, b""), code=3)})
    assert run.named("coin-bc:*")[0].seconds == pytest.approx(run.seconds - 5.2, abs=1)


ALL_FOUR = "auto:chuffed,gecode,embedded-cp-sat,sat"


def test_cp_sat_keeps_its_time_until_it_speaks_whatever_the_others_find(simulated, hard):
    run = simulated(hard, ALL_FOUR, "-f", "-p", 2, "-t", 30_000, script={"chuffed:*": improving()})
    assert run.share("*:cp-sat") > 0.75 and len(run.named("*:cp-sat")) == 1


def test_cp_sat_starts_again_from_the_best_solution_ever_more_rarely(simulated, hard):
    script = {"chuffed:*": improving(), "*:cp-sat": STALLS}
    run = simulated(hard, ALL_FOUR, "-f", "-p", 2, "-t", 60_000, script=script)
    lives = [each.seconds for each in run.named("*:cp-sat")[:-1]]
    assert len(lives) > 1 and all(later > 1.5 * earlier for earlier, later in pairwise(lives))


def test_sat_gets_much_time_only_on_a_small_encoding(simulated, hard):
    def share(clauses):
        report = says((0.1, b"%%%%%%mzn-stat: satClauses=%d\n" % clauses), (float("inf"), b""))
        script = {"chuffed:original": STALLS, "sat:*": report}
        return simulated(hard, ALL_FOUR, "-f", "-p", 2, "-t", 30_000, script=script).share("sat:*")

    assert share(10_000) > 0.35 > 3 * share(10**6)


def test_cp_sats_neighbourhoods_keep_most_of_a_core_only_while_they_improve(simulated, hard):
    def share(neighbourhoods):
        script = {"chuffed:original": STALLS, "embedded-cp-sat:neighbourhoods": neighbourhoods}
        run = simulated(hard, ALL_FOUR, "-f", "-p", 2, "-t", 30_000, script=script)
        return run.share("embedded-cp-sat:neighbourhoods")

    assert share(improving(0.4)) > 0.7 > 2 * share(NEVER)
