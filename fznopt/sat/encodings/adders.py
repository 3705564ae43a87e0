"""Sums in binary: each side of a comparison goes through a network of adders."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from itertools import zip_longest

from fznopt.sat.clauses import NO, YES, Cnf


def _full_adder(cnf: Cnf, a: int, b: int, c: int) -> tuple[int, int]:
    """The sum bit and the carry. Only `a` may be constant."""
    if a == YES:
        return -cnf.xor(b, c), cnf.any_of([b, c])
    odd, carry = cnf.fresh(2)
    for x, y, z, s, k in ((a, b, c, odd, carry), (-a, -b, -c, -odd, -carry)):
        cnf.extend(
            (
                [x, y, z, -s],
                [x, -y, -z, -s],
                [-x, y, -z, -s],
                [-x, -y, z, -s],
                [x, y, -k],
                [x, z, -k],
                [y, z, -k],
            )
        )
    return odd, carry


def _total(cnf: Cnf, constant: int, terms: list[tuple[int, int]]) -> list[int]:
    """The bits of a sum with positive weights."""
    width = (constant + sum([weight for weight, _ in terms])).bit_length()
    columns: list[deque[int]] = [deque() for _ in range(width + 1)]
    for weight, literal in [(constant, YES), *terms]:
        while weight:
            columns[(weight & -weight).bit_length() - 1].append(literal)
            weight &= weight - 1
    bits = []
    for column, following in zip(columns, columns[1:]):
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            if column:
                odd, carry = _full_adder(cnf, a, b, column.popleft())
            else:
                odd, carry = cnf.xor(a, b), cnf.all_of([a, b])
            column.append(odd)
            following.append(carry)
        bits.append(column[0] if column else NO)
    return bits


def _not_above(cnf: Cnf, pairs: list[tuple[int, int]], strict: bool, guard: int) -> None:
    """From the top bit down: `guard` says that the comparison is still undecided and must hold."""
    for place in range(len(pairs) - 1, -1, -1):
        left, right = pairs[place]
        if guard == NO or (left == NO and right == YES):
            return
        if left != right:
            rest = cnf.new() if place else NO if strict else YES
            cnf.add([-guard, -left, right])
            cnf.add([-guard, -left, rest])
            cnf.add([-guard, right, rest])
            guard = rest
    if strict and (not pairs or pairs[0][0] == pairs[0][1]):
        cnf.add([-guard])


def compare_weighted(
    cnf: Cnf, terms: Iterable[tuple[int, int]], rhs: int, equality: bool, holds: int = YES, fails: int = NO
) -> None:
    """`holds` implies that the true literals' weights add up to `rhs` (or less); `fails` the opposite."""
    positive, negative = [], []
    for weight, literal in terms:
        if literal == YES:
            rhs -= weight
        elif literal != NO and weight > 0:
            positive.append((weight, literal))
        elif literal != NO and weight < 0:
            negative.append((-weight, literal))
    sides = _total(cnf, max(-rhs, 0), positive), _total(cnf, max(rhs, 0), negative)
    pairs = list(zip_longest(*sides, fillvalue=NO))
    if not equality:
        _not_above(cnf, pairs, False, holds)
        _not_above(cnf, [(right, left) for left, right in pairs], True, fails)
        return
    for left, right in pairs:
        cnf.differ(left, -right, holds)
    if fails != NO:
        cnf.add([-fails, *[cnf.xor(left, right) for left, right in pairs]])
