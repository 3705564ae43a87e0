"""What a pass is told, and what it may keep from one call to the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from math import inf
from time import monotonic

from fznopt.optimiser.normalise.settling import settle
from fznopt.optimiser.structure.fingerprints import Scopes
from fznopt.optimiser.targets.target import Target
from fznopt.options import Options
from fznopt.terms.nodes import Node
from fznopt.terms.problem import Problem


class Context:
    """One run's settings, as the passes see them."""

    def __init__(self, options: Options, target: Target, enabled: frozenset[str], started: float) -> None:
        self.options = options
        self.target = target
        self.enabled = enabled
        self.effort = 10 if options.level >= 3 else 1  # multiplies every work budget
        self.extract_all = options.extract == "all"
        # It extends X-CSE, and is left out of the other algorithms so that they can be compared.
        self.active_ac_cse = {"ac-cse", "active-ac-cse"} <= enabled and options.ac_cse == "x-cse"
        self._deadline = None if options.time_limit is None else started + options.time_limit
        self.tables: dict[str, dict[Hashable, Node]] = {}  # by pass: nodes by their keys
        self.scopes: dict[str, Scopes] = {}  # by pass: the nodes that have needed no key
        self.spent: Counter[str] = Counter()  # work by pass, for budgets that span its calls
        # By pass: changes that wait for the others.
        self.postponed: list[tuple[str, Callable[[Problem, Context], None]]] = []
        self._seen: dict[str, int] = {}

    def changed_nodes(self, problem: Problem) -> list[Node]:
        """Normalise, and return the nodes that may have changed since the running pass last asked."""
        settle(problem)
        start = self._seen.get(problem.journal.stage)
        self._seen[problem.journal.stage] = len(problem.visits)
        if start is None:
            return problem.live()
        visited = dict.fromkeys([problem.current(node) for node in problem.visits[start:]])
        return [node for node in visited if node.alive]

    def wants(self, name: str, pays: bool) -> bool:
        """A pass that does not pay on the target runs only if it is asked for."""
        return pays or name in self.options.enable

    def seconds_left(self) -> float:
        return inf if self._deadline is None else max(0.0, self._deadline - monotonic())

    def out_of_time(self) -> bool:
        return self._deadline is not None and monotonic() >= self._deadline
