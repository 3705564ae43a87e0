"""Advice that is said to hold for all data does."""

from pathlib import Path

import pytest

from tests.support.advice import findings_of, solutions

pytestmark = pytest.mark.sampled

LIST = "int: n; array[1..n] of var 0..n: x;\n"
GRID = "int: n; array[1..n, 1..n] of var 1..n: g;\n"
BOTH = "int: n; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y;\n"


def advice_for_four(model):
    findings_of(model, "-D", "n=4", "--write", "advice.mzn")
    return Path("advice.mzn").read_text()


@pytest.mark.parametrize(
    "model",
    [
        LIST + "constraint forall(i, j in 1..n where j != i)(x[i] != x[j]);",
        LIST + "constraint forall(i in 1..n - 1)(forall(j in i + 1..n)(x[j] != x[i]));",
        GRID + "constraint forall(i, j, k in 1..n where j < k)(g[i, j] != g[i, k] /\\ g[j, i] != g[k, i]);",
        BOTH + "constraint forall(i, j in 1..n)(x[i] = j <-> y[j] = i);",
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
        LIST + "constraint forall(k in 4..n, i, j in 1..n where i < j)(x[i] != x[j]);",
        LIST + "constraint forall(i, j in 1..n where i < j)(x[i] != x[j]) /\\ true \\/ n = 3;",
        LIST + "predicate apart() = forall(i, j in 1..n where i < j)(x[i] != x[j]);\n"
        "constraint if n = 4 then apart() endif;",
        "int: n; array[1..4] of var 0..4: x; constraint forall(i, j in 1..n where i < j)(x[i] != x[j]);",
        "int: n; array[1..4] of var 0..4: x; constraint forall(i in 1..4, j in i + 1..n)(x[i] != x[j]);",
        "int: n; array[1..4, 1..4] of var 1..4: g;\n"
        "constraint forall(i in 1..n, j, k in 1..4 where j < k)(g[i, j] != g[i, k]);",
    ],
)
def test_what_is_a_global_only_for_some_sizes_is_not_claimed(model):
    advice = advice_for_four(model)
    assert "alldifferent" in advice and "all data" not in advice
