"""Lists the solutions of a small model by backtracking with forward checking."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fznopt.flatzinc.model import Expr, Model
from fznopt.verify.evaluator import CannotEvaluate
from fznopt.verify.meaning import Meaning
from fznopt.verify.network import SMALL, Domain, Network
from fznopt.verify.outputs import Solution, projection

_SATISFIED = -1


class _State(NamedTuple):
    domains: list[Domain | None]  # None once the variable has its value
    open_slots: list[int]  # for each check; negative when every remaining value satisfies it


class _Search:
    def __init__(
        self, model: Model, predicates: Mapping[str, Meaning], node_limit: int, shown: Mapping[str, Expr]
    ) -> None:
        self._network = network = Network(model, predicates)
        self._nodes_left = node_limit
        compiled = {name: network.compile(expr) for name, expr in shown.items()}
        self._getters = [(name, getter) for name, (getter, _) in compiled.items()]
        self._shown = {slot for _, scope in compiled.values() for slot in scope}
        self._watchers: list[list[int]] = [[] for _ in network.domains]
        for index, check in enumerate(network.checks):
            for slot in check.slots:
                self._watchers[slot].append(index)
        # Variables that others determine come late, and mostly get their value without a choice.
        self._order = sorted(
            (slot for slot, watchers in enumerate(self._watchers) if watchers or slot in self._shown),
            key=lambda s: (s in network.defined, s not in self._shown, len(network.domains[s])),
        )

    def _revise(self, index: int, state: _State, fixed: list[int]) -> bool:
        """Act on a check with at most one open variable. False means a dead end."""
        check, values = self._network.checks[index], self._network.values
        for slot in check.slots:
            domain = state.domains[slot]
            if domain is not None:
                break
        else:
            return check.holds(values)
        supported = check.supported(slot, domain, values)
        if supported is None:
            return True
        state.domains[slot] = supported
        state.open_slots[index] = _SATISFIED
        if len(supported) == 1:
            fixed.append(slot)
        return len(supported) > 0

    def _propagate(self, state: _State, fixed: list[int]) -> bool:
        domains, open_slots = state
        for slot in fixed:
            domain = domains[slot]
            if domain is None:
                continue
            (self._network.values[slot],) = domain
            domains[slot] = None
            for index in self._watchers[slot]:
                open_slots[index] -= 1
                if 0 <= open_slots[index] <= 1 and not self._revise(index, state, fixed):
                    return False
        return True

    def _root(self) -> Iterator[_State]:
        network = self._network
        state = _State(list(network.domains), [len(check.slots) for check in network.checks])
        fixed = [slot for slot, domain in enumerate(network.domains) if len(domain) == 1]
        ready = [index for index, count in enumerate(state.open_slots) if count <= 1]
        consistent = all(network.domains) and all(self._revise(index, state, fixed) for index in ready)
        if consistent and self._propagate(state, fixed):
            yield state

    def _choose(self, state: _State) -> tuple[int, Domain] | None:
        narrowest = None
        for slot in self._order:
            domain = state.domains[slot]
            if domain is None:
                continue
            if slot not in self._shown and all(state.open_slots[i] < 0 for i in self._watchers[slot]):
                continue  # any of its values will do
            if len(domain) <= SMALL:
                return slot, domain
            if narrowest is None or len(domain) < len(narrowest[1]):
                narrowest = slot, domain
        return narrowest

    def _children(self, parent: _State, slot: int, domain: Domain) -> Iterator[_State]:
        for value in domain:
            self._nodes_left -= 1
            if self._nodes_left < 0:
                raise CannotEvaluate("the model is too large to enumerate")
            state = _State(parent.domains.copy(), parent.open_slots.copy())
            state.domains[slot] = [value]
            if self._propagate(state, [slot]):
                yield state

    def run(self) -> set[Solution]:
        found: set[Solution] = set()
        values: list[Any] = self._network.values
        stack = [self._root()]
        # Once the outputs are fixed, one completion is enough: then the search returns to `depth`.
        solution: Solution = ()
        depth = None
        while stack:
            if depth is not None and len(stack) <= depth:
                depth = None
            state = next(stack[-1], None)
            if state is None:
                stack.pop()
                continue
            if depth is None and all(state.domains[slot] is None for slot in self._shown):
                solution = tuple([(name, get(values)) for name, get in self._getters])
                if solution in found:
                    continue
                depth = len(stack)
            if choice := self._choose(state):
                stack.append(self._children(state, *choice))
            else:
                found.add(solution)
                del stack[depth:]
        return found


def solutions(
    model: Model, predicates: Mapping[str, Meaning] | None = None, node_limit: int = 2_000_000
) -> set[Solution]:
    """Every solution, optimal or not, projected on the outputs and the objective.

    `dict(solution)` maps each output's name, and "_objective", to its value. `predicates` gives a
    meaning to further names. Raises CannotEvaluate rather than give a partial answer.
    """
    return _Search(model, predicates or {}, node_limit, projection(model)).run()


def has_solution(model: Model, node_limit: int) -> bool:
    """Raises CannotEvaluate rather than guess."""
    return bool(_Search(model, {}, node_limit, {}).run())
