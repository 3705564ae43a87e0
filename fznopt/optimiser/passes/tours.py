"""The steps of a tour add up: `time[next[i]] >= time[i] + step[i]` bounds the ends by the sum of the steps.

A permutation visits every item once, so the items that it looks up have the same sum as the array.
A solver sees that only along the paths that it has already built.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import BOUND, Advice, Pass
from fznopt.optimiser.structure.objective import CostSum, cost_sums
from fznopt.terms import domains as dom
from fznopt.terms.elements import item_at
from fznopt.terms.nodes import EQ, LE, NE, TRUE, AllDifferent, Circuit, Element, Inverse, Refs, Sum, halves
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_FEWEST_STEPS: Final = 3
_LONGEST_STEP: Final = 6  # terms
_MAX_USERS: Final = 20  # searched for a step

Lookups = dict[int, Element]  # into one array, by index


class _Total:
    """sum(terms) <= rhs, or an equation."""

    def __init__(self) -> None:
        self.terms: dict[int, int] = {}
        self.rhs = 0
        self.is_equation = True
        self.steps = 0

    def add_term(self, ref: int, a: int) -> None:
        self.terms[ref] = self.terms.get(ref, 0) + a

    def add_sum(self, node: Sum, scale: int) -> None:
        for ref, a in node.terms():
            self.add_term(ref, scale * a)
        self.rhs += scale * node.rhs
        self.is_equation = self.is_equation and node.relation == EQ


def _permutations(problem: Problem) -> Iterator[tuple[Refs, list[int]]]:
    """Each with the values that it uses."""
    for circuit in problem.live_of(Circuit):
        yield circuit.args, list(range(circuit.first, circuit.first + len(circuit.args)))
    for inverse in problem.live_of(Inverse):
        for scope, first in zip(halves(inverse), inverse.first_indices[::-1]):
            yield scope, list(range(first, first + len(scope)))
    for node in problem.live_of(AllDifferent):
        used = dom.union({problem.domains[ref] for ref in node.args})
        if dom.size(used) == len(node.args):
            yield node.args, dom.values(used)


def _arrays(problem: Problem) -> list[Lookups]:
    found: dict[tuple[Refs, int], Lookups] = {}
    for node in problem.live_of(Element):
        if len(node.ranges) == 1 and not all(problem.is_fixed(ref) for ref in node.items()):
            found.setdefault((node.items(), node.ranges[0][0]), {})[node.args[0]] = node
    return [lookups for lookups in found.values() if len(lookups) >= _FEWEST_STEPS]


def _step(problem: Problem, looked_up: int, items: set[int], sign: int) -> tuple[Sum, int] | None:
    """A sum that bounds `sign * looked_up` from below, at best by an item, and the scale that cancels it."""
    found = None
    for user in problem.users[variable_of(looked_up)][:_MAX_USERS]:
        node = problem.current(user)
        if not (isinstance(node, Sum) and node.alive and node.result == TRUE and node.relation != NE):
            continue
        if len(node.args) > _LONGEST_STEP or looked_up not in node.args:
            continue
        scale = -sign * node.coefficient(looked_up)
        if scale == 1 or (scale == -1 and node.relation == EQ):
            if any(ref in items and scale * a == sign for ref, a in node.terms()):
                return node, scale
            found = found or (node, scale)
    return found


def _total(problem: Problem, array: Refs, visited: list[int], items: list[int], sign: int) -> _Total:
    total, members = _Total(), set(array)
    for looked_up, item in zip(visited, items):
        total.add_term(looked_up, sign)
        total.add_term(item, -sign)
        step = None if looked_up in members else _step(problem, looked_up, members, sign)
        if step:
            total.add_sum(*step)
            total.steps += any(ref in members for ref in step[0].args)
    return total


def _name_costs(total: _Total, costs: list[CostSum]) -> None:
    """A bound on a sum does not pass through its terms to another sum of them. So its name stands in."""
    for cost in reversed(costs):
        terms = cost.costs()
        scale = total.terms.get(terms[0][0], 0) // terms[0][1] if terms else 0
        if scale and all(total.terms.get(ref) == scale * a for ref, a in terms):
            total.add_sum(cost.node, -scale)


def _add_totals(problem: Problem, first: Element, visited: list[int], items: list[int]) -> None:
    for sign in (1, -1):
        total = _total(problem, first.items(), visited, items, sign)
        if total.steps < max(_FEWEST_STEPS, len(items) // 4):
            continue
        _name_costs(total, cost_sums(problem))
        terms = [(ref, a) for ref, a in total.terms.items() if a]
        if any(not problem.is_fixed(ref) for ref, _ in terms) and problem.range.covers_terms(
            terms, total.rhs
        ):
            problem.global_step("tours added up")
            refs, coefficients = tuple([ref for ref, _ in terms]), tuple([a for _, a in terms])
            problem.add(Sum(EQ if total.is_equation else LE, refs, coefficients, total.rhs), first.position)
        if total.is_equation:
            return


def run(problem: Problem, context: Context) -> None:
    arrays = _arrays(problem)
    for scope, values in _permutations(problem) if arrays else ():
        free = [ref for ref in scope if not problem.is_fixed(ref)]
        taken = {problem.domains[ref][0] for ref in scope if problem.is_fixed(ref)}
        left = [value for value in values if value not in taken]
        for place, lookups in enumerate(arrays if free and len(free) == len(left) else ()):
            if all(ref in lookups for ref in free):
                first = lookups[free[0]]
                if all(dom.contains(first.ranges[0], value) for value in left):
                    items = [item_at(first, [value]) for value in left]
                    _add_totals(problem, first, [lookups[ref].result for ref in free], items)
                    arrays[place] = {ref: node for ref, node in lookups.items() if ref not in free}


PASS = Pass(
    "tours",
    "add up the steps along a permutation",
    run,
    "recover",
    level=2,
    worth=BOUND,
    advice=Advice(
        "a tour takes each step once, so {these} hold{s} too",
        "Add the sum of the steps as a `redundant_constraint`.",
        "new",
    ),
)
