"""Linear constraints: picks the encoding that suits each one.

Conditions throughout the package take two literals: `holds` implies the condition and `fails` implies
its negation. The defaults impose it, and NO leaves a direction out.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.adders import compare_weighted
from fznopt.sat.encodings.integers import Integer, Unary
from fznopt.sat.encodings.ladders import SumTree, scaled
from fznopt.sat.encodings.sum_plans import Extent, Window, is_affordable, plan_sum

Terms = Sequence[tuple[int, Integer]]

DIRECT_LIMIT = 64  # up to this many values, equality is said value by value


def at_most(cnf: Cnf, terms: Terms, rhs: int, holds: int = YES, fails: int = NO) -> None:
    linear(cnf, terms, rhs, False, holds, fails)


def equal(x: Integer, y: Integer, holds: int = YES, fails: int = NO) -> None:
    linear(x.cnf, ((1, x), (-1, y)), 0, True, holds, fails)


def term_literal(coefficient: int, x: Integer, rhs: int, equality: bool) -> int:
    if equality:
        return NO if rhs % coefficient else x.eq(rhs // coefficient)
    return x.le(rhs // coefficient) if coefficient > 0 else x.ge(-(rhs // -coefficient))


def linear(cnf: Cnf, terms: Terms, rhs: int, equality: bool, holds: int = YES, fails: int = NO) -> None:
    """The sum equals `rhs`, or is at most `rhs`."""
    free = []
    low = high = 0
    unary = True
    for term in terms:
        coefficient, x = term
        if x.size == 1 or not coefficient:
            rhs -= coefficient * x.low
            continue
        free.append(term)
        unary = unary and isinstance(x, Unary)
        low += coefficient * (x.low if coefficient > 0 else x.high)
        high += coefficient * (x.high if coefficient > 0 else x.low)
    if rhs < low or (equality and rhs > high):
        cnf.add([-holds])
    elif not free or (rhs >= high and not equality):
        cnf.add([-fails])
    elif len(free) == 1:
        cnf.tie(term_literal(*free[0], rhs, equality), holds, fails)
    elif len(free) == 2 and _pair(cnf, free, rhs, equality, holds, fails):
        return
    elif not (
        unary and _in_order(cnf, cast("list[tuple[int, Unary]]", free), rhs - low, equality, holds, fails)
    ):
        weighted = []
        for coefficient, x in free:
            base, digits = x.digits()
            rhs -= coefficient * base
            weighted += [(coefficient * weight, bit) for weight, bit in digits]
        compare_weighted(cnf, weighted, rhs, equality, holds, fails)


def _pair(cnf: Cnf, terms: Terms, rhs: int, equality: bool, holds: int, fails: int) -> bool:
    """Two terms, case by case on the values of the smaller. False if that would be a poor encoding."""
    (a, x), (b, y) = terms if terms[0][1].size <= terms[1][1].size else terms[::-1]
    if not isinstance(x, Unary):
        return False
    if isinstance(y, Unary):
        if not equality or (holds != NO and y.size > DIRECT_LIMIT):
            return False
    elif x.size > 2:
        return False
    for value, case in x.direct().items():
        outcome = term_literal(b, y, rhs - a * value, equality)
        if holds != NO:
            cnf.add([-holds, -case, outcome])
        if fails != NO:
            cnf.add([-fails, -case, -outcome])
    if holds != NO and isinstance(y, Unary) and y.size > 2:
        for value, case in y.direct().items():
            cnf.add([-holds, -case, term_literal(a, x, rhs - b * value, True)])
    return True


def _simple_count(cnf: Cnf, literals: list[int], total: int, equality: bool, holds: int, fails: int) -> bool:
    """None, one, all but one or all of the literals, which need no counter. False for any other count."""
    count = len(literals)
    if total == 0:
        cnf.disjunction(literals, fails, holds)
    elif total == (count if equality else count - 1):
        guards = (fails, holds) if equality else (holds, fails)
        cnf.disjunction([-literal for literal in literals], *guards)
    elif holds == YES and fails == NO and total in (1, count - 1):
        few = literals if total == 1 else [-literal for literal in literals]
        cnf.at_most_one(few)
        if equality:
            cnf.add(few)
    else:
        return False
    return True


def _in_order(
    cnf: Cnf, terms: list[tuple[int, Unary]], total: int, equality: bool, holds: int, fails: int
) -> bool:
    """`total` counts from the least value of the sum. False if the order encoding would be too large."""
    extents = tuple([extent(coefficient, x.low, x.high, x.size) for coefficient, x in terms])
    span, size, _ = extents[0]
    if size == 2 and extents.count(extents[0]) == len(extents) and not (equality and total % span):
        literals = [x.order()[1] if coefficient > 0 else -x.order()[1] for coefficient, x in terms]
        if _simple_count(cnf, literals, total // span, equality, holds, fails):
            return True
    window = window_of(extents, total, equality)
    plan = plan_sum(extents, window)
    if not is_affordable(plan, extents, cnf.style):
        return False
    tree = SumTree(
        cnf,
        [scaled(coefficient, x) for coefficient, x in terms],
        plan,
        window,
        upward=equality or holds != NO,
        downward=equality or fails != NO,
        firm_top=holds == YES,
        firm_bottom=equality and holds == YES,
    )
    tree.at_most(total, holds)
    if not equality:
        tree.at_least(total + 1, fails)
        return True
    tree.at_least(total, holds)
    if fails != NO:
        under, over = cnf.fresh(2)
        cnf.add([-fails, under, over])
        tree.at_most(total - 1, under)
        tree.at_least(total + 1, over)
    return True


def extent(coefficient: int, low: int, high: int, size: int) -> Extent:
    span = abs(coefficient) * (high - low)
    return Extent(span, size, span if size == 2 else abs(coefficient))


def window_of(extents: tuple[Extent, ...], total: int, equality: bool) -> Window:
    return Window(total if equality else total + 1, total, sum([part.span for part in extents]))
