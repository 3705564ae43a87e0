"""Sums in the order encoding."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.integers import Unary, new_order, reverse_order
from fznopt.sat.encodings.sum_plans import Plan, Window


class Ladder(NamedTuple):
    """`order[i]` says that the term is at least `values[i]`."""

    values: Sequence[int]
    order: list[int]

    def subtracted_from(self, total: int) -> Ladder:
        return Ladder([total - value for value in reversed(self.values)], reverse_order(self.order))

    @property
    def is_dense(self) -> bool:
        return self.values[-1] - self.values[0] + 1 == len(self.values)


_ZERO = Ladder((0,), [YES])


def scaled(coefficient: int, integer: Unary) -> Ladder:
    """The term, shifted to start at 0."""
    if coefficient > 0:
        low = integer.low
        return Ladder([coefficient * (value - low) for value in integer.values], integer.order())
    high = integer.high
    values = [coefficient * (value - high) for value in reversed(integer.values)]
    return Ladder(values, reverse_order(integer.order()))


def _push_up(cnf: Cnf, first: Ladder, second: Ladder, out: Ladder, guard: int, saturate: bool) -> None:
    """`guard` implies out >= first + second. With `saturate`, out's last value stands for any greater."""
    if len(first.values) > len(second.values):
        first, second = second, first
    values, (targets, order) = second.values, out
    below = [-literal for literal in second.order]
    bottom, top = targets[0], targets[-1]
    dense = second.is_dense and out.is_dense
    unless = [] if guard == YES else [-guard]
    for value, literal in zip(*first):
        head = unless if literal == YES else [*unless, -literal]
        start, stop = bisect_right(values, bottom - value), bisect_right(values, top - value)
        if start < stop:
            if dense:
                offset = values[start] + value - bottom
                rows = [[*head, x, y] for x, y in zip(below[start:stop], order[offset:])]
            else:
                # Of the values that reach the same rung, the least says it all.
                reached = {bisect_left(targets, value + values[j]): j for j in range(stop - 1, start - 1, -1)}
                rows = [[*head, below[j], order[rung]] for rung, j in reversed(reached.items())]
            if start == 0:
                del rows[0][-2]
            cnf.extend(rows)
        if stop < len(values) and not (saturate and stop and values[stop - 1] + value == top):
            cnf.add([*head, below[stop], order[-1] if saturate else NO])
            if stop == 0:
                return


def _negated(*ladders: Ladder) -> list[Ladder]:
    return [ladder.subtracted_from(0) for ladder in ladders]


class SumTree:
    """The partial sums of one constraint. `at_most` needs `upward` clauses, and `at_least` `downward` ones.

    A side that is `firm` always holds, so the partial sums leave out the values that would break it.
    """

    def __init__(
        self,
        cnf: Cnf,
        terms: list[Ladder],
        plan: Plan,
        window: Window,
        *,
        upward: bool,
        downward: bool,
        firm_top: bool,
        firm_bottom: bool,
    ) -> None:
        self.cnf = cnf
        parts = terms[:]
        spans = [term.values[-1] for term in terms]
        for i, j in plan.merges:
            first, second = parts[i], parts[j]
            spans.append(spans[i] + spans[j])
            floor, ceiling = window.limits(spans[-1])
            sums = _sums(first, second)
            values = list(sums[bisect_right(sums, floor) : bisect_left(sums, ceiling)])
            if sums[0] <= floor and not firm_bottom:
                values.insert(0, floor)
            if sums[-1] >= ceiling and not firm_top:
                values.append(ceiling)
            if not values:
                cnf.add([])
                values = [0]
            out = Ladder(values, new_order(cnf, len(values)))
            if upward:
                _push_up(cnf, first, second, out, YES, not firm_top)
            if downward:
                first, second, flipped = _negated(first, second, out)
                _push_up(cnf, first, second, flipped, YES, not firm_bottom)
            parts.append(out)
        self._roots = [_ZERO] * (3 - len(plan.roots)) + [parts[i] for i in plan.roots]

    def at_most(self, total: int, guard: int) -> None:
        self._bound(self._roots, total, guard)

    def at_least(self, total: int, guard: int) -> None:
        if guard != NO:
            self._bound(_negated(*self._roots), -total, guard)

    def _bound(self, roots: list[Ladder], total: int, guard: int) -> None:
        if guard != NO:
            _push_up(self.cnf, roots[0], roots[1], roots[2].subtracted_from(total), guard, False)


def _sums(first: Ladder, second: Ladder) -> Sequence[int]:
    if first.is_dense and second.is_dense:
        return range(first.values[0] + second.values[0], first.values[-1] + second.values[-1] + 1)
    return sorted({x + y for x in first.values for y in second.values})
