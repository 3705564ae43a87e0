"""Constraints on how often values occur."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import AllDifferent, Cardinality, Count

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


class AllDifferentRecord(Record[AllDifferent]):
    kinds = (AllDifferent,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: AllDifferent, domains: list[Domain]) -> Printed:
        return Printed("alldifferent", (Items(node.args),))

    def state(self, node: AllDifferent, model: Writer) -> None:
        model.fill(model.add().all_diff.exprs, node.args)


class CountRecord(Record[Count]):
    kinds = (Count,)

    def printed(self, node: Count, domains: list[Domain]) -> Printed:
        return Printed("count", (Items(node.args[1:]), Term(node.args[0])))

    def decompose(self, node: Count, parts: Parts) -> None:
        parts.add_up([parts.are_equal(ref, node.args[0]) for ref in node.args[1:]], node.result)


class CardinalityRecord(Record[Cardinality]):
    kinds = (Cardinality,)

    def printed(self, node: Cardinality, domains: list[Domain]) -> Printed:
        counts = (Items(node.counts()),) if node.limits is None else node.lows_and_highs()
        name = "global_cardinality" + "_closed" * node.is_closed
        return Printed(name, (Items(node.items()), node.values, *counts))

    def decompose(self, node: Cardinality, parts: Parts) -> None:
        items, counts, listed = node.items(), node.counts(), dom.from_values(node.values)
        parts.expect(len(items) * len(node.values))
        for ref in items if node.is_closed else ():
            parts.problem.restrict(ref, listed)
        for place, value in enumerate(node.values):
            takers = tuple([parts.has_value(ref, value) for ref in items])
            if node.limits is None:
                parts.add_up(takers, counts[place])
                continue
            low, high = node.limits[place]
            if low == high or 1 < low < high < len(items):
                parts.add_up(takers, parts.variable((low, high)))
            else:  # one side at most needs a counter
                parts.at_most(takers, (), high)
                parts.at_most((), takers, -low)
        if counts and all(dom.is_subset(parts.domain(ref), listed) for ref in items):
            parts.add_up(counts, parts.problem.constant(len(items)))
