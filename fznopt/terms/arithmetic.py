"""FlatZinc's integer functions, on constants and on domains."""

from __future__ import annotations

from fznopt.terms import domains as dom
from fznopt.terms.domains import INFINITY, UNBOUNDED, Domain
from fznopt.terms.elements import reachable_items
from fznopt.terms.nodes import ABS, COUNT, DIV, ELEMENT, MAX, MIN, MOD, POW, TIMES, Node


def _quotient(x: int, y: int) -> int:
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def apply_partial(kind: int, x: int, y: int) -> int | None:
    """DIV, MOD or POW; None where it is undefined or too large for any variable."""
    if kind in (DIV, MOD):
        if y == 0:
            return None
        return _quotient(x, y) if kind == DIV else x - _quotient(x, y) * y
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


def function_range(node: Node, domains: list[Domain]) -> Domain:
    """A domain that holds every value of a function node, TIMES to COUNT."""
    kind, args = node.kind, node.args
    x = domains[args[0]]
    if kind == TIMES:
        if args[0] == args[1]:
            return tuple([bound * bound for bound in _magnitudes(x)])
        return dom.product_bounds(x, domains[args[1]])
    if kind == ABS:
        return _magnitudes(x)
    if kind in (MIN, MAX):
        pick = min if kind == MIN else max
        return (pick([domains[ref][0] for ref in args]), pick([domains[ref][-1] for ref in args]))
    if kind == ELEMENT:
        return dom.union({domains[ref] for ref in reachable_items(node, domains)})
    if kind == COUNT:
        sure = sum(domains[ref] == x for ref in args[1:]) if x[0] == x[-1] else 0
        return (sure, sum(dom.overlaps(domains[ref], x) for ref in args[1:]))
    y = domains[args[1]]
    if kind == POW:
        if y[0] < 0 or y[-1] > 63:
            return UNBOUNDED
        largest: int = max(1, _magnitudes(x)[1]) ** y[-1]
        return (0 if x[0] >= 0 else -largest, largest)
    divisors = dom.without(y, 0)
    if not divisors:
        return ()
    if kind == MOD:
        largest = _magnitudes(y)[1] - 1
        return (max(min(x[0], 0), -largest), min(max(x[-1], 0), largest))
    extremes = (divisors[0], divisors[-1], *dom.at_most(divisors, 0)[-1:], *dom.at_least(divisors, 0)[:1])
    quotients = [_quotient(dividend, divisor) for dividend in (x[0], x[-1]) for divisor in extremes]
    return (min(quotients), max(quotients))


def only_defines(node: Node, domains: list[Domain]) -> bool:
    """Whether a function node restricts nothing but its result: it is total, and any value fits."""
    if node.kind in (DIV, MOD) and dom.contains(domains[node.args[1]], 0):
        return False
    if node.kind == POW and (domains[node.args[1]][0] < 0 or domains[node.args[1]][-1] > 63):
        return False
    result = domains[node.result]
    return result == UNBOUNDED or dom.is_subset(function_range(node, domains), result)
