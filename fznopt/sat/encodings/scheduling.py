"""Tasks that share a resource."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.integers import Integer, indicator, new_integer
from fznopt.sat.encodings.linear import at_most

Integers = Sequence[Integer]


def _ends_by(start: Integer, length: Integer, time: Integer, guard: int) -> None:
    at_most(start.cnf, ((1, start), (1, length), (-1, time)), 0, guard)


def goes_by_time(horizon: int, tasks: int) -> bool:
    """Whether to check the load at every time, which propagates best, or only where a task starts."""
    return horizon <= 30 * tasks


def _load(running: int, need: Integer) -> tuple[int, Integer]:
    """A term that is at least the need while the task runs."""
    cnf = need.cnf
    if need.size == 1 or running == NO:
        return need.low, indicator(cnf, running)
    load = new_integer(cnf, (0, need.high))
    at_most(cnf, ((1, need), (-1, load)), 0, running)
    return 1, load


def cumulative(cnf: Cnf, starts: Integers, lengths: Integers, needs: Integers, capacity: Integer) -> None:
    """No length or need is negative."""
    cnf.add([capacity.ge(0)])
    tasks = [task for task in zip(starts, lengths, needs) if task[1].high > 0 and task[2].high > 0]
    if not tasks:
        return
    first, last = min(start.low for start, _, _ in tasks), max(start.high for start, _, _ in tasks)
    if goes_by_time(last - first + 1, len(tasks)):
        ends = [_end(start, length) for start, length, _ in tasks]
        for time in range(first, last + 1):
            loads = [
                _load(cnf.all_of([start.le(time), end.ge(time + 1 - lag)]), need)
                for (start, _, need), (end, lag) in zip(tasks, ends)
            ]
            at_most(cnf, [*loads, (-1, capacity)], 0)
        return
    for i, (moment, own_length, own_need) in enumerate(tasks):
        loads = [_load(own_length.ge(1), own_need)]
        for start, length, need in tasks[:i] + tasks[i + 1 :]:
            running, over, to_come = cnf.fresh(3)
            cnf.add([running, over, to_come])
            _ends_by(start, length, moment, over)
            at_most(cnf, ((1, moment), (-1, start)), -1, to_come)
            loads.append(_load(running, need))
        at_most(cnf, [*loads, (-1, capacity)], 0)


def _end(start: Integer, length: Integer) -> tuple[Integer, int]:
    """An integer and a constant that add up to the task's end, or to a later time."""
    if length.size == 1:
        return start, length.low
    end = new_integer(start.cnf, (start.low + length.low, start.high + length.high))
    _ends_by(start, length, end, YES)
    return end, 0
