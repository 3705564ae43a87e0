"""A product with a 0/1 factor is at most its other factor.

While both factors can be 0, Gecode infers nothing about them from a product that must be positive.
"""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import PROPAGATION, Pass
from fznopt.terms.domains import is_boolean
from fznopt.terms.nodes import LE, TRUE, Node, Sum, Times
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_MAX_USERS: Final = 20


def _only_limits(node: Node, ref: int) -> bool:
    return isinstance(node, Sum) and node.relation == LE and node.result == TRUE and node.coefficient(ref) > 0


def _can_be_raised(problem: Problem, product: int) -> bool:
    users = [problem.current(user) for user in problem.users[variable_of(product)][:_MAX_USERS]]
    return any(node.alive and product in node.args and not _only_limits(node, product) for node in users)


def run(problem: Problem, context: Context) -> None:
    domains = problem.domains
    for node in problem.live_of(Times) if context.wants("switches", context.target.tuning.switches) else ():
        switch, amount = sorted(node.args, key=lambda ref: not is_boolean(domains[ref]))
        is_switched = is_boolean(domains[switch]) and not is_boolean(domains[amount])
        if is_switched and domains[amount][0] == 0 and _can_be_raised(problem, node.result):
            problem.step("products bounded", [node])
            problem.add(Sum(LE, (node.result, amount), (1, -1)), node.position)


PASS = Pass(
    "switches",
    "bound a product with a 0/1 factor by its other factor",
    run,
    "shape",
    level=2,
    worth=PROPAGATION,
)
