"""What becomes of a node once its body turns out to be something simpler."""

from __future__ import annotations

from typing import Any

from fznopt.terms.nodes import FALSE, OR, TRUE, Node
from fznopt.terms.problem import Problem


def become(
    problem: Problem,
    node: Node,
    kind: int,
    args: tuple[int, ...],
    result: int = TRUE,
    data: Any = None,
    rhs: int = 0,
) -> None:
    """Give the node an equivalent form over the same variables."""
    node.kind, node.args, node.result, node.data, node.rhs = kind, args, result, data, rhs
    node.half = node.half and result != TRUE
    problem.simplified(node)
    problem.revisit(node)


def equals(problem: Problem, node: Node, ref: int) -> None:
    """The body of the node is just this reference."""
    if node.half and ref > TRUE:
        become(problem, node, OR, (node.result ^ 1, ref))
        return
    problem.remove(node)
    problem.rules["constraints folded"] += 1
    if not node.half or ref == FALSE:
        problem.merge(node.result, ref)
