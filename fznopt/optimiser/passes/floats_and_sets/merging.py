"""Unification, and identical and active CSE."""

from __future__ import annotations

from collections.abc import Hashable

from fznopt.flatzinc.model import Array, Expr, Variable, elements
from fznopt.optimiser.passes.floats_and_sets.calls import Calls, is_float_or_set
from fznopt.optimiser.passes.floats_and_sets.forms import (
    condition_key,
    equated,
    function_key,
    is_reified,
    result_of,
)
from fznopt.terms.domains import is_subset
from fznopt.terms.nodes import TRUE, Opaque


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
        self.problem = calls.problem
        self.successors: dict[Variable, Variable] = {}
        self._users: dict[Variable, set[Opaque]] = {}  # also of those that a variable has replaced
        self._literals: dict[Hashable, tuple[Opaque, int]] = {}
        self._results: dict[Hashable, tuple[Opaque, Expr]] = {}

    def current(self, expr: Expr) -> Expr:
        if type(expr) is tuple or (type(expr) is Array and expr.is_var):
            members = tuple([self.current(member) for member in elements(expr)])
            return expr if members == elements(expr) else members
        while type(expr) is Variable and expr in self.successors:
            expr = self.successors[expr]
        return expr

    def _key(self, expr: Expr) -> Hashable:
        if type(expr) in (tuple, Array):
            return tuple([self._key(member) for member in elements(expr)])
        found: Hashable = ("ref", self.problem.ref_of(expr)) if expr in self.problem.sources else None
        return found or self.current(expr)

    def _users_of(self, variable: Variable) -> set[Opaque]:
        if variable not in self._users:
            self._users[variable] = set(self.calls.users[variable])
        return self._users[variable]

    def _may_replace(self, kept: Variable, gone: Variable) -> bool:
        """Gecode never branches on a variable that is marked as defined."""
        loses_a_decision = "is_defined_var" in kept.annotations and "is_defined_var" not in gone.annotations
        return gone not in self.calls.pinned and not loses_a_decision and _lies_within(kept, gone)

    def _unify(self, first: Expr, second: Expr, node: Opaque) -> bool:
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

    def _drop(self, node: Opaque, rule: str, read: list[Opaque]) -> None:
        self.problem.step(rule, read)
        self.calls.remove(node)

    def visit(self, node: Opaque) -> None:
        call, result = node.call, result_of(node.call)
        if (pair := equated(call)) and self._unify(pair[0], pair[1], node):
            self._drop(node, "variables unified", [])
            return
        if result is not None and (key := function_key(call, self._key)) is not None:
            first, its_result = self._results.setdefault(key, (node, result))
            if first is not node and first.alive and self._unify(its_result, result, node):
                self._drop(node, "terms shared", [first])
                return
        if keyed := condition_key(call, self._key):
            literal = (self.problem.ref_of(call.args[-1]) if is_reified(call) else TRUE) ^ keyed[1]
            first, its_literal = self._literals.setdefault(keyed[0], (node, literal))
            if first is not node:
                self._drop(node, "terms shared", [first])
                self.problem.merge(its_literal, literal)


def merge_equals(calls: Calls) -> None:
    merger = _Merger(calls)
    for node in sorted(calls.nodes, key=lambda each: each.position):
        merger.visit(node)
    for node, variables in list(calls.nodes.items()):
        if any(variable in merger.successors for variable in variables):
            args = tuple([merger.current(arg) for arg in node.call.args])
            calls.problem.global_step("merged variables replaced", count=0)
            calls.rewrite(node, args, merger.current(node.call.defines))
