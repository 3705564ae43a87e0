"""Whole solution sets, optima and hints, against the evaluator."""

from collections import Counter
from random import Random

import pytest

from fznopt.options import Options
from tests.support.apart import apart
from tests.support.calls import CALLS, random_call
from tests.support.effort import samples


@pytest.mark.parametrize(("name", "shape"), CALLS)
def test_one_call(name, shape):
    rng = Random(name + shape)
    for _ in range(samples(16)):
        text = random_call(rng, name, shape)
        assert apart("verdict_on", text) == "passed", text


@pytest.mark.parametrize("first", range(0, 4000, 1000))
def test_random_models(first):
    verdicts = {seed: apart("verdict_on_case", seed) for seed in range(first, first + samples(320))}
    assert {seed: each for seed, each in verdicts.items() if not each.startswith(("passed", "too"))} == {}
    assert Counter(verdicts.values())["passed"] > 0.8 * len(verdicts)


@pytest.mark.parametrize("options", [None, Options()])
@pytest.mark.parametrize(
    "items",
    [
        "var -40..40: x; var -30..30: y; var -70..70: z; constraint int_pow(x, y, z);",
        "var -120..120: x; var 1..9: y; var -8..9: z; constraint int_pow(x, y, z);",
        "var -9..9: x; var 1..120: y; var -9..9: z; constraint int_pow(x, y, z);",
        "var {-900,5,70}: x; var {5,70,4000}: y; var 0..3: z; constraint fzn_nvalue(z, [x, y, 70]);",
        "var 0..99: x; var 0..60: y; var 1..2: z; constraint fzn_nvalue(z, [x, 7, y]);",
    ],
)
def test_calls_with_many_values(items, options):
    text = items.replace("; ", " :: output_var; ") + " solve satisfy;"
    assert apart("verdict_on", text, options) == "passed"


@pytest.mark.parametrize(
    "use",
    [
        "var 0..3: u; constraint int_lin_eq([3, -1], [i, u], 0);",
        "var 0..3: u; constraint int_lin_eq([3, 1], [i, u], 3);",
        "var 0..4: u; constraint int_lin_eq([3, -1], [i, u], -1);",
        "var 0..3: u; var 1..3: r; constraint int_times(r, i, u);",
        "var 0..3: u; var 0..2: r; constraint int_times(i, r, u);",
        "var 0..3: u; var -2..0: r; constraint int_times(i, u, r);",
        "var {0,2}: u;",
    ],
)
@pytest.mark.parametrize(
    "call",
    [
        "fzn_cumulative([s, t, 1], [2, 2, 1], [u, 2, i], 3)",
        "fzn_cumulative([s, t, 1], [u, u, 1], [2, i, 1], 2)",
        "fzn_cumulative([s, t], [u, 2], [u, 1], 2)",
        "fzn_disjunctive([s, t, 2], [u, 3, i])",
        "fzn_disjunctive_strict([s, t], [u, 3])",
    ],
)
def test_tasks_that_a_literal_switches_off(use, call):
    declared, _, definition = f"var 0..1: i; var 0..3: s; var 0..3: t; {use} ".partition("constraint")
    text = declared.replace("; ", " :: output_var; ") + "constraint" * bool(definition) + definition
    assert apart("verdict_on", f"{text} constraint {call}; solve satisfy;") == "passed"


def test_an_inverse_that_cp_sats_own_calls_unsatisfiable():
    text = "var 0..2: a; var 0..1: b; var 0..2: x; var 0..2: y; var 0..2: z; ".replace(
        "; ", " :: output_var; "
    )
    text += "constraint inverse_offsets([1, a, b], 0, [x, y, z], 0); solve satisfy;"
    assert apart("verdict_on", text) == "passed"


def test_a_model_on_which_the_default_presolve_proves_a_false_optimum():
    text = "var bool: p; var 0..1: a; var 0..1: b; var -1..0: c; var bool: q; var -2..-1: d; var 0..1: i; "
    text = text.replace("; ", " :: output_var; ") + "var 0..1: worth; constraint bool2int(p, i);"
    text += """constraint int_ne(c, b); constraint int_ne(c, d);
    constraint int_lin_eq_reif([1, 1], [c, b], 0, p);
    constraint int_lin_ne([1, 1, -1, 3], [worth, i, b, a], 4); constraint bool_clause([p], [q]);
    constraint bool2int(q, worth); solve maximize worth;"""
    assert apart("verdict_on", text) == "passed"
