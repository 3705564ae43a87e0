"""Integer functions: tabulated where the domains are small, and by arithmetic where they are not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from operator import mul

from fznopt.sat.clauses import YES
from fznopt.sat.encodings.adders import compare_weighted
from fznopt.sat.encodings.integers import Integer, Unary, new_integer
from fznopt.sat.encodings.linear import DIRECT_LIMIT, Terms, at_most, equal, linear
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import apply_partial
from fznopt.terms.domains import magnitude
from fznopt.terms.nodes import (
    Div,
    Partial,
)

# A table propagates less for its size than a sum's clauses do, so it gets a smaller share of the budget.
TABLE_SHARE = 8


def tabulate(function: Callable[[int, int], int | None], x: Unary, y: Unary, z: Unary) -> None:
    """z = function(x, y) in direct literals, with the supports that each value of z has in x and in y."""
    cnf = z.cnf
    supports: dict[int, tuple[dict[int, None], dict[int, None]]] = {value: ({}, {}) for value in z.values}
    results = z.direct()
    for a, left in x.direct().items():
        for b, right in [(a, left)] if x is y else y.direct().items():
            value = function(a, b)
            if value in results:
                cnf.add([-left, results[value]] if x is y else [-left, -right, results[value]])
                supports[value][0][left] = supports[value][1][right] = None
            else:
                cnf.add([-left, -right])
    for value, (lefts, rights) in supports.items():
        if len(lefts) < x.size:
            cnf.add([-results[value], *lefts])
        if len(rights) < y.size and x is not y:
            cnf.add([-results[value], *rights])


def tabulate_if_small(function: Callable[[int, int], int | None], x: Integer, y: Integer, z: Integer) -> bool:
    if not (isinstance(x, Unary) and isinstance(y, Unary) and isinstance(z, Unary)):
        return False
    if x is not y and min(x.size, y.size) > 1 and x.size * y.size * TABLE_SHARE > z.cnf.style.clauses:
        return False
    tabulate(function, x, y, z)
    return True


def tabulate_equation(terms: Terms, rhs: int) -> None:
    """Of three terms, for the sake of its propagation."""
    (a, x), (b, y), (c, z) = sorted(terms, key=lambda term: term[1].size)

    def third(u: int, v: int) -> int | None:
        quotient, remainder = divmod(rhs - a * u - b * v, c)
        return None if remainder else quotient

    tabulate_if_small(third, x, y, z)


def times(x: Integer, y: Integer, z: Integer) -> None:
    cnf = z.cnf
    if x.size > y.size:
        x, y = y, x
    if x.size <= 2:
        for value in dom.values(x.domain):
            linear(cnf, ((value, y), (-1, z)), 0, True, x.eq(value))
        if x.domain == dom.BOOLEAN and y.low >= 0 and isinstance(y, Unary) and isinstance(z, Unary):
            at_most(cnf, ((1, z), (-1, y)), 0)
    elif not tabulate_if_small(mul, x, y, z):
        (x_base, xs), (y_base, ys), (z_base, zs) = x.digits(), y.digits(), z.digits()
        terms = [(-weight, bit) for weight, bit in zs]
        terms += [(weight * y_base, bit) for weight, bit in xs]
        terms += [(weight * x_base, bit) for weight, bit in ys]
        for i, (a, left) in enumerate(xs):
            if x is y:
                terms.append((a * a, left))
                terms += [(2 * a * b, cnf.all_of([left, right])) for b, right in xs[:i]]
            else:
                terms += [(a * b, cnf.all_of([left, right])) for b, right in ys]
        compare_weighted(cnf, terms, z_base - x_base * y_base, True)


def _product(x: Integer, y: Integer, limit: int | None = None) -> Integer:
    low, high = dom.product_bounds(x.domain, y.domain)
    if limit is not None:
        low, high = min(max(low, -limit), limit), max(min(high, limit), -limit)
    product = new_integer(x.cnf, (low, high))
    times(x, y, product)
    return product


def absolute(x: Integer, z: Integer) -> None:
    if x.size <= DIRECT_LIMIT and tabulate_if_small(lambda value, _: abs(value), x, x, z):
        return
    for sign, case in ((1, x.ge(0)), (-1, -x.ge(0))):
        linear(z.cnf, ((sign, x), (-1, z)), 0, True, case)
        if isinstance(x, Unary) and isinstance(z, Unary):
            at_most(z.cnf, ((sign, x), (-1, z)), 0)


def _absolute_of(x: Integer) -> Integer:
    if x.low >= 0:
        return x
    result = new_integer(x.cnf, (0, magnitude(x.domain)))
    absolute(x, result)
    return result


def divide(kind: type[Partial], x: Integer, y: Integer, z: Integer) -> None:
    """From x = quotient * y + remainder."""
    if tabulate_if_small(partial(apply_partial, kind), x, y, z):
        return
    cnf, reach = z.cnf, magnitude(x.domain)
    cnf.add([-y.eq(0)])
    if kind is Div:
        spare = max(magnitude(y.domain) - 1, 0)
        quotient, remainder = z, new_integer(cnf, (max(min(x.low, 0), -spare), min(max(x.high, 0), spare)))
    else:
        most = reach // max(y.low, -y.high, 1)
        quotient, remainder = new_integer(cnf, (0 if min(x.low, y.low) >= 0 else -most, most)), z
    whole = (y.low, quotient) if y.size == 1 else (1, _product(quotient, y, reach))
    linear(cnf, (whole, (1, remainder), (-1, x)), 0, True)
    at_most(cnf, ((1, _absolute_of(remainder)), (-1, _absolute_of(y))), -1)
    cnf.add([-x.ge(0), remainder.ge(0)])
    cnf.add([-x.le(0), remainder.le(0)])


def extremum(sign: int, operands: Sequence[Integer], z: Integer, covers: bool, attained: bool) -> None:
    """The maximum (sign 1) or minimum (-1): z `covers` every operand, and is `attained` by one."""
    cnf = z.cnf
    if covers:
        for x in operands:
            at_most(cnf, ((sign, x), (-sign, z)), 0)
    if not attained:
        return
    if isinstance(z, Unary) and all(isinstance(x, Unary) for x in operands):
        reaches = Unary.ge if sign > 0 else Unary.le
        everyone = [x for x in operands if isinstance(x, Unary)]
        for value in z.values:
            cnf.add([-reaches(z, value), *[reaches(x, value) for x in everyone]])
        return
    choices = cnf.fresh(len(operands)) if len(operands) > 1 else [YES]
    cnf.add(choices[:])
    for x, chosen in zip(operands, choices):
        if covers:
            equal(x, z, chosen)
        else:
            at_most(cnf, ((sign, z), (-sign, x)), 0, chosen)
