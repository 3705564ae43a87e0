import pytest

from fznopt.compare.analysis import Analysis
from fznopt.compare.configurations import Configuration
from fznopt.compare.contradictions import contradiction_in
from fznopt.compare.instances import Selection
from fznopt.compare.measures import mean_gap, mean_with_interval, outcome_of, time_pair
from fznopt.compare.results import Results, Run, Settings
from fznopt.compare.scoring import COMPLETE, EXACT, INCOMPLETE, points

LIMIT = 10


def run(status, *solutions, goal="minimize", time=LIMIT, **fields):
    return Run("p", "p", "a", 0, status, goal, solutions, solve_time=time)._replace(**fields)


def optimal(time, value=1, **fields):
    return run("optimal", (time / 2, value), time=time, **fields)


def outcomes(runs, charged=False):
    return [outcome_of(each, LIMIT, charged) for each in runs]


NOTHING = run("unknown")
CLIMB = run("satisfied", (1, 30), (4, 20), (8, 10))


@pytest.mark.parametrize(
    ("baseline", "other", "expected"),
    [
        ([optimal(4)], [optimal(1)], (4, 1, "finish", False)),
        ([optimal(0.004)], [optimal(0.001)], (0.05, 0.05, "finish", False)),
        ([optimal(4), optimal(9), optimal(3)], [optimal(1), NOTHING, optimal(2)], (4, 2, "finish", False)),
        ([CLIMB], [optimal(2)], (10, 2, "finish", True)),
        ([optimal(2)], [run("crashed", (1, 1), time=1)], (2, 10, "finish", True)),
        ([optimal(2)], [optimal(11)], (2, 10, "finish", True)),
        ([CLIMB], [run("satisfied", (1, 15), (2, 9), (3, 5))], (8, 2, "quality", False)),
        ([CLIMB], [run("satisfied", (2, 25), (6, 20))], (4, 6, "shared quality", False)),
        ([CLIMB], [run("satisfied", (5, 20), (10.5, 1))], (4, 5, "shared quality", False)),
        ([CLIMB], [NOTHING], (1, 10, "first solution", True)),
        ([NOTHING], [CLIMB], (10, 1, "first solution", True)),
        (
            [run("satisfied", (1, 5), (6, 8), goal="maximize")],
            [run("satisfied", (1, 7), (3, 9), goal="maximize")],
            (6, 3, "quality", False),
        ),
        ([NOTHING], [NOTHING], None),
    ],
)
def test_the_time_to_the_same_objective(baseline, other, expected):
    assert time_pair(outcomes(baseline), outcomes(other), 0.05, same_objective=True) == expected


STUCK = run("satisfied", (0.46, 190))


@pytest.mark.parametrize(
    ("baseline", "other", "expected"),
    [
        (STUCK, run("satisfied", (0.5, 190), (1, 90), (3, 12)), (10, 1, "better quality", True)),
        (run("satisfied", (0.5, 190), (1, 90), (3, 12)), STUCK, (1, 10, "worse quality", True)),
        (STUCK, run("satisfied", (0.5, 190)), (0.46, 0.5, "quality", False)),
        (CLIMB, run("satisfied", (1, 10), (9, 5)), (8, 1, "quality", False)),
        (CLIMB, run("satisfied", (9, 20)), (4, 9, "shared quality", False)),
        (CLIMB, optimal(2), (10, 2, "finish", True)),
    ],
)
def test_a_better_objective_is_a_gain_and_a_worse_one_a_loss(baseline, other, expected):
    assert time_pair(outcomes([baseline]), outcomes([other]), 0.05) == expected


def test_charged_time_adds_up_and_comes_off_the_limit():
    late = CLIMB._replace(compile_time=1, fznopt_time=2)
    assert outcome_of(late, LIMIT, True).costs == ((4, 30), (7, 20))
    assert outcome_of(optimal(7, fznopt_time=2), LIMIT, True).finish == 9
    assert not outcome_of(optimal(9, fznopt_time=2), LIMIT, True).finished


@pytest.mark.parametrize(
    ("own", "rival", "complete", "incomplete", "exact"),
    [
        (NOTHING, NOTHING, 0, 0, 0),
        (CLIMB, NOTHING, 1, 1, 1),
        (CLIMB, run("satisfied", (1, 9)), 0, 0, 0),
        (CLIMB, run("satisfied", (1, 10)), 0.5, 0.5, 0.5),
        (optimal(1.5), optimal(3.5), 0.75, 0.75, 0.7),
        (optimal(0.2), optimal(0.8), 0.5, 0.5, 0.8),
        (optimal(0.2, fznopt_time=1), optimal(0.8), 0, 0, 0.4),
        (optimal(6, 10), CLIMB, 1, 10 / 16, 1),
        (run("unsatisfiable", time=2), NOTHING, 1, 1, 1),
    ],
)
def test_challenge_points(own, rival, complete, incomplete, exact):
    pair = outcomes([own, rival], charged=True)
    scored = [points(*pair, rules) for rules in (COMPLETE, INCOMPLETE, EXACT)]
    assert scored == pytest.approx([complete, incomplete, exact])


