"""Interning: nodes whose bodies have one key get one result, and all but one of them go."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from fznopt.optimiser.context import Context
from fznopt.optimiser.normalise.outcomes import equals
from fznopt.optimiser.structure.fingerprints import Scopes, scope_print, variable_print
from fznopt.terms.nodes import (
    TRUE,
    Condition,
    Node,
    Sum,
    wants_domain_consistency,
)
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem
from fznopt.terms.refs import unsigned

# The key of a node's body, and 1 if the key stands for the body's negation. None leaves the node out.
Key = tuple[object, ...]
Keyed = tuple[Key, int] | None
# The key of a function that a node states, and its result: a reference, or else a float or a set.
Definition = tuple[Hashable, Any]


def intern_nodes(problem: Problem, context: Context, key_of: Callable[[Node], Keyed]) -> list[Node]:
    """Runs to a fixed point. Returns the nodes that were new or had changed, less the reified conditions.

    Nodes with equal keys must have the same variables.
    """
    table = context.tables.setdefault(problem.journal.stage, {})
    if problem.journal.stage not in context.scopes:
        context.scopes[problem.journal.stage] = Scopes(len(problem.nodes))
    scopes = context.scopes[problem.journal.stage]
    seen: list[Node] = []
    completable: set[int] | None = None
    while nodes := context.changed_nodes(problem):
        hits: list[tuple[Node, Key, int]] = []
        meets_a_half = False
        seen += [node for node in nodes if node.result == TRUE or not isinstance(node, Condition)]
        for node in scopes.with_company(problem, nodes):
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
                opposite = sign ^ keyed[1]
                if context.target.tuning.joined_halves or not (opposite and first.half and node.half):
                    table[key] = _join(problem, first, node, opposite, completable or set())
    return seen


def _rank(node: Node) -> tuple[bool, bool, bool]:
    return not node.half, node.result == TRUE, wants_domain_consistency(node)


def _join(problem: Problem, kept: Node, other: Node, opposite: int, completable: set[int]) -> Node:
    """Express one node by the other's result where that is sound, and return the one that stays."""
    if _rank(other) > _rank(kept):
        kept, other = other, kept
    is_duplicate = kept.result == other.result and not opposite
    if kept.half and not is_duplicate and not (kept.number in completable and other.number in completable):
        return kept
    problem.step("duplicates dropped" if is_duplicate else "terms shared", [kept])
    stays_half = other.half and not kept.half and other.number not in completable
    if kept.half and opposite:
        problem.reify_fully(kept, kept.result)
    if not is_duplicate:
        problem.record_shared(kept, "node", [kept, other])
    if not other.implied:
        problem.rely_on(kept)
    if stays_half:
        equals(problem, other, problem.rep[kept.result] ^ opposite)
        clause = problem.current(other)
        if clause.alive:
            problem.rewrite_args(clause, clause.args)  # it rests on the kept node, unlike its origin
    else:
        problem.remove(other)
        problem.merge(other.result, kept.result ^ opposite)
    return kept


def share_definitions(
    problem: Problem,
    found: Iterable[tuple[Node, list[Definition]]],
    unify: Callable[[Any, Any, Node], bool] | None = None,
) -> None:
    """For the nodes whose result is among their arguments. `unify` tries to make two floats or sets one."""
    seen: dict[Hashable, tuple[Node, Any]] = {}
    merges = []
    for node, definitions in found:
        for key, defined in definitions:
            first, result = seen.setdefault(key, (node, defined))
            if (
                first is node
                or not first.alive
                or wants_domain_consistency(first) < wants_domain_consistency(node)
            ):
                continue
            if type(defined) is int:
                merges.append((node, defined, result))
            elif not (unify and unify(result, defined, node)):
                continue
            problem.step("terms shared", [first])
            problem.record_shared(first, "node", [first, node])
            problem.remove(node)
            break
    for node, defined, result in merges:
        problem.step("terms shared", [node], count=0)
        problem.merge(defined, result)


def _widest_place(problem: Problem, node: Sum) -> int:
    domains = problem.domains
    widest = greatest = 0
    for place, ref in enumerate(node.args):
        domain = domains[ref]
        width = abs(node.coefficients[place]) * (domain[-1] - domain[0])
        if width >= greatest:
            widest, greatest = place, width
    return widest


def _hinted_place(problem: Problem, node: Sum) -> int:
    """Of the variable that the compiler says it defines, or -1."""
    hint = None if node.origin is None else node.origin.defines
    if hint is not None and hint in problem.sources:
        hinted = unsigned(problem.ref_of(hint))
        for place, ref in enumerate(node.args):
            if ref == hinted:
                return place
    return -1


def rival_definitions(problem: Problem, shortest: int) -> dict[Sum, list[int]]:
    """For each equation, the places of the variables that it may define from the same ones as another does.

    The defined variable may be at the widest term, or at the compiler's hint.
    """
    equations = [node for node in problem.live_of(Sum) if node.is_equation() and len(node.args) >= shortest]
    readings: list[tuple[Sum, int, int]] = []
    # Small counts in a list rule out most readings, for less than a dictionary costs.
    crowd = [0] * (16 * len(equations) + 1)
    for node in equations:
        whole = scope_print(node.args)
        widest, hinted = _widest_place(problem, node), _hinted_place(problem, node)
        for place in (widest, hinted):
            if place >= 0:
                rest = whole - variable_print(node.args[place])
                crowd[rest % len(crowd)] = min(2, crowd[rest % len(crowd)] + 1)
                readings.append((node, place, rest))
            if hinted == widest:
                break
    readings = [reading for reading in readings if crowd[reading[2] % len(crowd)] > 1]
    counts: dict[int, int] = {}
    for _, _, rest in readings:
        counts[rest] = counts.get(rest, 0) + 1
    rivals: dict[Sum, list[int]] = {}
    for equation, place, rest in readings:
        if counts[rest] > 1:
            rivals.setdefault(equation, []).append(place)
    return rivals
