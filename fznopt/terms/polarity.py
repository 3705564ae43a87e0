"""In which direction the constraints pull each variable.

A reference is *pulled* if lowering it can break a solution. So `ref ^ 1` is pulled if raising `ref` can.
"""

from __future__ import annotations

from typing import Final

from fznopt.terms.nodes import EQ, LE, TRUE, Condition, Extremum, Junction, Node, Sum
from fznopt.terms.problem import Problem

# What is relied on: that a node's result is no greater than its body's value (so a true literal can be
# trusted), that it is no less, or both. For an equation that holds, the "result" is its left side.
NOT_ABOVE: Final = 1
NOT_BELOW: Final = 2
EXACT: Final = 3


def mirrored(ways: int) -> int:
    return (ways >> 1) | (ways & 1) << 1


def imposed_ways(node: Node) -> int:
    """What is relied on of a node that is a constraint in its own right, and no mere definition."""
    if node.result != TRUE:
        return NOT_ABOVE if node.half else EXACT
    is_equation = isinstance(node, Sum) and node.relation == EQ
    return NOT_ABOVE if isinstance(node, Condition) and not is_equation else EXACT


def pull_arguments(node: Node, ways: int, pulled: list[int]) -> None:
    """Append the references that are pulled when the node is relied on in these ways."""
    if isinstance(node, Sum) and (node.relation == LE or node.is_equation()):
        for ref, coefficient in zip(node.args, node.coefficients):
            if ways & NOT_ABOVE:
                pulled.append(ref ^ 1 if coefficient > 0 else ref)
            if ways & NOT_BELOW:
                pulled.append(ref if coefficient > 0 else ref ^ 1)
        return
    if ways and not isinstance(node, (Junction, Extremum)):
        ways = EXACT
    if ways & NOT_ABOVE:
        pulled += node.args
    if ways & NOT_BELOW:
        for ref in node.args:
            pulled.append(ref ^ 1)


def pull_imposed(node: Node, pulled: list[int]) -> None:
    """Likewise for a node that is a constraint in its own right. That pulls its result too."""
    pull_arguments(node, imposed_ways(node), pulled)
    pulled.append(node.result ^ 1)
    if not node.half:
        pulled.append(node.result)


class Polarity:
    """`wanted[ref]` says whether the reference is pulled.

    A condition passes the pull on its result to its arguments. So a variable that is pulled one way
    only can be moved that way, with the conditions above it, and the outputs stay a solution.
    """

    def __init__(self, problem: Problem, nodes: list[Node]) -> None:
        self.wanted = [False] * len(problem.rep)
        self.definitions: dict[int, Node] = {}  # by variable: the first condition that has it as result
        pulled: list[int] = []
        for variable in problem.pinned():
            pulled += (2 * variable, 2 * variable + 1)
        for node in nodes:
            is_reified = node.result != TRUE and isinstance(node, Condition)
            if not is_reified or self.definitions.setdefault(node.result >> 1, node) is not node:
                pull_imposed(node, pulled)
        self._spread(pulled)
        # A cycle of unused definitions can still be a contradiction.
        for node in self.definitions.values():
            if not self.wanted[node.result] and not self.wanted[node.result ^ 1]:
                self._spread([node.result])

    def _spread(self, pulled: list[int]) -> None:
        wanted, definitions = self.wanted, self.definitions
        while pulled:
            ref = pulled.pop()
            if not wanted[ref]:
                wanted[ref] = True
                node = definitions.get(ref >> 1)
                if node is not None and (ref == node.result or not node.half):
                    pull_arguments(node, NOT_ABOVE if ref == node.result else NOT_BELOW, pulled)

    def one_sided(self, ref: int) -> bool:
        return not (self.wanted[ref] and self.wanted[ref ^ 1])

    def may_complete(self, node: Node) -> bool:
        """Whether making this half-reified node a full one keeps every solution on the outputs."""
        return self.definitions.get(node.result >> 1) is node and not self.wanted[node.result ^ 1]
