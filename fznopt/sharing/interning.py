"""Interning: nodes whose bodies have one key get one result, and all but one of them go."""

from __future__ import annotations

from collections.abc import Callable

from fznopt.context import Context
from fznopt.normalise.outcomes import equals
from fznopt.terms.nodes import (
    TRUE,
    Condition,
    Node,
    Sum,
    wants_domain_consistency,
)
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem

# The key of a node's body, and 1 if the key stands for the body's negation. None leaves the node out.
Key = tuple[object, ...]
Keyed = tuple[Key, int] | None


def intern_nodes(problem: Problem, context: Context, key_of: Callable[[Node], Keyed]) -> list[Node]:
    """Runs to a fixed point. Returns the nodes that were new or had changed, less the reified conditions."""
    table = context.tables.setdefault(problem.stage, {})
    seen: list[Node] = []
    completable: set[int] | None = None
    while nodes := context.changed_nodes(problem):
        hits: list[tuple[Node, Key, int]] = []
        meets_a_half = False
        for node in nodes:
            if node.result == TRUE or not isinstance(node, Condition):
                seen.append(node)
            keyed = key_of(node)
            if keyed is not None:
                first = problem.current(table.setdefault(keyed[0], node))
                if first is not node:
                    hits.append((node, keyed[0], keyed[1]))
                    meets_a_half = meets_a_half or node.half or first.half
        if completable is None and meets_a_half:
            everything = problem.live()
            polarity = Polarity(problem, everything)
            completable = {node.number for node in everything if node.half and polarity.may_complete(node)}
        for node, key, sign in hits:
            first = problem.current(table[key])
            keyed = key_of(first) if first.alive else None
            if keyed is None or keyed[0] != key:
                table[key] = node
            elif node is not first and node.alive:
                table[key] = _join(problem, first, node, sign ^ keyed[1], completable or set())
    return seen


def _rank(node: Node) -> tuple[bool, bool, bool]:
    return not node.half, node.result == TRUE, wants_domain_consistency(node)


def _join(problem: Problem, kept: Node, other: Node, opposite: int, completable: set[int]) -> Node:
    """Express one node by the other's result where that is sound, and return the one that stays."""
    if _rank(other) > _rank(kept):
        kept, other = other, kept
    if kept.half:
        duplicate = kept.result == other.result and not opposite
        if not duplicate and not (kept.number in completable and other.number in completable):
            return kept
        if opposite:
            kept.half = False
            problem.rewritten(kept)
        other.half = False
    elif other.number in completable:
        other.half = False
    if kept.result == other.result and not opposite:
        problem.rules["duplicates dropped"] += 1
    else:
        problem.rules["terms shared"] += 1
        problem.record_shared(kept, [kept, other])
    kept.implied = kept.implied and other.implied
    if other.half:
        equals(problem, other, problem.rep[kept.result] ^ opposite)
        clause = problem.current(other)
        if clause.alive:
            problem.rewritten(clause)
    else:
        problem.remove(other)
        problem.merge(other.result, kept.result ^ opposite)
    return kept


def _defined_places(problem: Problem, node: Sum) -> list[int]:
    """Where an equation's defined variable may be: at the widest term, and at the compiler's hint."""
    domains, args = problem.domains, node.args
    widest = greatest = 0
    for place, ref in enumerate(args):
        width = abs(node.coefficients[place]) * (domains[ref][-1] - domains[ref][0])
        if width >= greatest:
            widest, greatest = place, width
    origin = node.origin
    if origin is not None and origin.defines in problem.sources:
        hinted = problem.ref_of(origin.defines) & ~1
        if hinted != args[widest] and hinted in args:
            return [widest, args.index(hinted)]
    return [widest]


def _print_of(ref: int) -> int:
    return ref * (ref + 40_503) % 1_000_000_007


def rival_definitions(problem: Problem, shortest: int) -> dict[Sum, list[int]]:
    """For each equation, the places of the variables that it may define from the same ones as another does.

    A sum of prints tells most sets of variables apart, for far less than a sorted key costs.
    """
    readings: list[tuple[Sum, int, int]] = []
    counts: dict[int, int] = {}
    for node in problem.live():
        if isinstance(node, Sum) and node.is_equation() and len(node.args) >= shortest:
            whole = 0
            for ref in node.args:
                whole += _print_of(ref)
            for place in _defined_places(problem, node):
                rest = whole - _print_of(node.args[place])
                counts[rest] = counts.get(rest, 0) + 1
                readings.append((node, place, rest))
    rivals: dict[Sum, list[int]] = {}
    for equation, place, rest in readings:
        if counts[rest] > 1:
            rivals.setdefault(equation, []).append(place)
    return rivals
