"""Minimum, maximum and absolute value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.kinds.printing import Items, Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Abs, Extremum, Max, Min

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


class ExtremumRecord(Record[Extremum]):
    kinds = (Min, Max)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Extremum, domains: list[Domain]) -> Printed:
        name = type(node).__name__.lower()
        if len(node.args) > 2:
            return Printed(name, (Items(node.args),))
        return Printed(name, tuple([Term(ref) for ref in node.args]))

    def state(self, node: Extremum, model: Writer) -> None:
        model.apply(model.add().lin_max, node, 1 if isinstance(node, Max) else -1)


class AbsRecord(Record[Abs]):
    kinds = (Abs,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Abs, domains: list[Domain]) -> Printed:
        return Printed("abs", (Term(node.args[0]),))

    def state(self, node: Abs, model: Writer) -> None:
        greater = model.add().lin_max
        model.apply(greater, node)
        model.fill(greater.exprs, node.args, -1)
