"""Advice that is said to hold for all data does."""

from pathlib import Path

import pytest

from tests.support.advice import findings_of, solutions

pytestmark = pytest.mark.sampled

LIST = "int: n; array[1..n] of var 0..n: x;\n"
GRID = "int: n; array[1..n, 1..n] of var 1..n: g;\n"
BINS = """int: n; array[1..n] of var 0..2: x; array[1..4] of var 0..9: load;
array[1..n] of int: w = [1 + i mod 3 | i in 1..n];
"""


def advice_for_four(model):
    findings_of(model, "-D", "n=4", "--write", "advice.mzn", "--disable", "tabulate")
    return Path("advice.mzn").read_text()


@pytest.mark.parametrize(
    "model",
    [
        LIST + "constraint forall(i, j in 1..n where j != i)(x[i] != x[j]);",
        LIST + "constraint forall(k in 4..n, i, j in 1..n where i < j)(x[i] != x[j]);",
        "int: n; array[1..4] of var 0..4: x; constraint forall(i, j in 1..n where i < j)(x[i] != x[j]);",
        LIST + "constraint forall(i in 1..n - 1)(forall(j in i + 1..n)(x[j] != x[i]));",
        GRID + "constraint forall(i, j, k in 1..n where j < k)(g[i, j] != g[i, k] /\\ g[j, i] != g[k, i]);",
        LIST + "constraint forall(i, j in 1..n where i < j)(x[i] + i != x[j] + j);",
        LIST + "predicate apart(var int: a, var int: b) = a != b;\n"
        "constraint forall(i, j in 1..n where i < j)(apart(x[i], x[j]));",
        "int: n; array[1..n] of var 0..9: s; array[1..n] of int: d = [1 + i mod 3 | i in 1..n];\n"
        "constraint forall(i, j in 1..n where i < j)(s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i]);",
        BINS.replace("0..2", "1..4")
        + "constraint forall(b in 1..4)(load[b] = sum(i in 1..n)(w[i] * (x[i] = b)));",
        BINS.replace("0..2", "1..4")
        + "constraint forall(b in 1..4)(sum(i in 1..n where x[i] = b)(w[i]) = load[b]);",
        BINS + "var int: cost; constraint cost = 7 - sum(i in 1..n)((w[i] - 2) * x[i]) + load[1];",
    ],
)
def test_a_restated_constraint_holds_down_to_empty_arrays(model):
    assert "holds for all data" in advice_for_four(model)
    for data in "n=0", "n=1", "n=3":
        assert solutions("case.mzn", "advice.mzn", "-D", data) == solutions("case.mzn", "-D", data)


@pytest.mark.parametrize(
    "model",
    [
        LIST + "constraint forall(i, j in 1..n where i < j /\\ i + i <= n + 1 + 1)(x[i] != x[j]);",
        LIST + "constraint forall(i, j, k in 1..n where i < j /\\ k != i /\\ k != j)(x[i] != x[j]);",
        LIST + "constraint forall(i, j in 1..n where i < j)(x[i] != x[j]) /\\ true \\/ n = 3;",
        LIST + "predicate apart() = forall(i, j in 1..n where i < j)(x[i] != x[j]);\n"
        "constraint if n = 4 then apart() endif;",
        "int: n; array[1..4] of var 0..4: x; constraint forall(i in 1..4, j in i + 1..n)(x[i] != x[j]);",
    ],
)
def test_what_is_a_global_only_for_some_sizes_is_not_claimed(model):
    advice = advice_for_four(model)
    assert "alldifferent" in advice and "all data" not in advice
