"""The decompositions of the set builtins. A condition returns the literal that says whether it holds."""

from __future__ import annotations

from fznopt.flatzinc.model import Expr
from fznopt.kinds.parts import Parts
from fznopt.terms import domains as dom
from fznopt.terms.nodes import FALSE, And, Element, Or, Refs, Xor
from fznopt.terms.refs import negation


def _aligned(parts: Parts, *sets: Expr) -> list[Refs]:
    """For each value of any of the sets, in rising order, its literal in each."""
    members = [parts.members(each) for each in sets]
    values = sorted({value for each in members for value in each})
    return [tuple([each.get(value, FALSE) for each in members]) for value in values]


def contains(parts: Parts, x: int, container: Expr) -> int:
    members, domain = parts.members(container), parts.domain(x)
    if domain[0] == domain[-1]:
        return members.get(domain[0], FALSE)
    holds = parts.problem.new_literal()
    parts.clause(negation(holds), parts.is_in(x, dom.from_values(members)))
    for value, inside in members.items():
        elsewhere = negation(parts.has_value(x, value))
        parts.clause(elsewhere, negation(holds), inside)
        parts.clause(elsewhere, holds, negation(inside))
    return holds


def size(parts: Parts, counted: Expr, total: int) -> None:
    parts.add_up(list(parts.members(counted).values()), total)


def differ(parts: Parts, first: Expr, second: Expr) -> int:
    return parts.any_of([parts.define(Xor(pair)) for pair in _aligned(parts, first, second)])


def subset(parts: Parts, inner: Expr, outer: Expr) -> int:
    return parts.all_of([parts.any_of((negation(a), b)) for a, b in _aligned(parts, inner, outer)])


def before(parts: Parts, first: Expr, second: Expr) -> int:
    """In the order of the sorted lists of members. Worked out from the greatest value down."""
    outcome = first_goes_on = second_goes_on = FALSE
    for a, b in reversed(_aligned(parts, first, second)):
        cases = ((a, b, outcome), (a, b ^ 1, second_goes_on), (a ^ 1, b, first_goes_on ^ 1))
        outcome = parts.any_of([parts.all_of(case) for case in (*cases, (a ^ 1, b ^ 1, outcome))])
        first_goes_on, second_goes_on = parts.any_of((a, first_goes_on)), parts.any_of((b, second_goes_on))
    return outcome


def operate(kind: type[Or | And | Xor], sign: int, parts: Parts, *sets: Expr) -> None:
    """The second operand is complemented if the sign is 1."""
    for a, b, result in _aligned(parts, *sets):
        parts.add(kind((a, b ^ sign), result))


def element(parts: Parts, index: int, items: list[Expr], result: Expr) -> None:
    parts.restrict((index,), 1, len(items))
    for literals in _aligned(parts, *items, result):
        parts.add(Element((index, *literals[:-1]), ((1, len(items)),), literals[-1]))
