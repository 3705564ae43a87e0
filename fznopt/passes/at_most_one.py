"""Literals that exclude each other in pairs become one sum."""

from __future__ import annotations

from itertools import combinations
from typing import Final

from fznopt.context import Context
from fznopt.structure.cliques import Graph, connect, cover_with_cliques
from fznopt.structure.search import counts_constraints
from fznopt.terms.nodes import (
    LE,
    Node,
    Sum,
    is_clause,
)
from fznopt.terms.problem import Problem

_SMALLEST: Final = 4


def run(problem: Problem, context: Context) -> None:
    if (
        not context.target.weighted_sums
        or "boolean-sums" not in context.enabled
        or counts_constraints(problem.model)
    ):
        return
    clauses: dict[tuple[int, int], Node] = {}
    graph: Graph = {}
    for node in problem.live():
        if is_clause(node) and len(node.args) == 2:
            x, y = sorted(node.args)
            clauses[x, y] = node
            connect(graph, x, y)
    for clique in cover_with_cliques(list(clauses), graph, _SMALLEST):
        inside = [clauses[pair] for pair in combinations(sorted(clique), 2) if clauses[pair].alive]
        if len(inside) > len(clique):
            excluded = tuple([ref ^ 1 for ref in sorted(clique)])
            problem.add(Sum(LE, excluded, (1,) * len(clique), 1), inside[0].position)
            problem.rules["clauses merged into sums"] += len(inside)
            for node in inside:
                problem.remove(node)
