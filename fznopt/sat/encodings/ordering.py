"""Constraints on the order of items."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.functions import extremum
from fznopt.sat.encodings.integers import Integer, constant, indicator, new_integer
from fznopt.sat.encodings.linear import at_most, equal


def lex(cnf: Cnf, left: Sequence[Integer], right: Sequence[Integer], strict: bool) -> None:
    """Each place decides, or passes the duty on to the next."""
    duties = [YES, *cnf.fresh(len(left) - 1), NO if strict else YES]
    for x, y, duty, passed in zip(left, right, duties, duties[1:]):
        at_most(cnf, ((1, x), (-1, y), (-1, indicator(cnf, passed))), -1, duty)


def monotone(sign: int, cnf: Cnf, items: Sequence[Integer]) -> None:
    for x, y in pairwise(items):
        at_most(cnf, ((sign, x), (-sign, y)), 0)


def all_equal(_cnf: Cnf, items: Sequence[Integer]) -> None:
    for x, y in pairwise(items):
        equal(x, y)


def precede(cnf: Cnf, items: Sequence[Integer], first: int, second: int) -> None:
    seen = NO
    for x in items:
        cnf.add([-x.eq(second), seen])
        seen = cnf.any_of([seen, x.eq(first)])


def precede_chain(cnf: Cnf, items: Sequence[Integer]) -> None:
    """No item is more than one above the greatest before it, which starts as 0."""
    greatest: Integer = constant(cnf, 0)
    for x in items:
        at_most(cnf, ((1, x), (-1, greatest)), 1)
        before = greatest
        greatest = new_integer(cnf, (0, max(before.high, min(x.high, before.high + 1))))
        extremum(1, (before, x), greatest, covers=False, attained=True)


def best_place(sign: int, cnf: Cnf, items: Sequence[Integer], base: int, place: Integer) -> None:
    """The first place of the greatest (sign 1) or least (-1) item."""
    if not items:
        cnf.add([])
        return
    place.confine((base, base + len(items) - 1))
    best = new_integer(cnf, (min(x.low for x in items), max(x.high for x in items)))
    extremum(sign, items, best, covers=True, attained=False)
    for i, x in enumerate(items, base):
        at_most(cnf, ((sign, best), (-sign, x)), 0, place.eq(i), place.ge(i + 1))
