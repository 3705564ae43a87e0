"""Which directions of each definition the rest of the problem relies on.

Users come before the definitions that they use, so a variable's needs are complete when its definition
is reached. Any model of the weakened clauses becomes a true solution by working the definitions out
again, which changes no pinned variable. A node in a cycle of definitions keeps all its directions.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import function_range
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import (
    TRUE,
    And,
    Condition,
    Extremum,
    Max,
    Node,
    Or,
    Sum,
    Times,
)
from fznopt.terms.polarity import EXACT, NOT_ABOVE, NOT_BELOW, imposed_ways, mirrored, pull_arguments


class Duty(NamedTuple):
    node: Node
    ways: int


def as_connective(node: Node, domains: list[Domain]) -> Node:
    """A product, minimum or maximum of literals is a conjunction or a disjunction."""
    if not isinstance(node, (Times, Extremum)) or not all(
        domains[ref] == BOOLEAN or ref <= TRUE for ref in (node.result, *node.args)
    ):
        return node
    connective = (Or if isinstance(node, Max) else And)(node.args, node.result)
    connective.origin = node.origin
    return connective


def _definable(node: Node) -> list[int]:
    """The references that the node gives a value to, whatever its other variables are."""
    if isinstance(node, Sum) and node.is_equation():
        return [ref for ref, coefficient in node.terms() if abs(coefficient) == 1]
    if node.result > TRUE and isinstance(node, (Condition, Extremum)):
        return [node.result]
    return []


def _domain_needs(domain: Domain, low: int, high: int) -> int:
    """What a domain adds by being narrower than the range of its definition."""
    if len(domain) > 2:
        return EXACT
    return (NOT_ABOVE if domain[0] > low else 0) | (NOT_BELOW if domain[1] < high else 0)


class _Analysis:
    def __init__(self, nodes: list[Node], domains: list[Domain], pinned: set[int]) -> None:
        self.domains = domains
        self.needs = [0] * (len(domains) // 2)
        self.ways: dict[Node, int] = {}
        self.uses = Counter([ref >> 1 for node in nodes for ref in (node.result, *node.args)])
        self.definers: dict[int, list[tuple[Node, int]]] = {}
        self.ready: list[int] = []
        roots = []
        for node in nodes:
            refs = [ref for ref in _definable(node) if ref >> 1 not in pinned]
            for ref in refs:
                self.definers.setdefault(ref >> 1, []).append((node, ref))
            if not refs:
                roots.append(node)
        self.ready = [variable for variable in self.definers if self.uses[variable] == 1]
        for node in (*roots, *reversed(nodes)):
            self._define_ready()
            if node not in self.ways:
                self._impose(node)

    def _define_ready(self) -> None:
        while self.ready:
            for node, ref in self.definers[self.ready.pop()]:
                if node not in self.ways:
                    self._define(node, ref)

    def _need(self, ref: int, ways: int) -> None:
        self.needs[ref >> 1] |= mirrored(ways) if ref & 1 else ways

    def _impose(self, node: Node) -> None:
        self._need(node.result, NOT_BELOW if node.half else EXACT)
        self._settle(node, imposed_ways(node))

    def _define(self, node: Node, ref: int) -> None:
        domains, ways = self.domains, self.needs[ref >> 1]
        if isinstance(node, Sum) and node.is_equation():
            sign = node.coefficient(ref)
            others = [(arg, -sign * c) for arg, c in node.terms() if arg != ref]
            low, high = dom.linear_bounds(domains, others)
            if domains[ref] != dom.UNBOUNDED:
                ways |= _domain_needs(domains[ref], low + sign * node.rhs, high + sign * node.rhs)
            ways = ways if sign > 0 else mirrored(ways)
        else:
            ways = mirrored(ways) if ref & 1 else ways
            if isinstance(node, Extremum):
                ways |= _domain_needs(domains[ref], *function_range(node, domains))
            elif node.half:
                # Where nothing wants the result false, it may as well be the one literal that it implies.
                is_literal = ways == NOT_ABOVE and len(node.args) == 1 and isinstance(node, Sum)
                ways = EXACT if is_literal else ways & NOT_ABOVE
        self._settle(node, ways)

    def _settle(self, node: Node, ways: int) -> None:
        self.ways[node] = ways
        pulled: list[int] = []
        pull_arguments(node, ways, pulled)
        for ref in pulled:
            self._need(ref, NOT_ABOVE)
        uses = self.uses
        for ref in (node.result, *node.args):
            variable = ref >> 1
            uses[variable] -= 1
            if uses[variable] == 1 and variable in self.definers:
                self.ready.append(variable)


def duties(nodes: list[Node], domains: list[Domain], pinned: set[int]) -> list[Duty]:
    """The nodes that need clauses, in their order, each with its directions."""
    nodes = [as_connective(node, domains) for node in nodes]
    ways = _Analysis(nodes, domains, pinned).ways
    return [Duty(node, ways[node]) for node in nodes if ways[node]]
