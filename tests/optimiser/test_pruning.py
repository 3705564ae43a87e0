"""No rewrite prunes less than what it replaces."""

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.options import Options
from tests.optimiser.passes.test_fixtures import FIXTURES, load
from tests.support.effort import samples
from tests.support.pruning import failures
from tests.support.random_models import random_case

# `factor` pays only in the order of the model's own search, which is when it runs.
FOR_GECODE = [
    path
    for path in FIXTURES
    for _, options in [load(path)]
    if options.target in ("gecode", "std") and options.keep != "optimum" and path.parent.name != "factor"
]


@pytest.mark.sampled
@pytest.mark.parametrize("path", FOR_GECODE, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_on_each_fixture(path):
    model, options = load(path)
    before, after = failures(model, options, 0) or (0, 0)
    assert after <= before


def test_on_random_models():
    counts = {}
    for seed in range(samples(120)):
        model, options = random_case(seed, "gecode")
        # These two would solve most small models outright.
        own = Options(target="gecode", library=options.library, disable=("filter", "shave"))
        counts[seed] = failures(model, own, seed) or (0, 0)
    assert not {seed: pair for seed, pair in counts.items() if pair[1] > pair[0]}
    assert any(after < before for before, after in counts.values())


def test_a_weaker_form_is_noticed(monkeypatch):
    text = """var {1,3}: a :: output_var; var {1,3}: b :: output_var; var 1..3: c :: output_var;
    constraint all_different_int([a,b,c]) :: domain; solve satisfy;"""
    real, weaker = fznopt.optimise, parse(text.replace(" :: domain", ""))
    monkeypatch.setattr(
        fznopt, "optimise", lambda model, own: real(weaker if own.level else model, Options(0))
    )
    counts = [failures(parse(text), Options(), seed) for seed in range(6)]
    assert any(after > before for before, after in counts)
