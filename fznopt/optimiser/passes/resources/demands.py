"""A task may as well demand all of the capacity that no tasks beside it could use."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.passes.resources.tasks import Tasks
from fznopt.terms.nodes import Cumulative
from fznopt.terms.problem import Problem

_LARGEST_CAPACITY: Final = 2000


def _fullest(uses: list[int], room: int) -> int:
    """The greatest sum of some of them that fits."""
    sums = 1  # a bit for each
    for use in uses:
        sums = (sums | sums << use) & ((2 << room) - 1)
        if sums >> room:
            break
    return sums.bit_length() - 1


def raise_demands(problem: Problem, tasks: Tasks, node: Cumulative) -> None:
    starts, durations, amounts = node.tasks()
    if not all(problem.is_fixed(ref) for ref in (*durations, *amounts, node.capacity())):
        return
    capacity, uses = problem.domains[node.capacity()][0], [problem.domains[ref][0] for ref in amounts]
    if capacity > _LARGEST_CAPACITY or not all(0 <= use <= capacity for use in uses):
        return
    numbers = [tasks.numbers.get((ref, problem.domains[d][0]), -1) for ref, d in zip(starts, durations)]
    raised = uses[:]
    for place in sorted(range(len(uses)), key=lambda each: -uses[each]):
        if uses[place] and numbers[place] >= 0:
            beside = [
                raised[other]
                for other, number in enumerate(numbers)
                if other != place and (number < 0 or not tasks.are_apart(numbers[place], number))
            ]
            raised[place] = capacity - _fullest(beside, capacity - uses[place])
    # A few per cent more energy would only disturb the search.
    if 10 * sum(raised) > 11 * sum(uses):
        problem.global_step("demands raised", sum([new > old for new, old in zip(raised, uses)]))
        problem.rewrite_args(node, (*starts, *durations, *map(problem.constant, raised), node.capacity()))
