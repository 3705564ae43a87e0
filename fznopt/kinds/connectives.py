"""And, or and xor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.kinds.printing import Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import TRUE, And, Junction, Node, Or, Xor
from fznopt.terms.refs import negation

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


def _joined(operator: str, node: Node) -> Printed:
    return Printed(operator, tuple([Term(ref, True) for ref in node.args]), True)


class JunctionRecord(Record[Junction]):
    kinds = (Or, And)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Junction, domains: list[Domain]) -> Printed:
        return _joined("\\/" if isinstance(node, Or) else "/\\", node)

    def state(self, node: Junction, model: Writer) -> None:
        holds, fails = model.guards(node)
        if isinstance(node, Or):
            model.disjunction(node.args, holds, fails)
        else:
            model.disjunction(tuple([negation(ref) for ref in node.args]), fails, holds)


class XorRecord(Record[Xor]):
    kinds = (Xor,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Xor, domains: list[Domain]) -> Printed:
        return _joined("xor", node)

    def state(self, node: Xor, model: Writer) -> None:
        if len(node.args) == 2:
            # As sums, these join the linear relaxation.
            holds, fails = model.guards(node)
            model.linear(node.args, (1, 1), (1, 1), holds)
            model.linear(node.args, (1, -1), (0, 0), fails)
            return
        result = node.result
        if node.half:
            result = model.variable(BOOLEAN)
            model.disjunction((result,), node.result)
        literals = node.args if result == TRUE else (*node.args, negation(result))
        model.add().bool_xor.literals.extend(model.indices(literals))
