"""Domains as ranges behave like the sets that they stand for."""

from hypothesis import given, settings
from hypothesis import strategies as st

from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import apply_partial, function_range
from fznopt.terms.nodes import Div, Mod, Pow, Times

numbers = st.integers(-8, 8)
sets = st.sets(numbers)
seeded = settings(derandomize=True, max_examples=300, deadline=None)


@seeded
@given(sets, sets, numbers)
def test_operations_match_sets(first, second, value):
    a, b = dom.from_values(first), dom.from_values(second)
    assert dom.values(a) == sorted(first) and dom.size(a) == len(first)
    assert dom.contains(a, value) == (value in first)
    assert dom.overlaps(a, b) == bool(first & second)
    assert dom.is_subset(a, b) == (first <= second)
    for found, expected in (
        (dom.intersect(a, b), first & second),
        (dom.subtract(a, b), first - second),
        (dom.union([a, b]), first | second),
        (dom.without(a, value), first - {value}),
        (dom.at_least(a, value), {x for x in first if x >= value}),
        (dom.at_most(a, value), {x for x in first if x <= value}),
    ):
        assert found == dom.from_values(expected)


@seeded
@given(st.sampled_from([Times, Div, Mod, Pow]), st.sets(numbers, min_size=1), st.sets(numbers, min_size=1))
def test_a_functions_range_holds_every_value(kind, xs, ys):
    bounds = function_range(kind((0, 1)), [dom.from_values(xs), dom.from_values(ys)])
    values = {x * y if kind is Times else apply_partial(kind, x, y) for x in xs for y in ys} - {None}
    assert all(dom.contains(bounds, value) for value in values)


def test_division_truncates_and_the_remainder_follows_the_dividend():
    assert [apply_partial(Div, x, y) for x, y in ((-7, 2), (7, -2), (7, 0))] == [-3, -3, None]
    assert [apply_partial(Mod, x, y) for x, y in ((-7, 2), (7, -2), (7, 0))] == [-1, 1, None]
    assert [apply_partial(Pow, x, y) for x, y in ((0, 0), (2, -1), (-1, -3), (0, -1))] == [1, 0, -1, None]
