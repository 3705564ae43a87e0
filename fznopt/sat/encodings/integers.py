"""Integers as literals: order and direct literals for small domains, bits for large ones.

Every kind answers `ge`, `eq` and `digits`, and makes the literals only when they are first asked for.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby, pairwise

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.outputs import Weighted


class Integer(ABC):
    __slots__ = ("cnf", "domain", "low", "high", "size", "_bits")

    def __init__(self, cnf: Cnf, domain: Domain) -> None:
        self.cnf = cnf
        self.domain = domain
        self.low, self.high = domain[0], domain[-1]
        self.size = dom.size(domain)
        self._bits: list[int] | None = None

    @abstractmethod
    def ge(self, value: int) -> int: ...

    @abstractmethod
    def eq(self, value: int) -> int: ...

    @abstractmethod
    def _make_bits(self) -> list[int]: ...

    def le(self, value: int) -> int:
        return -self.ge(value + 1)

    @property
    def base(self) -> int:
        """What the bits count from: an even number, chosen so that equal integers have equal low bits."""
        return 0 if self.low >= 0 else -1 << max(1, max(-self.low - 1, self.high).bit_length())

    def bits(self) -> list[int]:
        """The integer less its base, least significant bit first."""
        if self._bits is None:
            self._bits = self._make_bits()
        return self._bits

    def digits(self) -> Weighted:
        return self.base, [(1 << place, bit) for place, bit in enumerate(self.bits()) if bit != NO]

    def reading(self) -> Weighted:
        """The value in terms of the integer's own literals."""
        return self.digits()

    def exclude(self, ranges: Domain, guard: int = YES) -> None:
        for low, high in zip(ranges[::2], ranges[1::2]):
            if low == high:
                self.cnf.add([-guard, -self.eq(low)])
            else:
                self.cnf.add([-guard, -self.ge(low), self.ge(high + 1)])

    def confine(self, allowed: Domain, guard: int = YES) -> None:
        self.exclude(dom.subtract(self.domain, allowed), guard)


class Unary(Integer):
    """The ladder encoding: `order()[i]` says that the integer is at least `values[i]`."""

    __slots__ = ("values", "_order", "_direct")

    def __init__(self, cnf: Cnf, domain: Domain, order: list[int] | None = None) -> None:
        super().__init__(cnf, domain)
        self.values: Sequence[int] = (
            range(self.low, self.high + 1) if len(domain) == 2 else dom.values(domain)
        )
        self._order = order
        self._direct: dict[int, int] = {}

    def order(self) -> list[int]:
        if self._order is None:
            self._order = self._make_order()
        return self._order

    def _make_order(self) -> list[int]:
        return new_order(self.cnf, self.size)

    def ge(self, value: int) -> int:
        if value <= self.low:
            return YES
        return NO if value > self.high else self.order()[bisect_left(self.values, value)]

    def eq(self, value: int) -> int:
        literal = self._direct.get(value)
        if literal is None:
            if not dom.contains(self.domain, value):
                return NO
            literal = self._direct[value] = self._make_direct(bisect_left(self.values, value))
        return literal

    def _make_direct(self, place: int) -> int:
        order = self.order()
        return self.cnf.all_of([order[place], -order[place + 1] if place + 1 < self.size else YES])

    def direct(self) -> dict[int, int]:
        """Each value with its literal. Not to be changed."""
        if len(self._direct) < self.size:
            self._direct = {value: self.eq(value) for value in self.values}
        return self._direct

    def _make_bits(self) -> list[int]:
        order, base, bits = [*self.order(), NO], self.base, []
        for place in range((self.high - base).bit_length()):
            pattern = [(value - base) >> place & 1 for value in self.values]
            starts = [next(run) for _, run in groupby(range(self.size), pattern.__getitem__)]
            if len(starts) <= 2:
                bits.append(order[starts[-1]] if pattern[-1] else -order[starts[-1]])
                continue
            bit = self.cnf.new()
            bits.append(bit)
            for start, stop in pairwise([*starts, self.size]):
                self.cnf.add([-order[start], order[stop], bit if pattern[start] else -bit])
        return bits

    def reading(self) -> Weighted:
        steps = [after - before for before, after in pairwise(self.values)]
        return self.low, list(zip(steps, self.order()[1:]))


