"""Domains that can be narrowed and restored."""

from __future__ import annotations

from typing import Final

from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import function_range
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Function, Node
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, variable_of

MOST_WORK_AT_ONCE: Final = 500_000  # a budget is checked only between runs, so a dearer one is left out
_LONG: Final = 12
_ZERO: Final[Domain] = (0, 0)
_ONE: Final[Domain] = (1, 1)
_NONE: Final[list[Node]] = []


class Conflict(Exception):
    """A domain became empty."""


class _Queue:
    """First in, first out. mypyc compiles this to quicker code than calls of a `deque`."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.taken = 0


class Store:
    """A copy of a normalised problem's domains. The problem must not change while it is in use."""

    def __init__(self, problem: Problem, with_heavy: bool = True) -> None:
        self.with_heavy = with_heavy  # whether the Heavy nodes propagate
        self.domains = problem.domains[:]
        self.rep = problem.rep
        self._nodes = problem.nodes
        self._users = problem.users
        self._watched: list[int] | None = None
        self.trail: list[tuple[int, Domain]] = []
        # Short nodes run first, so that a long one sees many changes at a time.
        self._short = _Queue()
        self._long = _Queue()
        self.work = 0

    def watch_only(self, nodes: list[Node]) -> None:
        """From now on, no other node is woken."""
        if self._watched is None:
            self._users = [_NONE] * len(self._users)
        for variable in self._watched or ():
            self._users[variable] = _NONE
        self._watched = []
        for node in nodes:
            for ref in (*node.args, node.result):
                self._watched.append(variable_of(ref))
                self._users[variable_of(ref)] = [*self._users[variable_of(ref)], node]

    def schedule(self, users: list[Node]) -> None:
        self.work += len(users) >> 3
        for user in users:
            node = user if user.alive else self._nodes[user.number]
            if node.alive and not node.queued:
                node.queued = True
                (self._long if len(node.args) > _LONG else self._short).nodes.append(node)

    def take(self) -> Node | None:
        """The next node to run."""
        queue = self._short
        if queue.taken == len(queue.nodes):
            queue = self._long
            if queue.taken == len(queue.nodes):
                return None
        node = queue.nodes[queue.taken]
        queue.taken += 1
        node.queued = False
        return node

    def update(self, ref: int, new: Domain) -> None:
        """Replace a domain by a subset of it."""
        domains = self.domains
        old = domains[ref]
        if new == old:
            return
        if not new:
            raise Conflict
        self.work += 2 + len(old) // 4
        self.trail.append((ref, old))
        domains[ref] = new
        domains[negation(ref)] = (
            new if new[0] != new[-1] else _ZERO if new[0] == 1 else _ONE if new[0] == 0 else new
        )
        self.schedule(self._users[variable_of(ref)])

    def assume(self, literal: int) -> None:
        domain = self.domains[literal]
        if not domain[0]:
            self.update(literal, _ONE if domain[-1] else ())

    def at_least(self, ref: int, low: int) -> None:
        domain = self.domains[ref]
        if low > domain[0]:
            self.update(ref, dom.at_least(domain, low))

    def at_most(self, ref: int, high: int) -> None:
        domain = self.domains[ref]
        if high < domain[-1]:
            self.update(ref, dom.at_most(domain, high))

    def restrict(self, ref: int, allowed: Domain) -> None:
        self.update(ref, dom.intersect(self.domains[ref], allowed))

    def exclude(self, ref: int, value: int) -> None:
        domain = self.domains[ref]
        if dom.contains(domain, value):
            self.update(ref, dom.without(domain, value))

    def decide(self, condition: Node, holds: bool) -> None:
        if not holds:
            self.assume(negation(condition.result))
        elif not condition.half:
            self.assume(condition.result)

    def apply(self, function: Function) -> None:
        """Narrow its result by its arguments."""
        self.work += 6
        self.restrict(function.result, function_range(function, self.domains))

    def undo(self, mark: int) -> None:
        """Go back to when the trail had this length."""
        domains, trail = self.domains, self.trail
        while len(trail) > mark:
            ref, old = trail.pop()
            domains[ref] = domains[negation(ref)] = old

    def clear_queues(self) -> None:
        while self.take() is not None:
            pass
        self._short, self._long = _Queue(), _Queue()
