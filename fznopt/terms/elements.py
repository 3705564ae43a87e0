"""Which items of an element its indices can reach."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Element


def item_at(node: Element, values: Sequence[int]) -> int:
    """The item for these values of the indices, which must be in range."""
    place = 0
    for value, (low, high) in zip(values, node.ranges):
        place = place * (high - low + 1) + value - low
    return node.args[len(node.ranges) + place]


def index_values(node: Element, domains: list[Domain]) -> list[list[int]]:
    """For each index, its values that are in range."""
    return [dom.values(dom.intersect(domains[ref], axis)) for ref, axis in zip(node.args, node.ranges)]


def items_for(node: Element, values: list[list[int]]) -> list[int]:
    """The item for each combination of these values, row by row."""
    args, (low, high) = node.args, node.ranges[-1]
    if len(values) == 1:
        return [args[1 - low + value] for value in values[0]]
    starts = [2 - low + (row - node.ranges[0][0]) * (high - low + 1) for row in values[0]]
    return [args[start + column] for start in starts for column in values[1]]


def reachable_items(node: Element, domains: list[Domain]) -> list[int]:
    return items_for(node, index_values(node, domains))
