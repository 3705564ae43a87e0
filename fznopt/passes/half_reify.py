"""A reified sum that is only ever wanted true, or only false, need bind in one direction only."""

from __future__ import annotations

from fznopt.normalise.linear import negate
from fznopt.passes.base import Context
from fznopt.terms import domains as dom
from fznopt.terms.nodes import NE, TRUE
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    if not context.target.natives:
        return
    nodes = problem.live()
    candidates = [
        node
        for node in nodes
        if node.kind <= NE and node.result != TRUE and not node.half and len(node.args) > 1
    ]
    if not candidates:
        return
    polarity = Polarity(problem, nodes)
    for node in candidates:
        if polarity.definitions[node.result >> 1] is not node or not polarity.one_sided(node.result):
            continue
        if dom.sum_in_range(problem.domains, zip(node.args, node.data), node.rhs):
            if not polarity.wanted[node.result]:
                negate(node)
                node.result ^= 1
            node.half = True
            problem.rewritten(node)
            problem.rules["sums half-reified"] += 1
