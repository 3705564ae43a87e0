"""Literals of which exactly one holds get a variable that says which, if a sum gives them different weights.

`group-terms` then makes one element of those terms.
"""

from __future__ import annotations

from typing import Final

from fznopt.context import Context
from fznopt.structure.views import MAX_VALUES, Views
from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, NE, TRUE, Sum
from fznopt.terms.problem import Problem

_FEWEST_WEIGHTS: Final = 3


def _alternatives(problem: Problem, node: Sum) -> list[int]:
    """The literals, if the sum says that exactly one holds."""
    if not node.is_equation() or not _FEWEST_WEIGHTS <= len(node.args) <= MAX_VALUES:
        return []
    if not all(
        abs(a) == 1 and dom.is_boolean(problem.domains[ref]) for ref, a in zip(node.args, node.coefficients)
    ):
        return []
    for sign in (1, -1):
        literals = [ref ^ 1 if a != sign else ref for ref, a in zip(node.args, node.coefficients)]
        if sign * node.rhs + node.coefficients.count(-sign) == 1:
            return literals
    return []


def _is_weighed(problem: Problem, literals: list[int], weights: dict[Sum, dict[int, int]]) -> bool:
    for user in [user for literal in literals[:2] for user in problem.users_of(literal >> 1)[:20]]:
        if user.alive and isinstance(user, Sum) and user.relation != NE and user.result == TRUE:
            if user not in weights:
                weights[user] = dict(user.terms())
            if len({abs(weights[user].get(literal & ~1, 0)) for literal in literals}) >= _FEWEST_WEIGHTS:
                return True
    return False


def run(problem: Problem, context: Context) -> None:
    if not context.target.tuning.lookups:
        return
    weights: dict[Sum, dict[int, int]] = {}
    taken: set[int] = set()
    planned = []
    views = Views(problem)
    for node in problem.live_of(Sum):
        literals = _alternatives(problem, node)
        if not literals or any(ref in taken or views.root_of(ref) != ref for ref in node.args):
            continue
        if _is_weighed(problem, literals, weights):
            taken.update(node.args)
            planned.append((node, literals))
    for node, literals in planned:
        index = problem.new_variable((1, len(literals)))
        for value, literal in enumerate(literals, 1):
            problem.add(Sum(EQ, (index,), (1,), value, literal), node.position)
        problem.remove(node)
        problem.rules["exactly-one groups given an index"] += 1
