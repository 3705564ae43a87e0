"""The propagator for tasks on a resource."""

from __future__ import annotations

from typing import Final

from fznopt.terms.nodes import Refs, Resource
from fznopt.terms.store import MOST_WORK_AT_ONCE, Conflict, Store

_MOST_FOR_ALL_PAIRS: Final = 60


class _Task:
    """With the least duration and use that it can have."""

    def __init__(self, store: Store, start: int, duration: int, use: int) -> None:
        self.start = start
        self.earliest = store.domains[start][0]
        self.latest = store.domains[start][-1]
        self.duration = duration
        self.use = use


def _profile(tasks: list[_Task]) -> list[tuple[int, int, int]]:
    """The stretches (begin, end, use) that the tasks take up wherever they start."""
    changes: dict[int, int] = {}
    for task in tasks:
        end = task.earliest + task.duration
        if task.latest < end:
            changes[task.latest] = changes.get(task.latest, 0) + task.use
            changes[end] = changes.get(end, 0) - task.use
    stretches = []
    begin = level = 0
    for time in sorted(changes):
        if level:
            stretches.append((begin, time, level))
        begin, level = time, level + changes[time]
    return stretches


def _avoid_profile(store: Store, task: _Task, stretches: list[tuple[int, int, int]], capacity: int) -> None:
    full = [
        (begin, end)
        for begin, end, level in stretches
        if level + task.use > capacity and not task.latest <= begin < task.earliest + task.duration
    ]
    earliest, latest = task.earliest, task.latest
    for begin, end in full:
        if begin - task.duration < earliest < end:
            earliest = end
    for begin, end in reversed(full):
        if begin - task.duration < latest < end:
            latest = begin - task.duration
    store.at_least(task.start, earliest)
    store.at_most(task.start, latest)


def _check_energy(store: Store, tasks: list[_Task], capacity: int) -> None:
    """The tasks that lie within a window must fit into it."""
    ends = sorted([(task.latest + task.duration, task.earliest, task.duration * task.use) for task in tasks])
    begins = sorted({task.earliest for task in tasks})
    for begin in begins if len(tasks) <= _MOST_FOR_ALL_PAIRS else begins[:1]:
        store.work += len(tasks) // 2
        energy = 0
        for end, earliest, needed in ends:
            if earliest >= begin:
                energy += needed
                if energy > capacity * (end - begin):
                    raise Conflict


def _share(store: Store, tasks: list[_Task], capacity: int) -> int:
    """Returns a capacity that the tasks are sure to need."""
    stretches = _profile(tasks)
    store.work += len(tasks) * (12 + len(stretches)) // 2
    needed = max([level for _, _, level in stretches] + [task.use for task in tasks], default=0)
    if needed > capacity:
        raise Conflict
    _check_energy(store, tasks, capacity)
    for task in tasks if len(tasks) * len(stretches) <= MOST_WORK_AT_ONCE else ():
        if task.earliest != task.latest:
            _avoid_profile(store, task, stretches, capacity)
    return needed


def _least(store: Store, refs: Refs) -> list[int]:
    return [store.domains[ref][0] for ref in refs]


def propagate_resource(store: Store, node: Resource) -> None:
    starts, durations, uses = node.tasks()
    store.work += 3 * len(starts)
    amounts = _least(store, uses)
    if any(amount < 0 for amount in amounts):
        return
    tasks = [
        _Task(store, start, duration, amount)
        for start, duration, amount in zip(starts, _least(store, durations), amounts)
        if duration > 0 and amount > 0
    ]
    if tasks:
        capacity = node.capacity()
        store.at_least(capacity, _share(store, tasks, store.domains[capacity][-1]))
