"""Division, remainder and power of any sign, from the parts that Chuffed gets right."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fznopt.flatzinc.model import Expr
    from fznopt.solvers.mending.workbench import Workbench

_ENDLESS = float("inf")
_WIDEST_POWER = 1 << 63
_WIDEST_BOUND = 500_000_000
_FEW_POWERS = 1000


def _sign(out: Workbench, item: Expr) -> int:
    """0 if it is open."""
    return 1 if out.low(item) >= 0 else -1 if out.high(item) <= 0 else 0


def _largest(out: Workbench, item: Expr) -> Expr:
    return max(-out.low(item), out.high(item))


def _magnitude(out: Workbench, item: Expr, least: int) -> Expr:
    if out.low(item) >= least:
        return item
    if not out.is_variable(item):
        out.require(abs(item) >= least)
        return max(abs(item), least)
    if sign := _sign(out, item):
        return out.total([(sign, item)], low=least)
    return out.define("int_abs", item, low=least, high=_largest(out, item))


def _with_sign(out: Workbench, magnitude: Expr, operands: list[Expr], result: Expr) -> None:
    """The result has the sign of the operands' product."""
    sign = (-1) ** [_sign(out, item) for item in operands].count(-1)
    tests = [out.test("int_lt_reif", item, 0) for item in operands if not _sign(out, item)]
    if not tests:
        out.equate([(sign, magnitude)], 0, result)
        return
    is_turned = out.test("bool_xor", *tests) if len(tests) > 1 else tests[0]
    factor = out.total([(-2 * sign, out.define("bool2int", is_turned, low=0, high=1))], sign)
    out.post("int_times", factor, magnitude, result)


def _divided_magnitudes(out: Workbench, x: Expr, y: Expr) -> tuple[Expr, Expr, Expr]:
    dividend, divisor = _magnitude(out, x, 0), _magnitude(out, y, 1)
    most = out.high(dividend)
    most = most // max(1, out.low(divisor)) if most < _ENDLESS else most
    return dividend, divisor, out.define("int_div", dividend, divisor, low=0, high=most)


def may_divide_negatives(out: Workbench, x: Expr, y: Expr, z: Expr) -> bool:
    return bool(out.low(x) < 0 or out.low(y) < 1 or out.low(z) < 0)


def quotient(out: Workbench, x: Expr, y: Expr, z: Expr) -> None:
    _with_sign(out, _divided_magnitudes(out, x, y)[2], [x, y], z)


def remainder(out: Workbench, x: Expr, y: Expr, z: Expr) -> None:
    dividend, divisor, times = _divided_magnitudes(out, x, y)
    taken = out.define("int_times", times, divisor, low=0, high=out.high(dividend))
    _with_sign(out, out.total([(1, dividend), (-1, taken)], low=0, high=out.high(divisor) - 1), [x], z)


def _parity(out: Workbench, y: Expr) -> Expr:
    low, high = (end // 2 if abs(end) < _ENDLESS else end for end in (out.low(y), out.high(y)))
    parity = out.integer(0, 1)
    out.equate([(2, out.integer(low, high)), (1, parity)], 0, y)
    return parity


def _with_few_factors(out: Workbench, x: Expr, y: Expr, enough: int) -> tuple[Expr, Expr]:
    """A base and an exponent of the same power. Beyond 0..enough, only the exponent's parity matters."""
    is_odd, exponent = _parity(out, y), y
    if out.high(y) > enough + 1:
        large = out.total([(1, is_odd)], enough)
        exponent = out.choice(out.test("int_lt_reif", enough, y), large, exponent)
    if out.low(y) < 0:
        is_negative = out.test("int_lt_reif", y, 0)
        out.clause([out.test("int_ne_reif", x, 0)], [is_negative])
        is_large = out.test("int_lt_reif", 1, _magnitude(out, x, 0))
        x = out.choice(out.test("bool_and", is_negative, is_large), 0, x)
        exponent = out.choice(is_negative, out.total([(-1, is_odd)], 2), exponent)
    return x, out.total([(1, exponent)], low=0, high=enough + 1)


def power(out: Workbench, x: Expr, y: Expr, z: Expr) -> None:
    """A running product, whose factors are 1 once the exponent is used up."""
    largest = max(1, _largest(out, z))
    enough = (min(largest, _WIDEST_POWER).bit_length() + 1) // 2 * 2  # even, and 2 to that power is too large
    if not out.is_within(y, 0, enough + 1):
        x, y = _with_few_factors(out, x, y, enough)
    product: Expr = 1
    for step in range(1, out.high(y) + 1):
        factor = x if step <= out.low(y) else out.choice(out.test("int_le_reif", step, y), x, 1)
        most = min(largest, max(1, _largest(out, x)) ** step)
        if largest == _ENDLESS and most > _WIDEST_BOUND:
            most = _ENDLESS  # as open as the result, which it never exceeds
        least = 0 if out.low(x) >= 0 else -most
        product = factor if step == 1 else out.define("int_times", product, factor, low=least, high=most)
    out.equate([(1, product)], 0, z)
    _skip_gaps(out, x, y, z)


def _skip_gaps(out: Workbench, x: Expr, y: Expr, z: Expr) -> None:
    """Products tell little about their result, so a search on it would try each number between two powers."""
    pairs = (out.high(x) - out.low(x) + 1) * (out.high(y) + 1)
    if not out.is_variable(z) or _largest(out, z) == _ENDLESS or pairs > _FEW_POWERS:
        return
    bases, exponents = range(out.low(x), out.high(x) + 1), range(max(0, out.low(y)), out.high(y) + 1)
    powers = sorted({-1, 0, 1, *(base**exponent for base in bases for exponent in exponents)})
    for below, above in pairwise(powers):
        if above - below > _FEW_POWERS and out.low(z) <= below and above <= out.high(z):
            out.clause([out.test("int_le_reif", z, below), out.test("int_le_reif", above, z)])
