"""Equations that other sums contain: the common terms give way to what the equation makes them.

From `w + x + y + z = 6` and `w + y + z = 5` this leaves `x = 1`. The equation may have one term that
the other sum lacks. No variable is added, the sum gets shorter, and its bounds get no weaker.
"""

from __future__ import annotations

from fznopt.context import Context
from fznopt.terms import domains as dom
from fznopt.terms.nodes import (
    EQ,
    NE,
    Sum,
    wants_domain_consistency,
)
from fznopt.terms.problem import Problem


def _lacks_at_most_one(terms: dict[int, int], refs: list[int]) -> bool:
    lacking = 0
    for ref in refs:
        if ref not in terms:
            lacking += 1
            if lacking > 1:
                return False
    return True


def _substitute(
    problem: Problem, equation: Sum, source: dict[int, int], node: Sum, terms: dict[int, int], pivot: int
) -> bool:
    scale, remainder = divmod(terms[pivot], source[pivot])
    if remainder:
        return False
    odd = []
    for ref, a in source.items():
        if terms.get(ref) != scale * a:
            odd.append(ref)
            if len(odd) > 1 or ref in terms:
                return False
    # Bounds would not carry a disequality's holes back from the odd term to the common ones.
    if len(source) - len(odd) < 2 or (odd and node.relation == NE):
        return False
    rhs = node.rhs - scale * equation.rhs
    added = [(ref, -scale * source[ref]) for ref in odd]
    if not dom.sum_in_range(problem.domains, added, rhs):
        return False
    if problem.shared is not None:
        common = [(ref, a) for ref, a in source.items() if ref not in odd]
        part = Sum(EQ, tuple([ref for ref, _ in common]), tuple([a for _, a in common]))
        problem.record_shared(part, [equation, node])
    for ref in source:
        terms.pop(ref, None)
    terms.update(added)
    node.rhs = rhs
    node.implied = equation.implied = node.implied and equation.implied
    return True


def run(problem: Problem, context: Context) -> None:
    nodes = [node for node in problem.live_of(Sum) if len(node.args) > 1]
    equations = [node for node in nodes if node.is_equation()]
    if not equations:
        return
    sums: dict[Sum, dict[int, int]] = {}
    holders: dict[int, list[Sum]] = {ref: [] for node in equations for ref in node.args}
    for node in nodes:
        shared = [ref for ref in node.args if ref in holders]
        if len(shared) > 1:
            sums[node] = dict(zip(node.args, node.coefficients))
            if not wants_domain_consistency(node):
                for ref in shared:
                    holders[ref].append(node)
    work = (100_000 + 4 * sum(map(len, sums.values()))) * context.effort
    changed: dict[Sum, None] = {}
    queue = sorted(equations, key=lambda node: len(node.args))
    for equation in queue:
        source = sums[equation]
        # A sum that lacks at most one of the terms has one of the two rarest.
        by_rarity = sorted(source, key=lambda ref: len(holders[ref]))
        for pivot in by_rarity[:2]:
            work -= len(holders[pivot]) + len(source)
            for node in holders[pivot][:]:
                terms = sums[node]
                if node is equation or pivot not in terms or len(terms) < len(source) - 1:
                    continue
                if _lacks_at_most_one(terms, by_rarity) and _substitute(
                    problem, equation, source, node, terms, pivot
                ):
                    problem.rules["sums shortened by an equation"] += 1
                    changed[node] = None
                    for ref in source:
                        if ref in terms:
                            holders[ref].append(node)
                    if node.is_equation() and len(terms) < 64:
                        queue.append(node)
        if work < 0 or context.out_of_time():
            break
    for node in changed:
        node.args, node.coefficients = tuple(sums[node]), tuple(sums[node].values())
        problem.rewritten(node)
