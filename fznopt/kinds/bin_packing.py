"""Items in bins."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed, indexed
from fznopt.kinds.record import Hook, Record
from fznopt.kinds.references import Arguments, Misfit, Shape, Signature
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, BinPacking, Refs, Sum
from fznopt.terms.store import MOST_WORK_AT_ONCE, Conflict, Store


def _packing(loads: Refs, bins: Refs, weights: tuple[int, ...], first: int) -> BinPacking:
    if len(bins) != len(weights) or any(weight < 0 for weight in weights):
        raise Misfit
    return BinPacking(bins + loads, weights, first)


class BinPackingRecord(Record[BinPacking]):
    kinds = (BinPacking,)

    def shapes(self) -> dict[str, Shape]:
        return {"bin_packing_load": Signature("XXNn", _packing)}

    def hooks(self) -> dict[str, Hook]:
        return {"fzn_bin_packing_load": Hook(BinPacking, "XXNn", "gecode_bin_packing_load")}

    def spelt(self, node: BinPacking, items: Arguments, result: Expr) -> Constraint:
        cut = len(node.weights)
        return Constraint("fzn_bin_packing_load", (items[cut:], items[:cut], node.weights, node.first))

    def printed(self, node: BinPacking, domains: list[Domain]) -> Printed:
        loads = indexed(node.loads(), node.first)
        return Printed("bin_packing_load", (loads, Items(node.bins()), node.weights))

    def propagate(self, node: BinPacking, store: Store) -> None:
        bins, loads, domains, first = node.bins(), node.loads(), store.domains, node.first
        if len(bins) * len(loads) > MOST_WORK_AT_ONCE:
            return
        store.work += 2 * len(bins) * len(loads)
        for ref in bins:
            store.restrict(ref, (first, first + len(loads) - 1))
        spare_below = spare_above = sum(node.weights)
        for ref in loads:
            spare_below -= domains[ref][0]
            spare_above -= domains[ref][-1]
        for value, load in enumerate(loads, first):
            sure = possible = 0
            undecided = []
            for ref, weight in zip(bins, node.weights):
                if dom.contains(domains[ref], value):
                    possible += weight
                    if domains[ref][0] == domains[ref][-1]:
                        sure += weight
                    else:
                        undecided.append((ref, weight))
            store.restrict(load, (sure, possible))
            for ref, weight in undecided:
                if sure + weight > domains[load][-1]:
                    store.exclude(ref, value)
        if spare_below < 0 or spare_above > 0:
            raise Conflict

    def decompose(self, node: BinPacking, parts: Parts) -> None:
        bins, loads = node.bins(), node.loads()
        parts.expect(len(bins) * len(loads))
        parts.restrict(bins, node.first, node.first + len(loads) - 1)
        for value, load in enumerate(loads, node.first):
            inside = [parts.has_value(ref, value) for ref in bins]
            parts.add(Sum(EQ, (*inside, load), (*node.weights, -1)))
        parts.add_up(loads, parts.problem.constant(sum(node.weights)))
