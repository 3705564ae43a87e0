"""What a node says besides its references: for telling when two are alike, and for making one that is."""

from __future__ import annotations

from typing import Any

from fznopt.terms.nodes import Member, Node, Sum, Table


def shape_of(node: Node) -> tuple[object, ...]:
    """Equal for two nodes if they say the same of their arguments, taken in order."""
    return type(node), node.details()


def copy_of(node: Node) -> Node:
    """The same constraint, in no problem and with no origin."""
    if isinstance(node, Sum):
        return Sum(node.relation, node.args, node.coefficients, node.rhs, node.result, node.half)
    if isinstance(node, Member):
        return Member(node.args[0], node.values, node.result, node.half)
    if isinstance(node, Table):
        return Table(node.args, node.rows, node.fixes_last)
    kind: Any = type(node)
    copy: Node = kind(node.args, *node.details())
    copy.result, copy.half = node.result, node.half
    return copy
