"""Sums of bool2int are written as the target's Boolean sums, which spares an integer and a channel a term.

The lowering does that where a sum has at most one other term. For the rest, this gives the Boolean
terms a sum of their own.
"""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import SIZE, Pass
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import (
    EQ,
    NE,
    Junction,
    Node,
    Sum,
    Xor,
    wants_domain_consistency,
)
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_FEWEST_SPARED: Final = 6


def _needs_splitting(problem: Problem, node: Sum) -> bool:
    others = [a for ref, a in zip(node.args, node.coefficients) if problem.domains[ref] != BOOLEAN]
    return len(node.args) - len(others) >= _FEWEST_SPARED and others not in ([], [1], [-1])


def _only_booleans(problem: Problem, nodes: list[Node]) -> set[int]:
    """The variables that the input has as Booleans, and that nothing but sums needs as integers."""
    rep, pinned = problem.rep, set(problem.pinned_refs)
    found = {variable_of(rep[ref]) for variable, ref in problem.sources.items() if variable.type == "bool"}
    found -= {
        variable_of(rep[ref])
        for variable, ref in problem.sources.items()
        if variable.type == "int" and ref in pinned
    }
    others = [node for node in nodes if not isinstance(node, (Sum, Junction, Xor))]
    return found - {variable_of(ref) for node in others for ref in (*node.args, node.result)}


def run(problem: Problem, context: Context) -> None:
    if not context.target.weighted_sums:
        return
    nodes = problem.live()
    mixed = [
        node
        for node in problem.live_of(Sum)
        if node.relation != NE
        and len(node.args) > _FEWEST_SPARED
        and _needs_splitting(problem, node)
        and not wants_domain_consistency(node)
        and problem.range.covers_sum(node)
    ]
    booleans = _only_booleans(problem, nodes) if mixed else set()
    for node in mixed:
        part = {ref: a for ref, a in zip(node.args, node.coefficients) if variable_of(ref) in booleans}
        if len(part) < _FEWEST_SPARED:
            continue
        problem.step("Boolean parts split off")
        name = problem.new_variable(dom.linear_bounds(problem.domains, part.items()))
        problem.add(Sum(EQ, (*part, name), (*part.values(), -1)), node.position)
        rest = [(ref, a) for ref, a in zip(node.args, node.coefficients) if ref not in part]
        problem.rewrite_sum(node, [*rest, (name, 1)], node.rhs)


PASS = Pass(
    "boolean-sums",
    "write sums of bool2int as Boolean sums",
    run,
    "shape",
    level=2,
    worth=SIZE,
)
