"""What the encoding leaves out, and how well its size is foreseen."""

from itertools import accumulate

import pytest

from fznopt.flatzinc.reader import parse
from fznopt.optimiser.refusals import Refusal
from fznopt.sat.translation.encoder import STYLES, encode, lay_out
from tests.support.sat import layout_of

NAMES = ",".join(f"x{i}" for i in range(12))
ONES = [1] * 12


def model_of(constraint, high=11):
    declarations = "".join(f"var 0..{high}: {name} :: output_var;" for name in NAMES.split(","))
    return parse(f"{declarations} var bool: r; var bool: shown :: output_var; {constraint} solve satisfy;")


def size(layout):
    return encode(layout, lambda batch: None).cnf.clauses


def test_only_the_needed_direction_is_encoded():
    condition = f"constraint int_lin_le_reif({ONES}, [{NAMES}], 60, r);"
    nothing = size(layout_of(model_of("")))
    unused, one_way, both_ways = (
        size(layout_of(model_of(condition + user))) - nothing
        for user in ("", "constraint bool_clause([r, shown], []);", "constraint bool_eq(r, shown);")
    )
    assert unused == 0
    assert 0 < one_way < 0.6 * both_ways


def test_a_comparison_with_a_constant_is_a_literal_of_its_variable():
    condition = "constraint int_le_reif(x0, 4, shown);"
    assert size(layout_of(model_of(condition))) == size(layout_of(model_of("")))


def test_large_domains_are_encoded_in_bits():
    assert size(layout_of(model_of("constraint int_times(x0, x1, x2);", high=10**9))) < 20_000


def test_a_wide_domain_keeps_only_the_values_that_its_definition_reaches():
    model = parse(
        "var {0,500,9000}: x; var {7,800}: y; var int: d; var int: a :: output_var;"
        "constraint int_plus(d, y, x); constraint int_abs(d, a); solve satisfy;"
    )
    (distance,) = encode(layout_of(model), lambda batch: None).outputs
    low, steps = distance.cells[0]
    assert list(accumulate([low, *(step for step, _ in steps)])) == [7, 300, 493, 800, 8200, 8993]


@pytest.mark.parametrize("style", [STYLES[0], STYLES[-1]])
@pytest.mark.parametrize(
    "call",
    [
        f"int_lin_eq({list(range(1, 13))}, [{NAMES}], 500)",
        f"int_lin_le({ONES}, [{NAMES}], 200)",
        "int_times(x0, x1, x2)",
        f"fzn_all_different_int([{NAMES}])",
        f"fzn_cumulative([{NAMES}], {[5] * 12}, {list(range(1, 13))}, 20)",
        f"fzn_disjunctive_strict([{NAMES}], {[2] * 12})",
        f"gecode_circuit(0, [{NAMES}])",
        f"array_var_int_element(x0, [{NAMES}], x1)",
    ],
    ids=lambda call: call.partition("(")[0],
)
def test_the_estimate_is_near_the_size(call, style):
    layout = layout_of(model_of(f"constraint {call};", high=40), style=style)
    assert size(layout) / 4 < layout.estimate < size(layout) * 4


def test_a_lower_limit_brings_a_smaller_style():
    roomy = layout_of(model_of(f"constraint int_lin_eq({ONES}, [{NAMES}], 600);", high=100))
    limit = size(roomy) // 2
    assert size(lay_out(roomy.problem, limit)) <= limit


def test_the_limit_holds_even_if_the_estimate_is_too_low():
    layout = layout_of(model_of(f"constraint fzn_all_different_int([{NAMES}]);"))
    with pytest.raises(Refusal, match="1 x fzn_all_different_int"):
        size(layout._replace(limit=100))
