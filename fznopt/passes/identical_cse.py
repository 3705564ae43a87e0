"""Identical CSE: terms that are the same up to the order of their operands become one."""

from __future__ import annotations

from collections.abc import Hashable

from fznopt.flatzinc.model import Array, Expr, Variable, elements
from fznopt.passes.base import Context
from fznopt.sharing.interning import Keyed, defined_places, intern_nodes
from fznopt.terms.builtins import FUNCTIONAL_RESULT, plain_name
from fznopt.terms.nodes import (
    ALLDIFFERENT,
    AND,
    COUNT,
    EQ,
    MAX,
    MIN,
    NE,
    OPAQUE,
    OR,
    TIMES,
    XOR,
    Node,
    wants_domain_consistency,
)
from fznopt.terms.problem import Problem

_COMMUTATIVE = frozenset((OR, AND, XOR, TIMES, MIN, MAX, ALLDIFFERENT))


def _key(node: Node) -> Keyed:
    kind, args = node.kind, node.args
    if kind <= NE:
        if len(args) == 1:
            return (kind, args, node.data, node.rhs), 0
        return (kind, tuple(sorted(zip(args, node.data))), node.rhs), 0
    if kind in _COMMUTATIVE:
        return (kind, *sorted(args)), 0
    if kind == COUNT:
        return (kind, args[0], *sorted(args[1:])), 0
    return None if kind == OPAQUE else ((kind, args, node.data), 0)


def _argument_key(problem: Problem, expr: Expr) -> Hashable:
    if type(expr) in (tuple, Array):
        return tuple([_argument_key(problem, item) for item in elements(expr)])
    if isinstance(expr, int) or (type(expr) is Variable and expr in problem.sources):
        return problem.ref_of(expr)
    return ("other", expr)


def _definitions(problem: Problem, node: Node) -> list[tuple[Hashable, int]]:
    """The ways to read a sum or an unknown global as (key of a function, the reference that it defines)."""
    if node.kind == EQ:
        terms = list(zip(node.args, node.data))
        return [
            ((node.data[place], node.rhs, *sorted(terms[:place] + terms[place + 1 :])), node.args[place])
            for place in defined_places(problem, node)
        ]
    assert node.origin is not None
    name, args = plain_name(node.origin.name), list(node.origin.args)
    if name not in FUNCTIONAL_RESULT or len(args) < 2:
        return []
    result = args.pop(FUNCTIONAL_RESULT[name])
    if not isinstance(result, int) and result not in problem.sources:
        return []
    return [((name, _argument_key(problem, tuple(args))), problem.ref_of(result))]


def _share_definitions(problem: Problem, nodes: list[Node]) -> None:
    seen: dict[Hashable, tuple[Node, int]] = {}
    merges = []
    for node in nodes:
        if node.kind not in (EQ, OPAQUE):
            continue
        for key, defined in _definitions(problem, node):
            first, result = seen.setdefault(key, (node, defined))
            if (
                first is not node
                and first.kind
                and wants_domain_consistency(first) >= wants_domain_consistency(node)
            ):
                problem.record_shared(first, [first, node])
                problem.remove(node)
                merges.append((defined, result))
                break
    problem.rules["terms shared"] += len(merges)
    for defined, result in merges:
        problem.merge(defined, result)


def run(problem: Problem, context: Context) -> None:
    if intern_nodes(problem, context, _key) & {EQ, OPAQUE}:
        _share_definitions(problem, problem.live())
