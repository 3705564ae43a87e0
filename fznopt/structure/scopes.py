"""Telling cheaply that no other node has the same variables, which spares most nodes a sorted key."""

from __future__ import annotations

from typing import Final, final

from fznopt.terms.nodes import Node, Refs
from fznopt.terms.problem import Problem

_SLOTS_PER_NODE: Final = 6
_MASK: Final = (1 << 29) - 1  # products of two such numbers stay in a machine word


def variable_print(ref: int) -> int:
    mixed = ((ref >> 1) & _MASK) * 445_317_761 & _MASK
    return (mixed ^ mixed >> 13) * 316_083_679 >> 17


def scope_print(refs: Refs) -> int:
    """The same for the same variables in any order, and seldom for others."""
    total = 0
    for ref in refs:
        total += variable_print(ref)
    return total


@final
class Scopes:
    """Has a slot for each print, give or take, and remembers who has been in it."""

    def __init__(self, nodes: int) -> None:
        self._size = _SLOTS_PER_NODE * nodes + 1
        self._alone: list[Node | None] = [None] * self._size
        self._is_crowded = [False] * self._size

    def _slot(self, node: Node) -> int:
        return scope_print(node.args) % self._size

    def with_company(self, problem: Problem, changed: list[Node]) -> list[Node]:
        """Those that may have the variables of another node, each after any that was alone until then."""
        alone = self._alone
        found: list[Node] = []
        for node in changed:
            node.queued = True
        for node in changed:
            node.queued = False
            if len(node.args) < 2:
                found.append(node)
                continue
            slot = self._slot(node)
            if not self._is_crowded[slot]:
                before = alone[slot]
                other = node if before is None else problem.current(before)
                if other is node or not other.alive or other.queued or self._slot(other) != slot:
                    alone[slot] = node
                    continue
                self._is_crowded[slot] = True
                found.append(other)
            found.append(node)
        return found
