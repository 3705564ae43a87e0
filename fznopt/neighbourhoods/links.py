"""How the term graph ties the decisions together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fznopt.neighbourhoods.structure import Links
from fznopt.optimiser.definitions import find_definitions, unit_places
from fznopt.terms.nodes import Circuit, Extremum, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_WIDEST_TERM = 24  # one that rests on more decisions says nothing of which belong together
_MOST_NODES = 60_000
Support = frozenset[int]


class _Supports:
    """The decisions that each variable follows from."""

    def __init__(self, problem: Problem, decisions: dict[int, int]) -> None:
        self._rep = problem.rep
        self._known = {variable: frozenset([place]) for variable, place in decisions.items()}
        self.definitions = find_definitions(problem, lambda variable: variable not in decisions)

    def operands(self, variable: int) -> list[int]:
        definition = self.definitions.get(variable)
        return [variable_of(self._rep[ref]) for ref in definition.operands()] if definition else []

    def of(self, variables: Iterable[int]) -> Support:
        known, wanted = self._known, list(variables)
        stack = [(each, False) for each in wanted if each not in known]
        while stack:
            variable, is_ready = stack.pop()
            if is_ready:
                support = frozenset().union(*[known[each] for each in self.operands(variable)])
                known[variable] = support if len(support) <= _WIDEST_TERM else frozenset()
            elif variable not in known:
                known[variable] = frozenset()  # for a definition that rests on itself
                stack += [(variable, True), *[(each, False) for each in self.operands(variable)]]
        return frozenset().union(*[known[each] for each in wanted])


def _cost_terms(problem: Problem, supports: _Supports) -> dict[Support, tuple[int, int]]:
    """The sums and maxima of the objective, taken apart until each part rests on few decisions."""
    solve, terms = problem.model.solve, {}
    if solve.objective not in problem.sources:
        return {}
    stack = [(problem.ref_of(solve.objective), -1 if solve.goal == "maximize" else 1)]
    seen = {variable_of(stack[0][0])}
    while stack:
        ref, weight = stack.pop()
        definition = supports.definitions.get(variable_of(ref))
        if len(seen) > 1 and (support := supports.of([variable_of(ref)])):
            terms[support] = ref, weight
        elif definition and isinstance(node := definition.node, Sum | Extremum):
            parts = definition.solved()[0] if unit_places(node) else [(each, 1) for each in node.args]
            for part, factor in parts:
                if variable_of(part := problem.rep[part]) not in seen:
                    seen.add(variable_of(part))
                    stack.append((part, weight * factor))
    return terms


def links_of(problem: Problem, names: Sequence[str]) -> Links:
    """The decisions are known by their places among the names."""
    if problem.unsatisfiable:
        return Links()
    places = {name: place for place, name in enumerate(names)}
    decisions = {
        variable_of(problem.rep[ref]): places[variable.name]
        for variable, ref in problem.sources.items()
        if variable.name in places and not problem.is_fixed(problem.rep[ref])
    }
    supports, nodes = _Supports(problem, decisions), problem.live()
    sample = [node for node in nodes if len(node.args) > 3][:_MOST_NODES] + nodes[
        :: len(nodes) // _MOST_NODES + 1
    ]
    scopes = dict.fromkeys(supports.of(map(variable_of, (node.result, *node.args))) for node in sample)
    tours = [
        (
            [decisions.get(variable_of(ref), -1) for ref in node.args],
            [problem.domains[ref][0] for ref in node.args],
            node.first,
        )
        for node in problem.live_of(Circuit)
    ]
    costs = _cost_terms(problem, supports)
    return Links(
        [sorted(scope) for scope in scopes if 1 < len(scope) <= len(names) // 2],
        [sorted(term) for term in costs],
        [tour for tour in tours if 2 * tour[0].count(-1) < len(tour[0])],
        [*costs.values()],
    )
