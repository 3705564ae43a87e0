"""Identical CSE: terms that are the same up to the order of their operands become one."""

from __future__ import annotations

from collections.abc import Hashable

from fznopt.flatzinc.model import Array, Expr, Variable, elements
from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import SIZE, Advice, Pass
from fznopt.optimiser.sharing.interning import Keyed, intern_nodes, rival_definitions
from fznopt.terms.identity import shape_of
from fznopt.terms.nodes import (
    EQ,
    AllDifferent,
    Count,
    Extremum,
    Junction,
    Node,
    Opaque,
    Sum,
    Times,
    Xor,
    in_order,
    wants_domain_consistency,
)
from fznopt.terms.predicates import FUNCTIONAL_RESULT, plain_name
from fznopt.terms.problem import Problem

_Definition = tuple[Hashable, int]  # the key of a function, and the reference that it defines


def _key(node: Node) -> Keyed:
    args = node.args
    if isinstance(node, Sum):
        refs, coefficients = node.sorted_terms()
        return (node.relation, refs, coefficients, node.rhs), 0
    if isinstance(node, (Junction, Xor, Times, Extremum, AllDifferent)):
        return (type(node), in_order(args)), 0
    if isinstance(node, Count):
        return (Count, args[0], *sorted(args[1:])), 0
    return None if isinstance(node, Opaque) else ((shape_of(node), args), 0)


def _argument_key(problem: Problem, expr: Expr) -> Hashable:
    if type(expr) in (tuple, Array):
        return tuple([_argument_key(problem, item) for item in elements(expr)])
    if isinstance(expr, int) or (type(expr) is Variable and expr in problem.sources):
        return problem.ref_of(expr)
    return ("other", expr)


def _sum_definitions(node: Sum, places: list[int]) -> list[_Definition]:
    terms = node.terms()
    return [
        ((node.coefficients[place], node.rhs, *sorted(terms[:place] + terms[place + 1 :])), node.args[place])
        for place in places
    ]


def _call_definitions(problem: Problem, node: Opaque) -> list[_Definition]:
    name, args = plain_name(node.call.name), list(node.call.args)
    if name not in FUNCTIONAL_RESULT or len(args) < 2:
        return []
    result = args.pop(FUNCTIONAL_RESULT[name])
    if not isinstance(result, int) and result not in problem.sources:
        return []
    return [((name, _argument_key(problem, tuple(args))), problem.ref_of(result))]


def _share_definitions(problem: Problem) -> None:
    seen: dict[Hashable, tuple[Node, int]] = {}
    merges = []
    rivals = rival_definitions(problem, 2)
    for node in problem.live():
        if isinstance(node, Opaque):
            definitions = _call_definitions(problem, node)
        elif isinstance(node, Sum) and node.is_equation() and node in rivals:
            definitions = _sum_definitions(node, rivals[node])
        else:
            continue
        for key, defined in definitions:
            first, result = seen.setdefault(key, (node, defined))
            if (
                first is not node
                and first.alive
                and wants_domain_consistency(first) >= wants_domain_consistency(node)
            ):
                problem.step("terms shared", [first])
                problem.record_shared(first, "node", [first, node])
                problem.remove(node)
                merges.append((node, defined, result))
                break
    for node, defined, result in merges:
        problem.step("terms shared", [node], count=0)
        problem.merge(defined, result)


def run(problem: Problem, context: Context) -> None:
    changed = intern_nodes(problem, context, _key)
    if any(isinstance(node, Opaque) or (isinstance(node, Sum) and node.relation == EQ) for node in changed):
        _share_definitions(problem)


PASS = Pass(
    "identical-cse",
    "share identical terms; drop duplicate constraints",
    run,
    "clean",
    level=1,
    worth=SIZE,
    advice=Advice(
        "{these} repeat{s} another",
        "State it once, or give the repeated term a name. A loop may reach a pair in both orders.",
        "dropped",
    ),
)
