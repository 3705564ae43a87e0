"""What each pass did, from comparing the problem before and after it."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.model import Variable
from fznopt.terms.domains import Domain
from fznopt.terms.identity import copy_of, shape_of
from fznopt.terms.nodes import Node
from fznopt.terms.problem import Problem


class Change(NamedTuple):
    """The nodes are copies."""

    position: int
    old: Node | None
    new: Node | None


class Work:
    """Of one pass, over all its turns."""

    def __init__(self) -> None:
        self.changes: dict[int, Change] = {}  # by the node's number
        self.domains: dict[Variable, Domain] = {}


class Watcher:
    def __init__(self, narrowing: frozenset[str]) -> None:
        """`narrowing` names the passes whose domains are of interest."""
        self.work: dict[str, Work] = {}
        self._narrowing = narrowing
        self._known: list[tuple[tuple[object, ...], Node] | None] = []
        self._count_before = 0
        self._domains: list[Domain] = []
        self._has_shown_work = False

    def __call__(self, problem: Problem, moment: str) -> None:
        narrows = problem.stage in self._narrowing
        if moment == "before":
            self._has_shown_work = narrows
            self._domains = self._domains_of(problem) if narrows else []
            self._count_before = problem.changes if self._known else -1
        # Normalising can rewrite a node without counting a change, and the next pass must not get the blame.
        elif problem.changes != self._count_before:
            work = self.work.setdefault(problem.stage, Work())
            if narrows and moment == "after":
                pairs = zip(problem.sources, self._domains, self._domains_of(problem))
                work.domains.update({variable: new for variable, old, new in pairs if new != old})
            changes = self._changes(problem)
            # What normalising makes of a pass's work counts only if the pass left no other trace.
            if not self._has_shown_work:
                self._has_shown_work = bool(changes)
                self._record(work, changes)

    def _domains_of(self, problem: Problem) -> list[Domain]:
        return [problem.domains[problem.rep[ref]] for _, ref in problem.sources.items()]

    def _changes(self, problem: Problem) -> dict[int, Change]:
        changes = {}
        self._known += [None] * (len(problem.nodes) - len(self._known))
        for number, (node, known) in enumerate(zip(problem.nodes, self._known)):
            state = (node.args, node.result, node.half, shape_of(node)) if node.alive else None
            if state != (known[0] if known else None):
                copy = copy_of(node) if state else None
                self._known[number] = (state, copy) if state and copy else None
                changes[number] = Change(node.position, known[1] if known else None, copy)
        return changes

    def _record(self, work: Work, changes: dict[int, Change]) -> None:
        for number, change in changes.items():
            old = work.changes.pop(number, change).old
            if old or change.new:
                work.changes[number] = change._replace(old=old)
