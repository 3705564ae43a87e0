"""Planning a sum as a tree of order-encoded partial sums, from the sizes of its terms alone."""

from __future__ import annotations

from functools import lru_cache
from heapq import heapify, heappop, heappush
from math import gcd
from typing import NamedTuple

from fznopt.sat.clauses import Style

ADDER_CLAUSES = 14


class Extent(NamedTuple):
    """A term or partial sum, shifted to start at 0."""

    span: int
    size: int
    step: int  # divides every value


class Window(NamedTuple):
    """Totals below `low` need not be told apart, nor those above `high`. The greatest total is `span`."""

    low: int
    high: int
    span: int

    def limits(self, span: int) -> tuple[int, int]:
        """The values of a partial sum at and beyond which the outcome is settled."""
        return self.low - 1 - (self.span - span), self.high + 1


class Plan(NamedTuple):
    """Each merge names two parts and appends their sum to the parts. Three or fewer stay unmerged."""

    merges: tuple[tuple[int, int], ...]
    roots: tuple[int, ...]
    clauses: int  # for one direction


def _plan(extents: tuple[Extent, ...], window: Window, chained: bool) -> Plan:
    parts = list(extents)
    # Equal steps side by side keep partial sums small; a chain takes the large ones first, as a BDD does.
    ranked = sorted(range(len(parts)), key=lambda i: -parts[i].step)
    queue = [(parts[i].size if not chained else 0, rank, i) for rank, i in enumerate(ranked)]
    if chained:
        widest = max(range(len(queue)), key=lambda rank: parts[ranked[rank]].size)
        if parts[ranked[widest]].size > 2:
            queue[widest] = (1, widest, ranked[widest])
    heapify(queue)
    merges = []
    clauses = 0
    while len(queue) > 3:
        pair = heappop(queue)[2], heappop(queue)[2]
        first, second = parts[pair[0]], parts[pair[1]]
        span, step = first.span + second.span, gcd(first.step, second.step)
        floor, ceiling = window.limits(span)
        size = min(first.size * second.size, (min(ceiling, span) - max(floor, 0) + step - 1) // step + 1)
        clauses += first.size * second.size + size - 3
        heappush(queue, (-1 if chained else size, len(parts), len(parts)))
        parts.append(Extent(span, size, step))
        merges.append(pair)
    roots = sorted([entry[2] for entry in queue], key=lambda i: parts[i].size)
    clauses += parts[roots[0]].size * (parts[roots[1]].size if len(roots) == 3 else 1)
    return Plan(tuple(merges), tuple(roots), clauses)


@lru_cache(maxsize=1024)
def plan_sum(extents: tuple[Extent, ...], window: Window) -> Plan:
    """A balanced tree, unless a chain is much smaller, as it is with many different coefficients."""
    tree = _plan(extents, window, False)
    if tree.clauses <= 50 * len(extents) or not tree.merges:
        return tree
    chain = _plan(extents, window, True)
    return chain if 2 * chain.clauses < tree.clauses else tree


def adder_clauses(extents: tuple[Extent, ...]) -> int:
    return ADDER_CLAUSES * sum([(span // step).bit_length() * step.bit_count() for span, _, step in extents])


def is_affordable(plan: Plan, extents: tuple[Extent, ...], style: Style) -> bool:
    return len(extents) < 3 or plan.clauses <= style.clauses or plan.clauses <= 2 * adder_clauses(extents)
