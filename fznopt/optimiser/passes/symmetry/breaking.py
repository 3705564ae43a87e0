"""For each symmetry that is found, a solution must be no worse than its image by `Preference`."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.symmetry.graph import Graph
from fznopt.optimiser.passes.symmetry.swaps import Swap, Swapper, refined_colours
from fznopt.optimiser.structure.preference import Preference
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import LE, TRUE, Lex, Member, Or, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, unsigned

_LARGEST: Final = 60_000  # arguments in all
_WORK: Final = 800_000
_LONGEST: Final = 60
_PARTNERS: Final = 4  # tried for each vertex

# The first must not pass the second. Each is a reference, or the test that it has one of some values.
Side = tuple[int, Domain | None]
Comparison = list[tuple[Side, Side]]


def _find_swaps(graph: Graph, wanted: list[int], work: int) -> list[Swap]:
    """Each vertex is tried with the next few of its colour that no swap has yet reached from it."""
    colours = refined_colours(graph, wanted)
    swapper = Swapper(graph, colours)
    classes: dict[int, list[int]] = {}
    for vertex in wanted:
        classes.setdefault(colours[vertex], []).append(vertex)
    orbits = {vertex: [vertex] for vertex in wanted}
    found = []
    for members in classes.values():
        for place, first in enumerate(members):
            tries = 0
            for later in range(place + 1, len(members)):
                second = members[later]
                swapper.work += 1
                if swapper.work > work or tries == _PARTNERS:
                    break
                if orbits[first] is not orbits[second]:
                    tries += 1
                    swap = swapper.swapping(first, second)
                    if swap is not None:
                        found.append(swap)
                        _join_orbits(orbits, swap)
                        break
    return found


def _join_orbits(orbits: dict[int, list[int]], swap: Swap) -> None:
    for vertex, image in swap.items():
        if vertex in orbits and image in orbits and orbits[vertex] is not orbits[image]:
            smaller, larger = sorted([orbits[vertex], orbits[image]], key=len)
            larger += smaller
            for each in smaller:
                orbits[each] = larger


def _touched(
    graph: Graph, preference: Preference, swap: Swap, names: dict[int, tuple[int, int]]
) -> list[int]:
    """The decisions that the swap moves, or whose values it may rename, in their order."""
    if names:
        return list(preference.ranks)
    refs = [graph.refs[vertex] for vertex in swap if vertex in graph.refs]
    return sorted([ref for ref in refs if ref in preference.ranks], key=lambda ref: preference.ranks[ref])


def _comparison(graph: Graph, preference: Preference, swap: Swap) -> Comparison:
    """The decisions in order, as far as they are easily compared with their images."""
    names = {vertex: graph.named_values[vertex] for vertex in sorted(swap) if vertex in graph.named_values}
    images: dict[int, dict[int, int]] = {}  # by sort
    for vertex, (sort, value) in names.items():
        if (new := names[swap[vertex]][1]) != value:  # it may only move to another sort, with its variable
            images.setdefault(sort, {})[value] = new
    comparison: Comparison = []
    passed: set[int] = set()
    for ref in _touched(graph, preference, swap, names):
        vertex, direction = graph.vertices[ref], preference.directions[ref]
        image = graph.refs[swap.get(vertex, vertex)]
        renamed = images.get(graph.sorts.get(ref, TRUE))
        if len(comparison) == _LONGEST or (renamed and image != ref):
            break
        if renamed:
            later = dom.from_values(
                [value for value, new in renamed.items() if (new - value) * direction > 0]
            )
            earlier = dom.from_values(
                [value for value, new in renamed.items() if (new - value) * direction < 0]
            )
            if dom.overlaps(later, graph.problem.domains[ref]):
                comparison.append(((ref, later), (ref, earlier)))
        elif image != ref and unsigned(image) not in passed:
            pair: tuple[Side, Side] = ((ref, None), (image, None))
            comparison.append(pair if direction < 0 else (pair[1], pair[0]))
            passed.add(ref)
    return comparison


def _spell_out(problem: Problem, left: list[int], right: list[int], position: int) -> None:
    """Lexicographic order in clauses. `tied` holds if all the pairs so far are equal."""
    tied = TRUE
    for place, pair in enumerate(zip(left, right), 1):
        at_most = problem.add(Sum(LE, pair, (1, -1), 0, problem.new_literal()), position).result
        problem.add(Or((negation(tied), at_most)), position)
        if place < len(left):
            less = problem.add(Sum(LE, pair, (1, -1), -1, problem.new_literal()), position).result
            tied = negation(problem.add(Or((negation(tied), less), problem.new_literal()), position).result)


def _impose(problem: Problem, comparisons: list[Comparison], has_lex: bool) -> None:
    position = len(problem.model.constraints) - 1

    def named(side: Side) -> int:
        ref, values = side
        return (
            ref
            if values is None
            else problem.add(Member(ref, values, problem.new_literal()), position).result
        )

    for comparison in comparisons:
        problem.global_step("symmetries broken")
        left, right = [named(first) for first, _ in comparison], [named(second) for _, second in comparison]
        if has_lex:
            problem.add(Lex((*left, *right), False), position)
        else:
            _spell_out(problem, left, right, position)


def run(problem: Problem, context: Context) -> None:
    if sum([len(node.args) + 1 for node in problem.live()]) > _LARGEST * context.effort:
        return
    solve, preference = problem.model.solve, Preference(problem)
    objective = problem.ref_of(solve.objective) if solve.objective in problem.sources else TRUE
    graph = Graph(problem, objective)
    wanted = [graph.values[key] for key in sorted(graph.values)] + [graph.of(ref) for ref in preference.ranks]
    swaps = _find_swaps(graph, wanted, _WORK * context.effort)
    comparisons = [each for swap in swaps if (each := _comparison(graph, preference, swap))]
    has_lex = Lex in context.target.natives
    context.postponed.append(
        (problem.journal.stage, lambda problem, _: _impose(problem, comparisons, has_lex))
    )
