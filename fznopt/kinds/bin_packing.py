"""Items in bins."""

from __future__ import annotations

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed, indexed
from fznopt.kinds.record import Record
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, BinPacking, Sum


class BinPackingRecord(Record[BinPacking]):
    kinds = (BinPacking,)

    def printed(self, node: BinPacking, domains: list[Domain]) -> Printed:
        loads = indexed(node.loads(), node.first)
        return Printed("bin_packing_load", (loads, Items(node.bins()), node.weights))

    def decompose(self, node: BinPacking, parts: Parts) -> None:
        bins, loads = node.bins(), node.loads()
        parts.expect(len(bins) * len(loads))
        parts.restrict(bins, node.first, node.first + len(loads) - 1)
        for value, load in enumerate(loads, node.first):
            inside = [parts.has_value(ref, value) for ref in bins]
            parts.add(Sum(EQ, (*inside, load), (*node.weights, -1)))
        parts.add_up(loads, parts.problem.constant(sum(node.weights)))
