"""The constraints on floats and sets, which the term graph holds as calls, and who uses which variable."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint, Expr, Variable
from fznopt.optimiser.rebuild.pins import pinned_variables, variables_in
from fznopt.terms.nodes import Opaque
from fznopt.terms.problem import Problem


def is_float_or_set(expr: Expr) -> bool:
    return type(expr) is Variable and expr.type in ("float", "set")


class Calls:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.nodes: dict[Opaque, list[Variable]] = {}  # each with its floats and sets
        self.users: dict[Variable, set[Opaque]] = {}
        self.pinned = set(pinned_variables(problem.model, problem.named))
        for variable in problem.model.variables:
            if variable.value is not None:
                self.pinned.update(variables_in((variable, variable.value)))
        for node in problem.live_of(Opaque):
            self._note(node)

    def _note(self, node: Opaque) -> None:
        if variables := [each for each in variables_in(node.call.args) if is_float_or_set(each)]:
            self.nodes[node] = variables
            for variable in variables:
                self.users.setdefault(variable, set()).add(node)

    def add(self, call: Constraint, position: int) -> None:
        """One with no int or bool variable."""
        node = Opaque((), call)
        node.origin = call
        self.problem.add(node, position)
        self._note(node)

    def forget(self, node: Opaque) -> None:
        for variable in self.nodes.pop(node):
            self.users[variable].discard(node)

    def remove(self, node: Opaque) -> None:
        self.problem.remove(node)
        self.forget(node)

    def rewrite(self, node: Opaque, args: tuple[Expr, ...], defines: Variable | None) -> None:
        self.forget(node)
        self.problem.rewrite_call(node, Constraint(node.call.name, args, node.call.annotations, defines))
        self._note(node)

    def is_private(self, variable: Expr, node: Opaque, other_users: int = 0) -> bool:
        """Whether the node has it once, and only so many other nodes have it at all."""
        if not is_float_or_set(variable) or variable in self.pinned:
            return False
        return len(self.users[variable]) == 1 + other_users and self.nodes[node].count(variable) == 1
