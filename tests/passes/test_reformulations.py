"""The passes that cut the search, on random models made for them, against enumeration and real solvers."""

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support import reformulable, symmetric
from tests.support.contract import TooLarge, find_breach
from tests.support.solvers import SOLVERS

# For each shape, the passes that must find work in some of its cases.
REACHES = {
    reformulable.priced_values: {"group-terms"},
    reformulable.assignment: {"surrogate"},
    reformulable.knapsack: {"surrogate"},
    reformulable.independent_set: {"surrogate"},
    reformulable.functions: {"surrogate"},
    reformulable.exactly_one: {"choices", "group-terms"},
    reformulable.cases: {"cases"},
    reformulable.if_then_else: {"cases"},
    reformulable.polynomial: {"factor"},
    reformulable.bounded_extremum: {"extrema"},
    reformulable.bins: {"totals"},
    reformulable.magic_sequence: {"totals"},
    reformulable.implications: {"equivalences"},
    reformulable.small_scopes: {"tabulate"},
    reformulable.resource: {"filter", "surrogate"},
    reformulable.tour: {"filter", "surrogate"},
    reformulable.automaton: {"filter"},
    reformulable.packing: {"filter"},
    symmetric.colouring: {"symmetry"},
    symmetric.matrix: {"symmetry"},
    symmetric.like_items: {"dual-fixing", "dominance", "symmetry"},
    symmetric.like_tasks: {"symmetry"},
    symmetric.long_tasks: {"shifts", "dual-fixing"},
    symmetric.like_bins: {"dominance", "symmetry"},
    symmetric.soft_constraints: {"dual-fixing", "dominance"},
}


def busy_passes(model, options):
    passes = fznopt.optimise(parse(to_text(model)), options).report.passes
    return {name for name, entry in passes.items() if entry.rules.total()}


def test_every_shape_is_tried():
    assert set(REACHES) == {*reformulable.REFORMULABLE_SHAPES, *symmetric.SYMMETRIC_SHAPES}


@pytest.mark.parametrize("shape", REACHES, ids=lambda shape: shape.__name__)
def test_the_contract_holds(shape):
    reached = set()
    for seed in range(16):
        solver = SOLVERS[seed % 2]
        model, options = reformulable.reformulable_case(seed, solver, shape)
        try:
            breach = find_breach(model, options, solver if seed < 8 else None)
        except TooLarge:
            continue
        assert not breach, f"seed {seed}: {breach}\n{to_text(model)}"
        reached |= busy_passes(model, options)
    assert REACHES[shape] <= reached


def test_dominance_and_symmetry_together_keep_the_optimum():
    """Each removes one of two tied solutions, so they must agree on which."""
    together = 0
    for seed in range(100, 250):
        model, options = reformulable.reformulable_case(seed, "gecode", symmetric.like_items)
        if {"dominance", "symmetry"} <= busy_passes(model, options):
            together += 1
            assert not find_breach(model, options), f"seed {seed}\n{to_text(model)}"
    assert together >= 30
