"""AC-CSE on and, or, xor, min and max."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.sharing.driver import NodeOperator
from fznopt.sharing.expressions import Expression, Terms, Use
from fznopt.targets.costs import connective_pays
from fznopt.terms.arithmetic import function_range
from fznopt.terms.domains import in_range
from fznopt.terms.nodes import AND, MAX, MIN, OR, TRUE, XOR, Node
from fznopt.terms.problem import Problem

if TYPE_CHECKING:
    from fznopt.passes.base import Context

_RULES = {OR: "clauses", AND: "conjunctions", XOR: "xors", MIN: "minima", MAX: "maxima"}


class _Connective(NodeOperator):
    """An OR also takes AND nodes, by De Morgan's law: their operands and their name are negated."""

    def __init__(self, problem: Problem, context: Context, kind: int) -> None:
        super().__init__(problem, context)
        self.kind = kind
        self.rule = f"shared {_RULES[kind]} extracted"

    def read(self, node: Node) -> Expression:
        flip = int(node.kind != self.kind)
        name = None if node.half or node.result == TRUE else node.result ^ flip
        return Expression(dict.fromkeys([ref ^ flip for ref in node.args], 1), node, name)

    def worthwhile(self, part: Terms, uses: list[Use]) -> bool:
        if not all(in_range(self.problem.domains[ref]) for ref in part):
            return False
        return self.context.extract_all or connective_pays(self.context.target, part, uses)

    def define(self, part: Terms, uses: list[Use]) -> Expression:
        # In the form of its first user, whose operands are sure to exist with these signs.
        kind = uses[0].expression.node.kind
        flip = int(kind != self.kind)
        node = Node(kind, tuple([ref ^ flip for ref in part]))
        if kind in (MIN, MAX):
            node.result = self.problem.new_variable(function_range(node, self.problem.domains))
        else:
            node.result = self.problem.new_literal()
        return Expression(dict(part), node, node.result ^ flip, is_new=True)

    def store(self, expression: Expression) -> None:
        flip = int(expression.node.kind != self.kind)
        expression.node.args = tuple([ref ^ flip for ref in expression.terms])


def share_connective(problem: Problem, context: Context, kind: int, de_morgan: bool = False) -> None:
    operator = _Connective(problem, context, kind)
    kinds = (OR, AND) if de_morgan else (kind,)
    nodes = [node for node in problem.live() if node.kind in kinds]
    if not context.extract_all:
        nodes = [node for node in nodes if len(node.args) > 2]
    operator.share([operator.read(node) for node in nodes])
