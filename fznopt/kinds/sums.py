"""Linear constraints, and membership of a constant set."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from fznopt.flatzinc.model import IntSet
from fznopt.kinds.printing import Printed, Term, Terms
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, LE, NE, Member, Sum

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer

_OPERATORS: Final = {LE: "<=", EQ: "=", NE: "!="}


class SumRecord(Record[Sum]):
    kinds = (Sum,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Sum, domains: list[Domain]) -> Printed:
        return Printed(_OPERATORS[node.relation], (Terms(node.terms()), node.rhs), True)

    def state(self, node: Sum, model: Writer) -> None:
        holds, fails = model.guards(node)
        if node.relation == NE:
            holds, fails = fails, holds
        model.compare(node.args, node.coefficients, node.rhs, node.relation != LE, holds, fails)


class MemberRecord(Record[Member]):
    kinds = (Member,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Member, domains: list[Domain]) -> Printed:
        return Printed("in", (Term(node.args[0]), IntSet(node.values)), True)

    def state(self, node: Member, model: Writer) -> None:
        model.confine(node.args[0], node.values, *model.guards(node))
