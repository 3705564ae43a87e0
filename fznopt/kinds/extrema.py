"""Minimum, maximum and absolute value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.printing import Items, Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, Hook, Record
from fznopt.kinds.references import Application, Arguments, Shape, Signature
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import (
    Abs,
    Extremum,
    Max,
    Min,
)
from fznopt.terms.polarity import NOT_ABOVE, NOT_BELOW, mirrored
from fznopt.terms.store import Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.variables import Variables


class ExtremumRecord(Record[Extremum]):
    kinds = (Min, Max)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        least = Signature("xX", lambda result, items: Min(items, result))
        greatest = Signature("xX", lambda result, items: Max(items, result))
        return {
            **{"int_min": Application(Min), "array_int_minimum": least, "minimum_int": least},
            **{"int_max": Application(Max), "array_int_maximum": greatest, "maximum_int": greatest},
        }

    def hooks(self) -> dict[str, Hook]:
        return {
            "array_int_minimum": Hook(Min, "xX", "array_int_minimum minimum_int"),
            "array_int_maximum": Hook(Max, "xX", "array_int_maximum maximum_int"),
        }

    def spelt(self, node: Extremum, items: Arguments, result: Expr) -> Constraint:
        if len(items) == 2:
            return super().spelt(node, items, result)
        return Constraint(f"array_int_{type(node).__name__.lower()}imum", (result, items))

    def printed(self, node: Extremum, domains: list[Domain]) -> Printed:
        name = type(node).__name__.lower()
        if len(node.args) > 2:
            return Printed(name, (Items(node.args),))
        return Printed(name, tuple([Term(ref) for ref in node.args]))

    def propagate(self, node: Extremum, store: Store) -> None:
        store.apply(node)
        domains = store.domains
        low, high = domains[node.result][0], domains[node.result][-1]
        if isinstance(node, Max):
            for ref in node.args:
                store.at_most(ref, high)
            able = [ref for ref in node.args if domains[ref][-1] >= low]
        else:
            for ref in node.args:
                store.at_least(ref, low)
            able = [ref for ref in node.args if domains[ref][0] <= high]
        if len(able) == 1:
            store.restrict(able[0], (low, high))

    def state(self, node: Extremum, model: Writer) -> None:
        model.apply(model.add().lin_max, node, 1 if isinstance(node, Max) else -1)

    def encode(self, node: Extremum, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.functions import extremum

        sign, ways = (1, ways) if isinstance(node, Max) else (-1, mirrored(ways))
        operands, result = sat.integers(node.args), sat.integer(node.result)
        extremum(sign, operands, result, covers=bool(ways & NOT_BELOW), attained=bool(ways & NOT_ABOVE))


class AbsRecord(Record[Abs]):
    kinds = (Abs,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        return {"int_abs": Application(Abs)}

    def printed(self, node: Abs, domains: list[Domain]) -> Printed:
        return Printed("abs", (Term(node.args[0]),))

    def propagate(self, node: Abs, store: Store) -> None:
        store.apply(node)
        size = store.domains[node.result]
        low, high = size[0], size[-1]
        store.restrict(node.args[0], (-high, -low, low, high) if low else (-high, high))

    def state(self, node: Abs, model: Writer) -> None:
        greater = model.add().lin_max
        model.apply(greater, node)
        model.fill(greater.exprs, node.args, -1)

    def encode(self, node: Abs, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.functions import absolute

        absolute(sat.integer(node.args[0]), sat.integer(node.result))
