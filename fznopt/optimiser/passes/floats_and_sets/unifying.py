"""Making one of two floats or sets that are equal, or that equal terms define."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.flatzinc.model import Array, Constraint, Expr, Variable, elements
from fznopt.optimiser.passes.floats_and_sets.calls import Calls, is_float_or_set
from fznopt.optimiser.sharing.calls import definitions_by
from fznopt.optimiser.sharing.interning import Definition, share_definitions
from fznopt.terms.domains import is_subset
from fznopt.terms.nodes import Node, Opaque


def _equated(call: Constraint) -> tuple[Expr, ...]:
    """The two that it makes equal, or nothing."""
    if call.name in ("float_eq", "set_eq"):
        return call.args
    if call.name == "float_lin_eq" and not call.args[2]:
        weights = elements(call.args[0])
        if len(weights) == 2 and weights[0] and weights[0] == -weights[1]:
            return elements(call.args[1])
    return ()


def _lies_within(inner: Variable, outer: Variable) -> bool:
    if outer.domain is None or inner.domain is None:
        return outer.domain is None
    own: Expr = inner.domain.bounds
    other: Expr = outer.domain.bounds
    if inner.type == "set":
        return not own or (bool(other) and is_subset(own, other))
    return bool(own == other or (len(other) == 2 and other[0] <= own[0] and own[-1] <= other[1]))


class _Merger:
    def __init__(self, calls: Calls) -> None:
        self.calls = calls
        self.successors: dict[Variable, Variable] = {}
        self._users: dict[Variable, set[Opaque]] = {}  # also of those that a variable has replaced

    def current(self, expr: Expr) -> Expr:
        if type(expr) is tuple or (type(expr) is Array and expr.is_var):
            members = tuple([self.current(member) for member in elements(expr)])
            return expr if members == elements(expr) else members
        while type(expr) is Variable and expr in self.successors:
            expr = self.successors[expr]
        return expr

    def _users_of(self, variable: Variable) -> set[Opaque]:
        if variable not in self._users:
            self._users[variable] = set(self.calls.users[variable])
        return self._users[variable]

    def _may_replace(self, kept: Variable, gone: Variable) -> bool:
        """Gecode never branches on a variable that is marked as defined."""
        loses_a_decision = "is_defined_var" in kept.annotations and "is_defined_var" not in gone.annotations
        return gone not in self.calls.pinned and not loses_a_decision and _lies_within(kept, gone)

    def unify(self, first: Expr, second: Expr, node: Node) -> bool:
        """True if the two are now one. No constraint may get a variable twice, but for `node`, which goes."""
        first, second = self.current(first), self.current(second)
        if first is second or not (is_float_or_set(first) and is_float_or_set(second)):
            return bool(first == second)
        if any(user.alive and user is not node for user in self._users_of(first) & self._users_of(second)):
            return False
        for kept, gone in ((first, second), (second, first)):
            if self._may_replace(kept, gone):
                self.successors[gone] = kept
                self._users_of(kept).update(self._users.pop(gone))
                return True
        return False

    def definitions(self) -> Iterator[tuple[Node, list[Definition]]]:
        """An equation that unifies its sides goes. Each call's keys have all that was unified before it."""
        problem = self.calls.problem
        for node in sorted(self.calls.nodes, key=lambda each: each.position):
            if (pair := _equated(node.call)) and self.unify(pair[0], pair[1], node):
                problem.step("variables unified")
                problem.remove(node)
            else:
                yield node, definitions_by(problem, node.call, self.current)


def merge_equals(calls: Calls) -> None:
    merger = _Merger(calls)
    share_definitions(calls.problem, merger.definitions(), merger.unify)
    for node, variables in list(calls.nodes.items()):
        if not node.alive:
            calls.forget(node)
        elif any(variable in merger.successors for variable in variables):
            args = tuple([merger.current(arg) for arg in node.call.args])
            calls.problem.global_step("merged variables replaced", count=0)
            calls.rewrite(node, args, merger.current(node.call.defines))
