"""Every encoder against the evaluator, on small domains with holes and negative values."""

import os
from random import Random

import pytest

from fznopt.flatzinc.reader import parse
from fznopt.sat import clauses
from fznopt.sat.encodings import extensional, functions, linear, scheduling
from fznopt.sat.translation import bounds
from fznopt.verify.enumerate import solutions
from tests.support.calls import CALLS, random_call
from tests.support.sat import TEST_STYLES, encoded_solutions

ROUNDS = int(os.environ.get("FZNOPT_SAT_ROUNDS", "6"))


def check(text):
    model = parse(text)
    expected = solutions(model)
    for name, style in TEST_STYLES.items():
        assert encoded_solutions(model, style=style) == expected, f"{name}:\n{text}"
    return len(expected)


@pytest.mark.parametrize(("name", "shape"), CALLS)
def test_models_are_exactly_the_solutions(name, shape, monkeypatch):
    rng = Random(name + shape)
    satisfiable = rounds = 0
    while rounds < ROUNDS or satisfiable < 3:
        rounds += 1
        assert rounds < 100 + ROUNDS, "the draws should not all be unsatisfiable"
        # Every other round takes the paths of large constraints.
        with monkeypatch.context() as patch:
            if rounds % 2:
                patch.setattr(clauses, "PAIRWISE_LIMIT", 2)
                patch.setattr(bounds, "_NARROW", 2)
                patch.setattr(scheduling, "goes_by_time", lambda *_: False)
                for module in linear, functions, extensional:
                    patch.setattr(module, "DIRECT_LIMIT", 2)
            satisfiable += bool(check(random_call(rng, name, shape)))


@pytest.mark.parametrize("relation", ["eq", "le", "ne", "eq_reif", "le_reif", "le_imp"])
def test_a_sum_of_many_different_weights(relation):
    weights = [97, -61, 43, 131, 29, -17, 71, 113, 53, 7]
    names = [f"x{i}" for i in range(len(weights))]
    result = ", r" if "_" in relation else ""
    declarations = "".join(f"var 0..1: {name} :: output_var;" for name in names)
    declarations += "var bool: r :: output_var;" if result else ""
    call = f"int_lin_{relation}({weights}, [{','.join(names)}], 211{result})"
    assert check(f"{declarations} constraint {call}; solve satisfy;")


def test_a_circuit_has_no_subtours():
    names = [f"x{i}" for i in range(6)]
    declarations = "".join(f"var 0..5: {name} :: output_var;" for name in names)
    assert check(f"{declarations} constraint gecode_circuit(0, [{','.join(names)}]); solve satisfy;") == 120


def test_a_sum_marked_domain():
    assert check(
        "var {1,2,4}: i :: output_var; var -1..2: j :: output_var; var 2..14: k :: output_var;"
        "constraint int_lin_eq([4,1,-1], [i,j,k], 2) :: domain; solve satisfy;"
    )
