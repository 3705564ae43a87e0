"""A long count in the objective becomes a tree of short ones, each over related terms.

A learning solver explains a sum's bound by all of its terms, so what it learns seldom applies again.
A bound on a partial sum stands for every way of reaching it.
"""

from __future__ import annotations

from math import gcd
from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import REASONING, Advice, Pass
from fznopt.optimiser.structure.kinship import Ties, ties_among
from fznopt.optimiser.structure.objective import cost_sums
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import sum_bounds
from fznopt.terms.nodes import EQ, Sum
from fznopt.terms.problem import Problem

_SHORTEST: Final = 32
_WIDTH_PER_TERM: Final = 4  # only in a narrow sum does the solver meet a partial sum again
_LEFT_WHOLE: Final = 4  # terms at the top of the tree
_MOST_TERMS: Final = 3000  # in all the sums together

Terms = list[tuple[int, int]]


def _width(problem: Problem, terms: Terms) -> int:
    """Of the range that their variable would have."""
    low, high = dom.linear_bounds(problem.domains, terms)
    return (high - low) // gcd(*[a for _, a in terms])


def _subtotal(problem: Problem, terms: Terms, slack: int, position: int) -> tuple[int, int]:
    """The term that stands for them. Their sum lies at most `slack` above its least value."""
    scale = gcd(*[a for _, a in terms])
    low, high = dom.linear_bounds(problem.domains, terms)
    name = problem.new_variable((low // scale, min(high, low + slack) // scale))
    refs, coefficients = [ref for ref, _ in terms], [a // scale for _, a in terms]
    problem.add(Sum(EQ, (*refs, name), (*coefficients, -1)), position)
    return name, scale


def _paired(problem: Problem, groups: list[Terms], ties: Ties, widest: int) -> tuple[list[Terms], Ties]:
    """Each group joins its closest kin that is still free."""
    mates: dict[int, int] = {}
    for _, first, second in sorted([(-weight, *pair) for pair, weight in ties.items()]):
        are_free = first not in mates and second not in mates
        if are_free and _width(problem, groups[first] + groups[second]) <= widest:
            mates[first], mates[second] = second, first
    joined: list[Terms] = []
    places: list[int] = []
    for place, group in enumerate(groups):
        mate = mates.get(place, place)
        places.append(places[mate] if mate < place else len(joined))
        if mate >= place:
            joined.append(group + groups[mate] if mate > place else group)
    new_ties: Ties = {}
    for (first, second), weight in ties.items():
        one, other = places[first], places[second]
        if one != other:
            pair = min(one, other), max(one, other)
            new_ties[pair] = new_ties.get(pair, 0) + weight
    return joined, new_ties


def _split(problem: Problem, node: Sum, name: int, widest: int) -> None:
    """The term of `name` stays where it is."""
    slack = node.rhs - sum_bounds(node, problem.domains)[0]
    groups = [[term] for term in node.terms() if term[0] != name]
    ties, count = ties_among(problem, [group[0][0] for group in groups], node), len(groups)
    problem.step("sums split", [node], count=0)
    while len(groups) > _LEFT_WHOLE and slack > 0:
        before = len(groups)
        for _ in range(2):
            groups, ties = _paired(problem, groups, ties, widest)
        if len(groups) == before:
            break
        groups = [
            [_subtotal(problem, group, slack, node.position)] if len(group) > 1 else group for group in groups
        ]
    if len(groups) < count:
        problem.count("sums split")
        kept = [term for term in node.terms() if term[0] == name]
        problem.rewrite_sum(node, [group[0] for group in groups] + kept, node.rhs)


def run(problem: Problem, context: Context) -> None:
    if not context.wants("partial-sums", context.target.tuning.partial_sums):
        return
    shortest, left = _LEFT_WHOLE + 1 if context.extract_all else _SHORTEST, _MOST_TERMS * context.effort
    for cost in cost_sums(problem):
        terms = cost.costs()
        # Only in a sum that counts do many ways lead to each value of a part.
        if not shortest <= len(terms) <= left or _width(problem, terms) > _WIDTH_PER_TERM * len(terms):
            continue
        # The equation of a subtotal holds its terms and their total.
        if problem.range.covers_terms([(ref, 2 * a) for ref, a in cost.node.terms()], cost.node.rhs):
            left -= len(terms)
            _split(problem, cost.node, cost.name, context.target.tuning.widest)


PASS = Pass(
    "partial-sums",
    "split a long count in the objective into sums of related terms",
    run,
    "shape",
    level=2,
    worth=REASONING,
    advice=Advice(
        "{these} add{s} up many terms at once",
        "Give each group of related terms a variable, so that a learning solver can learn about the group.",
        "sharing",
    ),
)
