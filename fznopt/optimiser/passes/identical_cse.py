"""Identical CSE: terms that are the same up to the order of their operands become one."""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import SIZE, Advice, Pass
from fznopt.optimiser.sharing.calls import definitions_by
from fznopt.optimiser.sharing.interning import (
    Definition,
    Keyed,
    intern_nodes,
    rival_definitions,
    share_definitions,
)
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
)
from fznopt.terms.predicates import FUNCTIONAL_RESULT, plain_name
from fznopt.terms.problem import Problem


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


def _sum_definitions(node: Sum, places: list[int]) -> list[Definition]:
    terms = node.terms()
    return [
        ((node.coefficients[place], node.rhs, *sorted(terms[:place] + terms[place + 1 :])), node.args[place])
        for place in places
    ]


def _definitions(problem: Problem) -> list[tuple[Node, list[Definition]]]:
    found: list[tuple[Node, list[Definition]]] = []
    rivals = rival_definitions(problem, 2)
    for node in problem.live():
        if isinstance(node, Opaque) and plain_name(node.call.name) in FUNCTIONAL_RESULT:
            found.append((node, definitions_by(problem, node.call, lambda expr: expr)))
        elif isinstance(node, Sum) and node.is_equation() and node in rivals:
            found.append((node, _sum_definitions(node, rivals[node])))
    return found


def run(problem: Problem, context: Context) -> None:
    changed = intern_nodes(problem, context, _key)
    if any(isinstance(node, Opaque) or (isinstance(node, Sum) and node.relation == EQ) for node in changed):
        share_definitions(problem, _definitions(problem))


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
