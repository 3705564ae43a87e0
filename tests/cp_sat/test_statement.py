"""The forms that CP-SAT's speed depends on, the cut, and the refusals."""

import pytest

from fznopt.optimiser.refusals import Refusal
from fznopt.options import Options
from tests.support.apart import apart

TASKS = "".join(f"var 0..9: {name} :: output_var;" for name in "stu") + "var 0..1: on :: output_var;"


def proto_of(text, options=None):
    return apart("outline", text, options)[0]


def test_it_loads_neither_highspy_nor_numpy():
    text = "var 0..9: a; var 0..9: b; var 0..9: c; var 0..9: d; var 0..999: cost :: output_var;"
    text += "constraint int_lin_le([-3, -2, -1, -2], [a, b, c, d], -7);"
    text += "constraint int_lin_eq([6, 5, 4, 7, -1], [a, b, c, d, cost], 0); solve minimize cost;"
    _, _, best, modules = apart("outline", text, Options(level=3))
    assert best["cost"] == 16 and not modules & {"highspy", "numpy", "pandas"}


def test_resources_share_their_intervals():
    calls = "fzn_cumulative([s, t, u], [2, 3, 4], [1, 2, 2], 3)", "fzn_disjunctive_strict([s, t], [2, 3])"
    proto = proto_of(TASKS + "".join(f"constraint {call};" for call in calls) + "solve satisfy;")
    assert [proto.count(f"{kind} {{") for kind in ("interval", "cumulative", "no_overlap")] == [3, 1, 1]


def test_a_use_that_a_literal_switches_off_makes_the_task_optional():
    text = TASKS + "var 0..2: use; constraint int_times(on, 2, use);"
    proto = proto_of(text + "constraint fzn_cumulative([s, t, u], [2, 3, 4], [use, 2, 2], 3); solve satisfy;")
    assert "enforcement_literal: 4 interval {" in proto and proto.count("demands { offset: 2 }") == 3


def test_a_circuit_uses_the_value_literals_that_the_model_has():
    text = "".join(f"var 1..3: {name} :: output_var;" for name in "xyz") + "var bool: b :: output_var;"
    tour = "constraint fzn_circuit([x, y, z], 1); solve satisfy;"
    alone, shared = (proto_of(text + test + tour) for test in ("", "constraint int_eq_reif(x, 2, b);"))
    assert shared.count("variables {") == alone.count("variables {") - 1


def test_the_objective_is_the_sum_that_defines_it():
    text = "var 0..5: x; var 0..5: y; var int: worth :: output_var;"
    text += "constraint int_lin_eq([2, 3, -1], [x, y, worth], -1); solve maximize worth;"
    proto, cut, best, _ = apart("outline", text)
    assert "coeffs: -2 coeffs: -3" in proto.partition("objective {")[2]
    assert (cut, best["worth"]) == (0, 26)


def test_the_search_annotation_becomes_strategies():
    text = TASKS + "var set of 1..2: p; solve :: seq_search([int_search([u, 3, s], first_fail, indomain_max, "
    text += "complete), set_search([p], input_order, indomain_max, complete)]) satisfy;"
    _, first, second = proto_of(text).split("search_strategy {")
    assert "CHOOSE_MIN_DOMAIN_SIZE" in first and "SELECT_MAX_VALUE" in first
    assert first.count("exprs") == second.count("exprs") == 2 and first.index("vars: 3") < first.index(
        "vars: 1"
    )


def test_every_reference_has_a_value():
    text = "var bool: p; var bool: q; var 3..5: idle; var 1..2: x :: output_var; var bool: r; var bool: s;"
    text += "constraint bool_not(p, q); constraint bool_not(r, s); constraint int_eq_reif(x, 2, p);"
    values = apart("values_by_reference", text + "solve satisfy;")
    assert values["p"] == 1 - values["q"] == values["x"] - 1
    assert values["r"] + values["s"] == 1 and 3 <= values["idle"] <= 5


def test_an_unbounded_integer_is_cut_no_further_than_its_sums_need():
    text = (
        "var int: x :: output_var; var int: y; constraint int_lin_le([{}, -1], [x, y], 0); solve maximize x;"
    )
    (_, wide, best, _), (_, narrow, _, _) = (apart("outline", text.format(weight)) for weight in (2, 2**20))
    assert narrow * 2**10 < wide and narrow > 2**31 and best["x"] == wide // 2


def test_a_domain_past_the_integers_that_a_float_holds_is_cut():
    _, cut, best, _ = apart("outline", f"var {{3, 5, {2**58}}}: x :: output_var; solve maximize x;")
    assert (cut, best["x"]) == (2**53 - 1, 5)


@pytest.mark.parametrize(
    ("items", "widest", "cut", "is_wide"),
    [
        ("var 0..2000000000: y;", 2**40, 0, False),
        ("var {935217104350, 1099511627775}: y;", 2**31 - 1, 0, True),
        (f"var 0..9: y; constraint int_lin_le([{2**35}, {1 - 2**35}], [x, y], 5);", 2**40, 0, True),
        ("var int: y;", 2**40, 2**40, True),
        ("var int: y;", 2**31 - 1, 2**31 - 1, False),
    ],
)
def test_it_says_when_it_has_numbers_on_which_cp_sat_loses_solutions(items, widest, cut, is_wide):
    text = f"var -1..2: x; {items} constraint int_le(x, y); solve maximize y;"
    assert apart("doubts", text, widest) == (cut, is_wide)


def test_what_the_constraints_bound_is_not_cut():
    text = "var 0..100000: x; var int: y; var int: z :: output_var;"
    _, cut, best, _ = apart(
        "outline", text + "constraint int_times(y, x, z); constraint int_times(x, x, y);solve maximize z;"
    )
    assert (cut, best["z"]) == (0, 10**15)


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ("var 0.0..1.0: share;", "float variable share"),
        ("var set of int: s; constraint set_in(x, s);", "set variable s"),
        ("constraint mystery(x, y);", "no CP-SAT encoding for mystery"),
        ("constraint gecode_regular([x], 2, 2, [1], 1, {1});", "gecode_regular"),
        (f"constraint int_lin_le([{2**62}, {1 - 2**62}], [x, y], 0);", "overflow"),
        (f"constraint int_lin_le([{2**62}, {2**62}, -1], [x, x, y], {2**63 - 1});", "overflow"),
        (f"var {2**60}..{2**60 + 5}: z :: output_var;", "overflow"),
        ("var set of 1..2000000000: s; constraint set_in(x, s);", r"set_in\(x, s\) is too large"),
        ("var set of 1..2000000000: s :: output_var;", r"\(s\) is too large"),
    ],
)
def test_refusals(items, words):
    with pytest.raises(Refusal, match=words):
        proto_of(f"var 0..9: x :: output_var; var 0..9: y :: output_var; {items} solve satisfy;")
