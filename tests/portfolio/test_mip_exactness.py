import pytest

from fznopt.flatzinc.reader import parse
from fznopt.mip.exactness import is_integer_model, is_true, largest_coefficient

BIG_M = """
var 0..1: open; var 0..9: made;
var float: copy :: var_is_introduced; var float: amount :: var_is_introduced;
constraint int2float(open, copy); constraint int2float(made, amount);
constraint float_lin_le([1.0, -1e9], [amount, copy], 0.0);
solve satisfy;
"""


@pytest.mark.parametrize(
    ("values", "holds"),
    [((1, 5, 0.9999999, 5.0), True), ((0, 5, 5e-9, 5.0), False), ((2, 0, 2.0, 0.0), False)],
)
def test_a_solution_must_hold_once_it_is_rounded(values, holds):
    model = parse(BIG_M)
    assert is_integer_model(model) and is_true(model, dict(zip(model.variables, values))) == holds


def test_bounds_count_as_coefficients_only_in_a_file_that_is_not_linear_yet():
    assert largest_coefficient(parse(BIG_M)) == 1e9
    text = "var 0..5000: x; constraint int_lin_le([3], [x], 9000); {} solve satisfy;"
    assert [largest_coefficient(parse(text.format(more))) for more in ("", "constraint int_ne(x, 7);")] == [
        3,
        5000,
    ]
