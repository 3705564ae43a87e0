"""Active CSE: terms that are the same after a negation, De Morgan's law or a scaling become one.

An implication is a clause here, so the Horn-clause rule is De Morgan's. A sum is compared after
dividing by its GCD and fixing its sign, which covers multiplying by -1, 2, -2 and any other factor.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from math import gcd

from fznopt.normalise.linear import satisfying_values
from fznopt.passes.base import Context
from fznopt.sharing.interning import Keyed, defined_places, intern_nodes
from fznopt.terms import domains as dom
from fznopt.terms.nodes import ABS, AND, EQ, IN, LE, NE, OR, TRUE, XOR, Node, wants_domain_consistency
from fznopt.terms.problem import Problem


def _key(problem: Problem, node: Node) -> Keyed:
    kind, args = node.kind, node.args
    if kind == OR:
        return (OR, *sorted(args)), 0
    if kind == AND:
        return (OR, *sorted([ref ^ 1 for ref in args])), 1
    if kind == XOR:
        return (XOR, *sorted([ref >> 1 for ref in args])), sum(args) & 1
    if kind > IN:
        return None
    if len(args) == 1:
        # A condition on one variable is the side of the split that leaves out the least value.
        domain = problem.domains[args[0]]
        if kind in (EQ, NE) and node.rhs != domain[0]:
            return (IN, args[0], node.rhs, node.rhs), kind == NE
        inside = satisfying_values(node, domain)
        if inside[:1] == domain[:1]:
            return (IN, args[0], *dom.subtract(domain, inside)), 1
        return (IN, args[0], *inside), 0
    terms = sorted(zip(args, node.data))
    if terms[0][1] > 0:
        return (kind == LE, node.rhs, *terms), kind == NE
    return (kind == LE, -node.rhs - (kind == LE), *[(ref, -a) for ref, a in terms]), kind != EQ


def _share_scaled_sums(problem: Problem) -> None:
    """Of two variables defined by multiples of one sum, define the second by the first."""
    seen: dict[Hashable, tuple[Node, int, int]] = {}
    for node in problem.live():
        if node.kind != EQ or len(node.args) < 3 or wants_domain_consistency(node):
            continue
        for place in defined_places(problem, node):
            rest = sorted(zip(node.args, node.data))
            rest.remove((node.args[place], node.data[place]))
            scale = gcd(*[a for _, a in rest]) * (1 if rest[0][1] > 0 else -1)
            key = tuple([(ref, a // scale) for ref, a in rest])
            first, first_place, first_scale = seen.setdefault(key, (node, place, scale))
            if first is node or len(first.args) < 3:
                continue
            args = (node.args[place], first.args[first_place])
            coefficients = (first_scale * node.data[place], -scale * first.data[first_place])
            rhs = first_scale * node.rhs - scale * first.rhs
            if dom.sum_in_range(problem.domains, zip(args, coefficients), rhs):
                problem.record_shared(first, [first, node])
                problem.rules["scaled sums shared"] += 1
                node.args, node.data, node.rhs = args, coefficients, rhs
                problem.rewritten(node)
                break


def _share_magnitudes(problem: Problem) -> None:
    """|x| is |-x|."""
    nodes = problem.live()
    magnitudes = {node.args[0]: node for node in nodes if node.kind == ABS}
    for node in nodes if magnitudes else ():
        if node.kind == EQ and node.result == TRUE and not node.rhs and node.data in ((1, 1), (-1, -1)):
            first, second = (magnitudes.get(ref) for ref in node.args)
            if first and second and first is not second and first.kind and second.kind:
                problem.record_shared(first, [first, second])
                problem.rules["terms shared"] += 1
                problem.remove(second)
                problem.merge(first.result, second.result)


def run(problem: Problem, context: Context) -> None:
    if intern_nodes(problem, context, partial(_key, problem)) & {EQ, ABS}:
        _share_scaled_sums(problem)
        _share_magnitudes(problem)
