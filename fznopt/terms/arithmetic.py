"""FlatZinc's sums and integer functions, on constants and on domains."""

from __future__ import annotations

from fznopt.terms import domains as dom
from fznopt.terms.domains import INFINITY, UNBOUNDED, Domain
from fznopt.terms.elements import reachable_items
from fznopt.terms.nodes import (
    Abs,
    Count,
    Div,
    Element,
    Function,
    Max,
    Min,
    Mod,
    Partial,
    Pow,
    Sum,
    Times,
)


def sum_bounds(node: Sum, domains: list[Domain]) -> tuple[int, int]:
    """The least and greatest value of the left side: `linear_bounds`, without a tuple for each term."""
    low = high = 0
    for ref, coefficient in zip(node.args, node.coefficients):
        domain = domains[ref]
        if coefficient > 0:
            low += coefficient * domain[0]
            high += coefficient * domain[-1]
        else:
            low += coefficient * domain[-1]
            high += coefficient * domain[0]
    return low, high


def _quotient(x: int, y: int) -> int:
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def apply_partial(kind: type[Partial], x: int, y: int) -> int | None:
    """None where the function is undefined, or too large for any variable."""
    if kind is not Pow:
        if y == 0:
            return None
        return _quotient(x, y) if kind is Div else x - _quotient(x, y) * y
    if abs(x) == 1:
        return x if y % 2 else 1
    if y < 0:
        return 0 if x else None
    if x and y > 63:
        return None
    power: int = x**y
    return power if abs(power) <= INFINITY else None


def _magnitudes(domain: Domain) -> Domain:
    return (max(domain[0], -domain[-1], 0), max(-domain[0], domain[-1]))


def _power_range(x: Domain, y: Domain) -> Domain:
    if y[0] < 0 or y[-1] > 63:
        return UNBOUNDED
    largest: int = max(1, _magnitudes(x)[1]) ** y[-1]
    return (0 if x[0] >= 0 else -largest, largest)


def _remainder_range(x: Domain, y: Domain) -> Domain:
    largest = _magnitudes(y)[1] - 1
    return (max(min(x[0], 0), -largest), min(max(x[-1], 0), largest)) if largest >= 0 else ()


def _quotient_range(x: Domain, y: Domain) -> Domain:
    divisors = dom.without(y, 0)
    if not divisors:
        return ()
    extremes = (divisors[0], divisors[-1], *dom.at_most(divisors, 0)[-1:], *dom.at_least(divisors, 0)[:1])
    quotients = [_quotient(dividend, divisor) for dividend in (x[0], x[-1]) for divisor in extremes]
    return (min(quotients), max(quotients))


def function_range(node: Function, domains: list[Domain]) -> Domain:
    """A domain that holds every value of the function."""
    args = node.args
    x = domains[args[0]]
    if isinstance(node, Times):
        if args[0] == args[1]:
            return tuple([bound * bound for bound in _magnitudes(x)])
        return dom.product_bounds(x, domains[args[1]])
    if isinstance(node, Max):
        return (max([domains[ref][0] for ref in args]), max([domains[ref][-1] for ref in args]))
    if isinstance(node, Min):
        return (min([domains[ref][0] for ref in args]), min([domains[ref][-1] for ref in args]))
    if isinstance(node, Element):
        return dom.union({domains[ref] for ref in reachable_items(node, domains)})
    if isinstance(node, Abs):
        return _magnitudes(x)
    if isinstance(node, Count):
        sure = sum(domains[ref] == x for ref in args[1:]) if x[0] == x[-1] else 0
        return (sure, sum(dom.overlaps(domains[ref], x) for ref in args[1:]))
    if isinstance(node, Div):
        return _quotient_range(x, domains[args[1]])
    if isinstance(node, Mod):
        return _remainder_range(x, domains[args[1]])
    return _power_range(x, domains[args[1]]) if isinstance(node, Pow) else UNBOUNDED


def only_defines(node: Function, domains: list[Domain]) -> bool:
    """Whether the function restricts nothing but its result: it is total, and any value fits."""
    if isinstance(node, Partial):
        y = domains[node.args[1]]
        if y[0] < 0 or y[-1] > 63 if isinstance(node, Pow) else dom.contains(y, 0):
            return False
    result = domains[node.result]
    return result == UNBOUNDED or dom.is_subset(function_range(node, domains), result)
