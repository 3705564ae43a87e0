"""The domains that propagation leaves, past any solver's range, for those who must bound `var int`."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.propagate.engine import model_work, propagate_root
from fznopt.terms import domains as dom
from fznopt.terms.domains import INFINITY, UNBOUNDED, Domain
from fznopt.terms.problem import Problem
from fznopt.terms.store import Store

# Propagators take a bound for a number. From this one they derive none that could pass for a real bound.
_FAR: Final = 1 << 512


def _widened(domain: Domain) -> Domain:
    low, high = domain[0], domain[-1]
    return (-_FAR if low <= -INFINITY else low, *domain[1:-1], _FAR if high >= INFINITY else high)


def narrowed_domains(problem: Problem) -> list[Domain]:
    """By reference, for a problem in normal form. Literals stay open. Raises Unsatisfiable."""
    store, nodes = Store(problem), problem.live()
    for ref, domain in enumerate(problem.domains):
        if dom.magnitude(domain) >= INFINITY:
            store.domains[ref] = _widened(domain)
    store.schedule(nodes)
    propagate_root(store, 200_000 + 10 * model_work(nodes))
    return [
        old if new is old or dom.is_boolean(old) else dom.intersect(new, UNBOUNDED) or old
        for old, new in zip(problem.domains, store.domains)
    ]
