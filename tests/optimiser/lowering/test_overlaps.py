"""Scalar products of Boolean rows, which Gecode gets as intersections of sets."""

from functools import partial
from itertools import combinations
from random import Random

import pytest

import fznopt
from fznopt.flatzinc.size import predicates_used
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.lowering import overlaps
from tests.support.contract import find_breach
from tests.support.model_text import ModelText
from tests.support.solvers import solve

OPTIONS = fznopt.Options(level=0, enable=("booleans", "boolean-sums"), target="gecode")


def products(seed, count, length, flaws=0.07):
    t = ModelText(Random(seed), "gecode")
    rows = [[t.decision([0, 1]) for _ in range(length)] for _ in range(count)]
    limit = t.decision([1, 2])
    for first, second in combinations(rows, 2):
        second = second[::-1] if t.chance(flaws) else second
        pairs = [pair for pair in zip(first, second) if not t.chance(2 * flaws)]
        terms = [t.define("int_times", *pair, kind="0..1") for pair in pairs]
        weights = [t.rng.choice((1, -1))] * len(terms)
        name = t.rng.choice(("int_lin_le", "int_lin_eq"))
        if not flaws:
            t.post("int_lin_le", [1] * len(terms), terms, length - 1)
        elif t.chance(0.5):
            t.post(name, weights, terms, sum(weights[:1]))
        else:
            t.post(name, [*weights, -sum(weights[:1]) or 1], [*terms, limit], t.rng.choice((0, 0, 1, -1)))
        if terms and t.chance(flaws):
            t.post("int_le", terms[0], rows[0][-1])
    return t.model()


def optimised(model, options=OPTIONS):
    return fznopt.optimise(model, options).model


def test_no_solution_is_gained_or_lost(monkeypatch):
    monkeypatch.setattr(
        overlaps, "write_as_sets", partial(overlaps.write_as_sets, shortest=2, least_saving=0)
    )
    changed = 0
    for seed in range(40):
        model = products(seed, 3, 3)
        changed += overlaps.LINK in predicates_used(optimised(model))
        breach = find_breach(model, OPTIONS, "gecode" if seed < 10 else None)
        assert not breach, f"seed {seed}: {breach}\n{to_text(model)}"
    assert changed >= 20


def test_many_long_products_become_sets_that_gecode_reads():
    model = optimised(products(0, 6, 20, flaws=0))
    assert "array_bool_and" not in predicates_used(model) and overlaps.LINK in predicates_used(model)
    assert solve(to_text(model), "gecode", ("-n", 1)).solutions


@pytest.mark.parametrize(("count", "length"), [(3, 20), (6, 8)])
def test_few_or_short_products_stay(count, length):
    assert overlaps.LINK not in predicates_used(optimised(products(0, count, length, flaws=0)))


def test_no_other_solver_gets_sets():
    model = optimised(products(0, 6, 20, flaws=0), OPTIONS._replace(target="chuffed"))
    assert overlaps.LINK not in predicates_used(model)
