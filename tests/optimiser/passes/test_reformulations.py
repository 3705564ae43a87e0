"""The passes that cut the search, on random models made for them, against enumeration and real solvers."""

import subprocess
import sys
from pathlib import Path

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support import reformulable, symmetric
from tests.support.contract import TooLarge, find_breach
from tests.support.effort import samples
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
    reformulable.switched: {"switches"},
    reformulable.counted_flags: {"partial-sums"},
    reformulable.bounded_extremum: {"extrema"},
    reformulable.bins: {"totals"},
    reformulable.magic_sequence: {"totals"},
    reformulable.implications: {"equivalences"},
    reformulable.crossings: {"orderings"},
    reformulable.small_scopes: {"tabulate"},
    reformulable.resource: {"filter", "surrogate"},
    reformulable.project: {"resources"},
    reformulable.tour: {"filter", "surrogate"},
    reformulable.timed_tour: {"tours"},
    reformulable.automaton: {"filter"},
    reformulable.packing: {"filter"},
    symmetric.colouring: {"symmetry"},
    symmetric.matrix: {"symmetry"},
    symmetric.roster: {"symmetry"},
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
        if seed >= samples(16) and REACHES[shape] <= reached:
            break
        try:
            breach = find_breach(model, options, solver if seed < samples(8) else None)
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


def test_a_long_chain_of_views_needs_no_deep_stack():
    count = 3000
    lines = [f"var 1..3: x{i} :: output_var;" for i in range(count + 1)] + ["var 0..99999: cost;"]
    lines += [f"constraint array_int_element(x{i},[2,3,1],x{i + 1});" for i in range(count)]
    terms = ",".join(f"x{i}" for i in range(count, -1, -1))
    lines += [f"constraint int_lin_le([1,1,1],[x{i},x{i + 1},cost],99999);" for i in range(count)]
    lines += [f"constraint int_lin_eq({[1] * (count + 1) + [-1]},[{terms},cost],0);", "solve minimize cost;"]
    assert "group-terms" in busy_passes(parse("\n".join(lines)), fznopt.Options(level=3, target="gecode"))


@pytest.mark.parametrize("first", ["fznopt.system.leftovers.expect_exit()", "import highspy", ""])
def test_highs_comes_without_numpy_in_our_own_process_and_leaves_its_package_usable(first):
    path = Path(__file__).with_name("fixtures") / "surrogate" / "cover.fzn"
    program = f"""
import sys, fznopt.system.leftovers
{first}
report = fznopt.optimise(fznopt.read({str(path)!r}), fznopt.Options(level=0, enable=("surrogate",))).report
print(report.passes["surrogate"].rules.total(), "numpy" in sys.modules)
import highspy
solver = highspy.Highs()
solver.silent()
solver.minimize(solver.addVariable(lb=2))
print(solver.getObjectiveValue())
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["1", str("expect" not in first), "2.0"]
