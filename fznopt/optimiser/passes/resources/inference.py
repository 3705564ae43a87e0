"""New resources on which one task runs at a time, or two. Their energy bounds the makespan."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.resources.tasks import Load, Tasks
from fznopt.terms.nodes import Cumulative, Disjunctive, Node
from fznopt.terms.problem import Problem

_FEWEST_TASKS: Final = 3
_MOST_SEEDS: Final = 30
_MOST_ADDED: Final = 2
_LEAST_SPAN: Final = 1.02  # of the longest that a resource of the model needs


def _span(tasks: Tasks, load: Load) -> float:
    """The least time in which it can do all its work."""
    return sum([tasks.durations[task] * use for task, use in load.uses.items()]) / load.capacity


def _one_at_a_time(tasks: Tasks, order: list[int]) -> Load:
    load, welcome = Load(1), -1
    for task in order:
        if welcome >> task & 1:
            load.uses[task] = 1
            welcome &= tasks.apart[task]
    return load


def _two_at_a_time(tasks: Tasks, order: list[int]) -> Load:
    load = Load(2)
    pairs: list[tuple[int, int]] = []  # the members that can run together
    for task in order:
        mates = {member for member in load.uses if not tasks.are_apart(task, member)}
        if all(tasks.overload((task, x, y)) for x, y in pairs if x in mates and y in mates):
            pairs += [(task, mate) for mate in sorted(mates)]
            load.uses[task] = 1
    for task in load.uses.keys() - {member for pair in pairs for member in pair}:
        load.uses[task] = 2
    return load


def _says_little(tasks: Tasks, load: Load, known: list[Load]) -> bool:
    """Precedences order nearly all of its tasks, or a like resource has nearly all of them."""
    members, count = sum([1 << task for task in load.uses]), len(load.uses)
    unordered = sum([(members & ~tasks.ordered[task]).bit_count() - 1 for task in load.uses]) // 2
    if count < _FEWEST_TASKS or unordered < count:
        return True
    alike = [other for other in known if other.capacity <= load.capacity]
    return any(5 * len(load.uses.keys() & other.uses.keys()) > 4 * count for other in alike)


def _node(problem: Problem, context: Context, tasks: Tasks, load: Load, pattern: Cumulative) -> Node:
    members = sorted(load.uses)
    starts = [tasks.starts[task] for task in members]
    durations = [problem.constant(tasks.durations[task]) for task in members]
    if load.capacity == 1 and Disjunctive in context.target.natives:
        return Disjunctive((*starts, *durations), is_strict=True)
    uses = [problem.constant(load.uses[task]) for task in members]
    node = Cumulative((*starts, *durations, *uses, problem.constant(load.capacity)))
    node.origin = pattern.origin  # for the name under which the solver reads it
    return node


def add_resources(problem: Problem, context: Context, tasks: Tasks, pattern: Cumulative) -> None:
    if not problem.range.covers_terms([(ref, 1) for ref in tasks.starts], 2 * sum(tasks.durations)):
        return
    longest = sorted(range(len(tasks.starts)), key=lambda task: -tasks.durations[task])
    found = [_one_at_a_time(tasks, [seed, *longest]) for seed in longest[:_MOST_SEEDS]]
    for load in tasks.loads:
        heaviest = sorted([(-load.uses.get(task, 0), place, task) for place, task in enumerate(longest)])
        found.append(_two_at_a_time(tasks, [task for _, _, task in heaviest]))
    known = tasks.loads[:]
    least = _LEAST_SPAN * max([_span(tasks, load) for load in known], default=0.0)
    for load in sorted(found, key=lambda each: -_span(tasks, each)):
        is_wanted = len(known) < len(tasks.loads) + _MOST_ADDED and _span(tasks, load) >= least
        if is_wanted and not _says_little(tasks, load, known):
            known.append(load)
            problem.global_step("resources inferred")
            problem.add(_node(problem, context, tasks, load, pattern), pattern.position)
