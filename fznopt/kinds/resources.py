"""Tasks that share a resource."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed, Term
from fznopt.kinds.record import CP_SAT, BackEnd, Record
from fznopt.terms import domains as dom
from fznopt.terms.domains import INFINITY, Domain
from fznopt.terms.nodes import FALSE, LE, TRUE, Cumulative, Disjunctive, Refs, Sum, Times
from fznopt.terms.refs import negation

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


def none_negative(refs: Refs, domains: list[Domain]) -> bool:
    return all(domains[ref][0] >= 0 for ref in refs)


class CumulativeRecord(Record[Cumulative]):
    kinds = (Cumulative,)

    def printed(self, node: Cumulative, domains: list[Domain]) -> Printed:
        return Printed("cumulative", (*[Items(refs) for refs in node.tasks()], Term(node.capacity())))

    def is_whole_in(self, back_end: BackEnd, node: Cumulative, domains: list[Domain]) -> bool:
        starts, durations, uses = node.tasks()
        return bool(starts) and none_negative(durations + uses, domains)

    def decompose(self, node: Cumulative, parts: Parts) -> None:
        """The load where each task starts."""
        starts, durations, uses = node.tasks()
        parts.expect(4 * len(starts) ** 2)
        for time in starts:
            loads = []
            for start, duration, use in zip(starts, durations, uses):
                has_begun = parts.define(Sum(LE, (start, time), (1, -1)))
                has_ended = parts.define(Sum(LE, (start, duration, time), (1, 1, -1)))
                is_running = parts.all_of((has_begun, negation(has_ended)))
                loads.append(parts.define(Times((is_running, use)), dom.union((parts.domain(use), (0, 0)))))
            parts.at_most(tuple(loads), (node.capacity(),))

    def state(self, node: Cumulative, model: Writer) -> None:
        """A task whose use or duration is switched off by a literal is an optional one."""
        intervals, demands = [], []
        for start, duration, use in zip(*node.tasks()):
            (is_used, demand), (takes_time, size) = model.switched(use), model.switched(duration)
            if is_used not in (TRUE, takes_time):
                takes_time, size = is_used, duration
            if FALSE not in (use, duration):
                intervals.append(model.interval(start, size, takes_time))
                demands.append(demand)
        model.confine(node.capacity(), (0, INFINITY))
        cumulative = model.add().cumulative
        cumulative.intervals.extend(intervals)
        model.fill(cumulative.demands, tuple(demands))
        cumulative.capacity.copy_from(model.expression(node.capacity()))


class DisjunctiveRecord(Record[Disjunctive]):
    kinds = (Disjunctive,)

    def printed(self, node: Disjunctive, domains: list[Domain]) -> Printed:
        starts, durations, _ = node.tasks()
        is_strict = node.is_strict and any(domains[ref][0] <= 0 for ref in durations)
        return Printed("disjunctive" + "_strict" * is_strict, (Items(starts), Items(durations)))

    def is_whole_in(self, back_end: BackEnd, node: Disjunctive, domains: list[Domain]) -> bool:
        return back_end == CP_SAT and none_negative(node.tasks()[1], domains)

    def decompose(self, node: Disjunctive, parts: Parts) -> None:
        starts, durations, _ = node.tasks()
        parts.expect(len(starts) ** 2)
        parts.restrict(durations, 0, INFINITY)
        for (x, length), (y, its_length) in combinations(zip(starts, durations), 2):
            is_first = parts.put_before(x, length, y)
            excuses = [parts.has_value(ref, 0) for ref in (length, its_length) if not node.is_strict]
            if set(excuses) <= {FALSE}:
                parts.at_most((y, its_length), (x,), guard=negation(is_first))
            else:
                parts.clause(is_first, parts.put_before(y, its_length, x), *excuses)

    def state(self, node: Disjunctive, model: Writer) -> None:
        """CP-SAT's is strict."""
        intervals = []
        for start, duration, _ in zip(*node.tasks()):
            is_present, size = (TRUE, duration) if node.is_strict else model.switched(duration)
            if not node.is_strict and model.domains[size][0] == 0:
                is_present, size = negation(model.has_value(duration, 0)), duration
            intervals.append(model.interval(start, size, is_present))
        model.add().no_overlap.intervals.extend(intervals)
