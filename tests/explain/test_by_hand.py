"""Globals that a model spells out: each is named, and its advice changes no solution."""

from pathlib import Path

import pytest

from tests.support.advice import findings_of, solutions

pytestmark = pytest.mark.sampled

TASKS = "array[1..4] of int: d = [2, 3, 1, 2]; array[1..4] of int: r = [1, 2, 2, 1];"
PAIRS = "forall(i, j in 1..4 where i < j)"


def written(model, *flags):
    findings_of(model, "--write", "advice.mzn", *flags)
    assert solutions("case.mzn", "advice.mzn") == solutions("case.mzn")
    return Path("advice.mzn").read_text()


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        (f"{PAIRS}(x[i] + i != x[j] + j)", "alldifferent([x[i] + i | i in 1..4])"),
        (f"{PAIRS}(x[i] - i != x[j] - j)", "alldifferent([x[i] - i | i in 1..4])"),
        (f"{PAIRS}(x[i] <= x[j])", "increasing(x)"),
        (f"{PAIRS}(x[i] > x[j])", "strictly_decreasing(x)"),
        (
            f"{PAIRS}(x[i] + d[i] <= x[j] \\/ x[j] + d[j] <= x[i])",
            "disjunctive([x[i] | i in 1..4], [d[i] | i in 1..4])",
        ),
        (
            "forall(t in 0..9)(sum(i in 1..4)(r[i] * (x[i] <= t /\\ t < x[i] + d[i])) <= 3)",
            "cumulative(x, d, r, 3)",
        ),
    ],
)
@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
def test_it_is_written_in_the_models_names(rule, advice, solver):
    model = f"{TASKS} array[1..4] of var 0..7: x;\nconstraint {rule};"
    assert advice in written(model, "--solver", solver)


@pytest.mark.parametrize("body", ["x[i] + i != x[j] + j", "x[i] <= x[j]"])
def test_one_missing_pair_makes_it_no_global(body):
    model = f"array[1..4] of var 0..4: x; constraint {PAIRS}(i + j = 3 \\/ {body});"
    assert "(global)" not in written(model)


@pytest.mark.parametrize(
    ("times", "length", "room"),
    [
        ("0..9 where t != 3", "d[i]", "3"),
        ("0..5", "d[i]", "3"),
        ("0..9", "d[i] - (t = 4)", "3"),
        ("0..9", "d[i]", "3 + (t = 2)"),
    ],
)
def test_a_resource_with_a_gap_is_no_cumulative(times, length, room):
    use = f"sum(i in 1..4)(r[i] * (x[i] <= t /\\ t < x[i] + {length}))"
    model = f"{TASKS} array[1..4] of var 0..6: x; constraint forall(t in {times})({use} <= {room});"
    assert "cumulative" not in written(model)


def test_each_alldifferent_stands_at_its_own_line():
    model = """array[1..4, 1..4] of var 1..4: g;
    constraint forall(i, j, k in 1..4 where j < k)(g[i, j] != g[i, k]);
    constraint forall(a, b in {0, 2}, i, j, k, l in 1..2 where [i, j] < [k, l])
        (g[a + i, b + j] != g[a + k, b + l]);"""
    heads = [lines[0] for lines in findings_of(model)["aggregate"]]
    assert len(heads) == 2 and all("are 4 `alldifferent`" in head for head in heads)
