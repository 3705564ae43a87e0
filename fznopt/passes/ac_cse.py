"""AC-CSE: a part that several sums, products, connectives, minima or maxima share gets one variable."""

from __future__ import annotations

from fznopt.passes.base import Context
from fznopt.sharing.connectives import share_connective
from fznopt.sharing.products import share_products
from fznopt.sharing.sums import share_sums
from fznopt.terms.nodes import AND, MAX, MIN, OR, XOR
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    # The active search finds these too, and chooses among more candidates.
    if not context.active_ac_cse:
        share_sums(problem, context, scaled=False)
        share_connective(problem, context, AND)
        share_connective(problem, context, OR)
    for kind in (XOR, MIN, MAX):
        share_connective(problem, context, kind)
    share_products(problem, context)
