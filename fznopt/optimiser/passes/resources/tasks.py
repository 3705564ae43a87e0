"""The tasks of all resources, and which of them can run together.

A task is a start with the least duration that it can have. A set of tasks is a number with a bit for each.
"""

from __future__ import annotations

from typing import Final

from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, NE, TRUE, Resource, Sum
from fznopt.terms.problem import Problem

_MOST_TASKS: Final = 130
_MOST_RESOURCES: Final = 40
_MOST_STEPS: Final = 100_000  # along precedences

Lags = dict[int, list[tuple[int, int]]]  # by reference: those that are at least so much greater


class Load:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.uses: dict[int, int] = {}  # by task: the least that it takes


class Tasks:
    def __init__(self) -> None:
        self.numbers: dict[tuple[int, int], int] = {}  # by start and duration
        self.starts: list[int] = []
        self.durations: list[int] = []
        self.loads: list[Load] = []
        self.ordered: list[int] = []  # by task: those that precedences put before or after it
        self.apart: list[int] = []  # likewise: those that never run with it, for any reason

    def number_of(self, start: int, duration: int) -> int:
        if (start, duration) not in self.numbers:
            self.numbers[start, duration] = len(self.starts)
            self.starts.append(start)
            self.durations.append(duration)
            self.ordered.append(0)
            self.apart.append(0)
        return self.numbers[start, duration]

    def are_apart(self, first: int, second: int) -> bool:
        return bool(self.apart[first] >> second & 1)

    def overload(self, together: tuple[int, int, int]) -> bool:
        return any(sum([load.uses.get(task, 0) for task in together]) > load.capacity for load in self.loads)


def _separate(sets: list[int], first: int, second: int) -> None:
    sets[first] |= 1 << second
    sets[second] |= 1 << first


def _lags(problem: Problem) -> Lags:
    lags: Lags = {}
    for node in problem.live_of(Sum):
        if node.result != TRUE or node.relation == NE or len(node.args) > 3:
            continue
        for sign in (1, -1) if node.relation == EQ else (1,):
            terms = [(ref, sign * a) for ref, a in node.terms()]
            for early, late in [(x, y) for x, a in terms for y, b in terms if a == 1 and b == -1]:
                rest = [term for term in terms if term[0] != early and term[0] != late]
                lag = dom.linear_bounds(problem.domains, rest)[0] - sign * node.rhs
                if lag >= 0:
                    lags.setdefault(early, []).append((late, lag))
    return lags


def _follow_precedences(tasks: Tasks, lags: Lags, steps: int) -> None:
    for task, duration in enumerate(tasks.durations):
        waits, queue = {tasks.starts[task]: 0}, [tasks.starts[task]]
        for early in queue:
            for late, lag in lags.get(early, []) if steps > 0 else []:
                steps -= 1
                wait = min(duration, waits[early] + lag)
                if wait > waits.get(late, -1):
                    waits[late] = wait
                    queue.append(late)
        for other, start in enumerate(tasks.starts):
            if other != task and waits.get(start, -1) == duration:
                _separate(tasks.ordered, task, other)
                _separate(tasks.apart, task, other)


def tasks_of(problem: Problem, effort: int) -> Tasks | None:
    """None if there are too many."""
    tasks, domains = Tasks(), problem.domains
    for node in problem.live_of(Resource)[: _MOST_RESOURCES * effort]:
        starts, durations, uses = node.tasks()
        load = Load(domains[node.capacity()][-1])
        if load.capacity < 1 or any(domains[ref][0] < 0 for ref in uses):
            continue
        for start, duration, use in zip(starts, durations, uses):
            if domains[duration][0] > 0 and domains[use][0] > 0:
                task = tasks.number_of(start, domains[duration][0])
                load.uses[task] = load.uses.get(task, 0) + domains[use][0]
        if len(tasks.starts) > _MOST_TASKS:
            return None
        tasks.loads.append(load)
    for load in tasks.loads:
        for task, use in load.uses.items():
            for other, its_use in load.uses.items():
                if other < task and use + its_use > load.capacity:
                    _separate(tasks.apart, task, other)
    _follow_precedences(tasks, _lags(problem), _MOST_STEPS * effort)
    return tasks
