"""AC-CSE on sums."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.sharing.driver import NodeOperator
from fznopt.sharing.expressions import Expression, Terms, Use
from fznopt.targets.costs import sum_pays
from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, NE, TRUE, Node, wants_domain_consistency
from fznopt.terms.problem import Problem

if TYPE_CHECKING:
    from fznopt.passes.base import Context


class _Sums(NodeOperator):
    rule = "shared sums extracted"
    base_work = 120_000

    def worthwhile(self, part: Terms, uses: list[Use]) -> bool:
        if all(use.expression.node.implied for use in uses):
            return False
        return self.context.extract_all or sum_pays(self.context.target, self.problem.domains, part, uses)

    def define(self, part: Terms, uses: list[Use]) -> Expression:
        name = self.problem.new_variable(dom.linear_bounds(self.problem.domains, part.items()))
        node = Node(EQ, (*part, name), TRUE, (*part.values(), -1))
        return Expression(dict(part), node, name, is_new=True)

    def store(self, expression: Expression) -> None:
        terms = list(expression.terms.items())
        if expression.name is not None:
            terms.append((expression.name, -1))
        expression.node.args, expression.node.data = zip(*terms)


def _can_pay(node: Node) -> bool:
    if node.kind == NE and node.result == TRUE:
        return False  # it passes no bounds on, and its variables would lose the holes that it makes
    # Of the two-term sums only a reified count can gain, from a longer sum that bounds it.
    return len(node.args) > 2 or (node.result != TRUE and node.data[0] == node.data[1])


def share_sums(problem: Problem, context: Context, scaled: bool) -> None:
    expressions = [
        Expression(dict(zip(node.args, node.data)), node)
        for node in problem.live()
        if node.kind <= NE
        and len(node.args) > 1
        and (context.extract_all or _can_pay(node))
        and not wants_domain_consistency(node)
        and dom.sum_in_range(problem.domains, zip(node.args, node.data), node.rhs)
    ]
    operator = _Sums(problem, context)
    operator.scaled = scaled
    operator.share(expressions)
