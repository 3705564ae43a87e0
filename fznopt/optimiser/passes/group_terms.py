"""The terms of a sum that all depend on one variable become one look-up, whose bounds are tighter.

`3 * (x = 1) + 5 * (x = 2) + 4 * (x = 3)` lies in 0..12 as it stands, and in 3..5 as an element.
"""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import REASONING, Advice, Pass
from fznopt.optimiser.sharing.lookups import Lookups
from fznopt.optimiser.structure.views import Cells, Views
from fznopt.terms import domains as dom
from fznopt.terms.nodes import NE, Sum
from fznopt.terms.problem import Problem

_SHORTEST: Final = 3
_LONG: Final = 100
_TERMS_IN_VAIN: Final = 5000
_WORK: Final = 1_000_000

Terms = list[tuple[int, int]]


def _combined(views: Views, terms: Terms) -> Cells:
    totals = [0] * len(views.cells(terms[0][0]))
    for ref, a in terms:
        totals = [total + a * cell for total, cell in zip(totals, views.cells(ref))]
    return tuple(totals)


def _groups(views: Views, node: Sum) -> dict[int, tuple[Terms, Cells]]:
    """By root, those whose range shrinks by a quarter or more."""
    if len({views.root_of(ref) for ref in node.args}) == len(node.args):
        return {}
    defined = views.defined_by(node)
    by_root: dict[int, Terms] = {}
    for ref, a in zip(node.args, node.coefficients):
        if ref != defined:
            by_root.setdefault(views.root_of(ref), []).append((ref, a))
    found = {}
    for root, terms in by_root.items():
        if len(terms) > 1:
            cells = _combined(views, terms)
            low, high = dom.linear_bounds(views.problem.domains, terms)
            if 4 * (max(cells) - min(cells)) <= 3 * (high - low):
                found[root] = terms, cells
    return found


def run(problem: Problem, context: Context) -> None:
    views = Views(problem)
    planned = []
    sums = [node for node in problem.live_of(Sum) if node.relation != NE and len(node.args) >= _SHORTEST]
    credit = _TERMS_IN_VAIN * context.effort
    for node in sums:
        # Where the short sums bring nothing, only the few long ones are still worth a look.
        if views.work > _WORK * context.effort or (credit < 0 and len(node.args) < _LONG):
            continue
        groups = _groups(views, node)
        credit += 10 * len(node.args) if groups else -len(node.args)
        # A look-up starts at 0, which moves the right side.
        if groups and problem.range.covers_terms([(ref, 3 * a) for ref, a in node.terms()], node.rhs):
            planned.append((node, groups, views.defined_by(node) is not None))
    lookups = Lookups(
        views, context.target, dict.fromkeys([root for _, groups, _ in planned for root in groups])
    )
    for node, groups, defines_view in planned:
        problem.global_step("terms grouped by their variable", count=0)
        terms, rhs = dict(node.terms()), node.rhs
        added: Terms = []
        for root, (members, cells) in groups.items():
            if lookups.can_define(root):
                for ref, _ in members:
                    del terms[ref]
                # A view must not come to be defined by itself.
                make = lookups.new_term if defines_view else lookups.term
                ref, scale, offset = make(root, cells, node.position)
                added.append((ref, scale))
                rhs -= offset
                problem.count("terms grouped by their variable", len(members))
        if added:
            problem.rewrite_sum(node, [*terms.items(), *added], rhs)


PASS = Pass(
    "group-terms",
    "make one look-up of a sum's terms on one variable",
    run,
    "shape",
    level=2,
    is_linear=False,
    worth=REASONING,
    advice=Advice(
        "{these} weigh{s} the values of a variable one by one",
        "Index an array of weights with the variable.",
        "sharing",
    ),
)
