"""The domains to encode. A wide one gets holes if its definition reaches only a few values."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.optimiser.propagate.bounds import narrowed_domains
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import function_range
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Abs, Element, Extremum, Function, Node, Sum, Times
from fznopt.terms.problem import Problem, Unsatisfiable

_ROUNDS = 6
_LISTED = 5000  # the most values that are worked out one by one
_NARROW = 64  # a domain with no more values is not worth the search for holes


def _solved_for(domains: list[Domain], node: Sum, own: int, factor: int) -> Iterator[tuple[int, Domain]]:
    others = [(c, domains[ref]) for ref, c in node.terms() if ref != own]
    if all(abs(c) == 1 and len(domain) == 2 for c, domain in others):
        return
    rests = {node.rhs}
    for c, domain in others:
        if len(rests) * dom.size(domain) > _LISTED:
            return
        rests = {rest - c * value for value in dom.values(domain) for rest in rests}
    yield own, dom.from_values(rest // factor for rest in rests if rest % factor == 0)


def _reached(domains: list[Domain], node: Node) -> Iterator[tuple[int, Domain]]:
    args = [domains[ref] for ref in node.args]
    if isinstance(node, Sum):
        widest = max(node.terms(), key=lambda term: dom.size(domains[term[0]]))
        if len(args) == 2 or dom.size(domains[widest[0]]) > _NARROW:
            for term in node.terms() if len(args) == 2 else [widest]:
                yield from _solved_for(domains, node, *term)
    elif isinstance(node, Element):
        yield node.result, function_range(node, domains)
    elif isinstance(node, Extremum) and dom.size(domains[node.result]) > _NARROW:
        yield node.result, dom.union(args)
    elif isinstance(node, Times) and node.args[0] != node.args[1]:
        if dom.size(args[0]) * dom.size(args[1]) <= _LISTED:
            yield (
                node.result,
                dom.from_values(a * b for a in dom.values(args[0]) for b in dom.values(args[1])),
            )
    elif isinstance(node, (Times, Abs)) and dom.size(args[0]) <= _LISTED:
        yield node.result, dom.from_values(abs(a) ** len(args) for a in dom.values(args[0]))


def domains_to_encode(problem: Problem) -> list[Domain]:
    """By reference. Raises Unsatisfiable."""
    domains = narrowed_domains(problem)
    nodes = [*problem.live_of(Function), *filter(Sum.is_equation, problem.live_of(Sum))]
    changed = {ref for ref, domain in enumerate(domains) if dom.size(domain) > 2}
    for _ in range(_ROUNDS):
        due = [node for node in nodes if node.result in changed or not changed.isdisjoint(node.args)]
        changed = set()
        for ref, values in (found for node in due for found in _reached(domains, node)):
            if not (narrowed := dom.intersect(domains[ref], values)):
                raise Unsatisfiable
            if narrowed != domains[ref] and not dom.is_boolean(domains[ref]):
                domains[ref] = narrowed
                changed.add(ref)
    return domains


def for_binary(narrowed: list[Domain], declared: list[Domain], most_values: int) -> list[Domain]:
    """Fills the derived holes of the domains that will be binary, where a hole costs clauses."""
    return [
        dom.intersect(own, (domain[0], domain[-1]))
        if len(domain) > 2 and dom.size(domain) > most_values
        else domain
        for domain, own in zip(narrowed, declared)
    ]
