"""The equations that add up the objective, and the parts of it that have names."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.structure.views import named_by
from fznopt.terms import domains as dom
from fznopt.terms.nodes import Sum, wants_domain_consistency
from fznopt.terms.problem import Problem
from fznopt.terms.refs import unsigned, variable_of

_MAX_USERS: Final = 60  # searched for a definition


class CostSum:
    """An equation that gives `name`."""

    def __init__(self, node: Sum, name: int) -> None:
        self.node = node
        self.name = name

    def costs(self) -> list[tuple[int, int]]:
        return [term for term in self.node.terms() if term[0] != self.name]


def _equations_on(problem: Problem, ref: int) -> list[Sum]:
    users = [problem.current(user) for user in problem.users[variable_of(ref)][:_MAX_USERS]]
    sums = [node for node in users if isinstance(node, Sum) and node.alive and node.is_equation()]
    return [node for node in sums if ref in node.args and not wants_domain_consistency(node)]


def cost_sums(problem: Problem) -> list[CostSum]:
    """The objective's own comes first."""
    goal, objective, _ = problem.model.solve
    if goal == "satisfy" or objective not in problem.sources or problem.is_fixed(problem.ref_of(objective)):
        return []
    names = [unsigned(problem.ref_of(objective))]
    seen = set(names)
    found: dict[Sum, CostSum] = {}
    for name in names:
        equations = [node for node in _equations_on(problem, name) if node not in found]
        naming = [node for node in equations if named_by(problem, node) == name]
        for node in (naming if found else naming + equations)[:1]:
            found[node] = CostSum(node, name)
            names += [ref for ref in node.args if ref not in seen and dom.size(problem.domains[ref]) > 2]
            seen.update(node.args)
    return list(found.values())
