"""Literals of which at most one holds get a variable that says which, if a sum weighs them.

`group-terms` then makes one look-up of those terms. For SAT, that is one level of the sum for the group.
"""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import PROPAGATION, Pass
from fznopt.optimiser.structure.cliques import exclusive_literals
from fznopt.optimiser.structure.views import MAX_VALUES, Views
from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, LE, NE, TRUE, Node, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, unsigned, variable_of

_SMALLEST: Final = 3
_MAX_USERS: Final = 20  # searched for a sum


class _Group:
    def __init__(self, literals: list[int], needs_one: bool, nodes: list[Node]) -> None:
        self.literals = literals
        self.needs_one = needs_one
        self.nodes = nodes  # together they say just this


def _group_of(problem: Problem, node: Sum) -> _Group | None:
    if node.result != TRUE or node.relation == NE or not _SMALLEST <= len(node.args) < MAX_VALUES:
        return None
    for ref, a in zip(node.args, node.coefficients):
        if abs(a) != 1 or not dom.is_boolean(problem.domains[ref]):
            return None
    for sign in (1,) if node.relation == LE else (1, -1):
        if sign * node.rhs + node.coefficients.count(-sign) == 1:
            literals = [negation(ref) if a != sign else ref for ref, a in zip(node.args, node.coefficients)]
            return _Group(literals, node.relation == EQ, [node])
    return None


def _is_weighed(problem: Problem, group: _Group, fewest: int, known: dict[Node, dict[int, int]]) -> bool:
    """By a sum that has at least half of the group, and is more than a rule for such a group itself."""
    for literal in group.literals[:2]:
        for entry in problem.users[variable_of(literal)][:_MAX_USERS]:
            user = problem.current(entry)
            if user.alive and isinstance(user, Sum) and user.relation != NE and len(user.args) >= _SMALLEST:
                if user not in known:
                    known[user] = {} if _group_of(problem, user) else dict(user.terms())
                weights = [
                    abs(known[user][unsigned(ref)]) for ref in group.literals if unsigned(ref) in known[user]
                ]
                if 2 * len(weights) > len(group.literals) and len(set(weights)) >= fewest:
                    return True
    return False


def run(problem: Problem, context: Context) -> None:
    fewest = context.target.tuning.fewest_weights
    groups = [group for node in problem.live_of(Sum) if (group := _group_of(problem, node))]
    if fewest == 1:
        groups += [
            _Group(literals, False, nodes) for literals, nodes in exclusive_literals(problem, _SMALLEST)
        ]
    views, planned = Views(problem), []
    known: dict[Node, dict[int, int]] = {}
    taken: set[int] = set()
    for group in groups:
        variables = [unsigned(ref) for ref in group.literals]
        is_free = len(variables) < MAX_VALUES and taken.isdisjoint(variables)
        is_wanted = is_free and _is_weighed(problem, group, fewest, known)
        if is_wanted and all(views.root_of(ref) == ref for ref in variables):
            taken.update(variables)
            planned.append(group)
    for group in planned:
        problem.step("groups of exclusive literals given an index")
        index = problem.new_variable((1, len(group.literals) + (not group.needs_one)))
        for value, literal in enumerate(group.literals, 1):
            problem.add(Sum(EQ, (index,), (1,), value, literal), group.nodes[0].position)
        for node in group.nodes:
            problem.remove(node)


PASS = Pass(
    "choices",
    "give weighted groups of exclusive literals an index",
    run,
    "shape",
    level=2,
    is_linear=False,
    worth=PROPAGATION,
)