class Mirror(Unary):
    """Shares another integer's literals: their values pair off, in the same or the opposite order."""

    __slots__ = ("_source", "_flipped")

    def __init__(self, source: Unary, domain: Domain, flipped: bool) -> None:
        super().__init__(source.cnf, domain)
        self._source, self._flipped = source, flipped

    def _make_order(self) -> list[int]:
        return reverse_order(self._source.order()) if self._flipped else self._source.order()

    def _make_direct(self, place: int) -> int:
        return self._source.eq(self._source.values[~place if self._flipped else place])


class Binary(Integer):
    __slots__ = ("_at_least", "_equal")

    def __init__(self, cnf: Cnf, domain: Domain) -> None:
        super().__init__(cnf, domain)
        self._at_least: dict[int, int] = {}
        self._equal: dict[int, int] = {}

    def _make_bits(self) -> list[int]:
        cnf, low, high = self.cnf, self.low - self.base, self.high - self.base
        free = (low ^ high).bit_length()
        bits = cnf.fresh(free) + [YES if high >> i & 1 else NO for i in range(free, high.bit_length())]
        first = self.low - low % (1 << free)
        self._rule_out(bits, dom.subtract((first, first + (1 << free) - 1), self.domain), YES)
        return bits

    def exclude(self, ranges: Domain, guard: int = YES) -> None:
        if ranges and guard != NO:
            self._rule_out(self.bits(), dom.intersect(ranges, (self.low, self.high)), guard)

    def _rule_out(self, bits: list[int], ranges: Domain, guard: int) -> None:
        """One clause for each block of values that share their high bits."""
        base = self.base
        for low, high in zip(ranges[::2], ranges[1::2]):
            start, stop = low - base, high - base + 1
            while start < stop:
                width = (stop - start).bit_length() - 1
                if start:
                    width = min(width, (start & -start).bit_length() - 1)
                differing = [-bits[i] if start >> i & 1 else bits[i] for i in range(width, len(bits))]
                self.cnf.add([-guard, *differing])
                start += 1 << width

    def ge(self, value: int) -> int:
        if not self.low < value <= self.high:
            return YES if value <= self.low else NO
        bits = self.bits()
        if value not in self._at_least:
            gate, pattern = YES, value - self.base
            for is_set, places in groupby(range(len(bits)), lambda place: pattern >> place & 1):
                inputs = [gate, *[bits[place] for place in places]]
                gate = self.cnf.all_of(inputs) if is_set else self.cnf.any_of(inputs)
            self._at_least[value] = gate
        return self._at_least[value]

    def eq(self, value: int) -> int:
        if not dom.contains(self.domain, value):
            return NO
        if value not in self._equal:
            pattern = value - self.base
            signed = [bit if pattern >> place & 1 else -bit for place, bit in enumerate(self.bits())]
            self._equal[value] = self.cnf.all_of(signed)
        return self._equal[value]


def new_order(cnf: Cnf, size: int) -> list[int]:
    rungs = cnf.fresh(size - 1)
    cnf.extend([[lower, -higher] for lower, higher in pairwise(rungs)])
    return [YES, *rungs]


def reverse_order(order: list[int]) -> list[int]:
    """The order literals of the negated integer."""
    return [YES, *[-literal for literal in order[:0:-1]]]


def new_integer(cnf: Cnf, domain: Domain) -> Integer:
    return Unary(cnf, domain) if dom.size(domain) <= cnf.style.values else Binary(cnf, domain)


def constant(cnf: Cnf, value: int) -> Unary:
    return Unary(cnf, (value, value), [YES])


def indicator(cnf: Cnf, literal: int) -> Unary:
    """1 where the literal is true, else 0."""
    if abs(literal) == YES:
        return constant(cnf, int(literal == YES))
    return Unary(cnf, dom.BOOLEAN, [YES, literal])