@pytest.mark.parametrize(
    ("each", "best", "expected"),
    [
        (NOTHING, 10, 1),
        (CLIMB, 10, (1 + 3 * 2 / 3 + 4 / 2) / 10),
        (CLIMB._replace(compile_time=1, fznopt_time=2), 10, (4 + 3 * 2 / 3 + 3 / 2) / 10),
        (CLIMB._replace(status="crashed"), 10, 1),
        (optimal(4, 0), 0, 0.2),
        (run("satisfied", (0, 5)), -5, 1),
        (run("satisfied", (0, 6), goal="maximize"), -8, 0.25),
        (run("satisfied", (0, 20), (5, 40)), 10, 0.5),
    ],
)
def test_the_mean_gap_of_a_run(each, best, expected):
    assert mean_gap(outcome_of(each, LIMIT, True), best) == pytest.approx(expected)


def test_gaps_are_to_the_best_of_any_run_and_only_of_optimisation_instances():
    results = Results(Settings(LIMIT))
    results.problems = {"p"}
    results.configurations = {label: Configuration(label, "s") for label in "sf"}
    runs = {
        ("late", "s", 0): run("satisfied", (0, 20)),
        ("late", "s", 1): NOTHING,
        ("late", "f", 0): run("satisfied", (9, 10), fznopt_time=2),
        ("proved", "s", 0): optimal(2),
        ("plain", "f", 0): run("satisfied", (1, None), goal="satisfy"),
    }
    for key, each in runs.items():
        results.runs[key] = each._replace(instance=key[0], configuration=key[1], repeat=key[2])
    analysis = Analysis(results, Selection())
    assert [analysis.mean_gap(label) for label in "sf"] == pytest.approx([(0.75 + 0.1) / 2, 1])


def test_the_bootstrap_resamples_problems():
    mean = mean_with_interval([[1.0] * 20, [4.0] * 20])
    assert mean[:3] == pytest.approx((2, 1, 4))
    narrow = mean_with_interval([[1.0], [4.0]] * 50)
    assert 1.7 < narrow.low < 1.8 and 2.2 < narrow.high < 2.4
    assert mean_with_interval([]) is None


@pytest.mark.parametrize(
    "problems, is_within",
    [
        ([[1.1, 1.2]], None),
        ([[1.1] * 9] * 4, None),
        ([[1.1]] * 5, False),
        ([[0.8, 0.9, 1.1, 1.2, 1.3]], True),
        ([[1.5, 1.6, 2.0, 2.2, 3.0]], False),
    ],
)
def test_chance_is_judged_on_five_problems_or_on_five_instances_of_one(problems, is_within):
    assert mean_with_interval(problems).is_within_chance is is_within


@pytest.mark.parametrize(
    ("first", "second", "contradict"),
    [
        (optimal(1, 5), optimal(1, 6), True),
        (optimal(1, 10**9), optimal(1, 10**9 + 1), True),
        (optimal(1, 5), run("crashed", (1, 4)), True),
        (optimal(1, 5, goal="maximize"), run("satisfied", (1, 6), goal="maximize"), True),
        (run("unsatisfiable"), run("satisfied", (1, None), goal="satisfy"), True),
        (optimal(1, 5), run("unbounded"), True),
        (optimal(1, 5), run("satisfied", (1, 6)), False),
        (optimal(1, 0.3), optimal(1, 0.1 + 0.2), False),
        (run("unsatisfiable"), NOTHING, False),
    ],
)
def test_contradictions(first, second, contradict):
    assert bool(contradiction_in([first, second])) == bool(contradiction_in([second, first])) == contradict


def test_the_summary_of_a_comparison():
    results = Results(Settings(LIMIT))
    results.configurations = {"s": Configuration("s", "s"), "f": Configuration("f", "s", None, ())}
    pairs = {
        "big": (optimal(8, nodes=900), optimal(2, nodes=100, fznopt_time=3)),
        "even": (optimal(4), optimal(4.2)),
        "none": (NOTHING, NOTHING),
        "slow": (optimal(2), optimal(3)),
    }
    for name, pair in pairs.items():
        results.problems.add(name)
        for label, each in zip("sf", pair):
            results.runs[name, label, 0] = each._replace(problem=name, instance=name, configuration=label)
    analysis = Analysis(results, Selection())
    (comparison,) = analysis.comparisons
    assert comparison.solver.mean.value == pytest.approx((4 * 4 / 4.2 * 2 / 3) ** (1 / 3))
    assert comparison.solver[1:] == (3, ["big"], [("slow", 2 / 3)], ["none"], [])
    assert comparison.charged.twice_as_fast == []
    assert [comparison.solver.slower_by(factor) for factor in (1.4, 2)] == [1, 0]
    assert (comparison.instances[0].nodes, comparison.instances[0].node_rate) == pytest.approx(
        (9, 50 / 112.5)
    )
    assert analysis.share("f", "s", COMPLETE) == pytest.approx((8 / 13 + 0.5 + 0.4) / 3)
    assert Analysis(results, Selection("even")).comparisons[0].solver.mean.value == pytest.approx(4)
