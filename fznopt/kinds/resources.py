"""Tasks that share a resource."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed, Term
from fznopt.kinds.record import CP_SAT, BackEnd, Hook, Record
from fznopt.kinds.references import Arguments, Shape, Signature, abreast
from fznopt.kinds.timetable import propagate_resource
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN, INFINITY, Domain
from fznopt.terms.nodes import (
    FALSE,
    LE,
    TRUE,
    Cumulative,
    Disjunctive,
    Refs,
    Sum,
    Times,
    columns,
)
from fznopt.terms.refs import negation
from fznopt.terms.store import Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables


def none_negative(refs: Refs, domains: list[Domain]) -> bool:
    return all(domains[ref][0] >= 0 for ref in refs)


class CumulativeRecord(Record[Cumulative]):
    kinds = (Cumulative,)

    def shapes(self) -> dict[str, Shape]:
        shape = Signature("XXXx", lambda *args: Cumulative((*abreast(*args[:3]), args[3])))
        return {"cumulative": shape, "cumulatives": shape, "cumulative_vars": shape}

    def spelt(self, node: Cumulative, items: Arguments, result: Expr) -> Constraint:
        return Constraint("cumulative", (*columns(items[:-1], 3), items[-1]))

    def printed(self, node: Cumulative, domains: list[Domain]) -> Printed:
        return Printed("cumulative", (*[Items(refs) for refs in node.tasks()], Term(node.capacity())))

    def propagate(self, node: Cumulative, store: Store) -> None:
        propagate_resource(store, node)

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

    def encode(self, node: Cumulative, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.scheduling import cumulative

        starts, durations, uses = [sat.integers(refs) for refs in node.tasks()]
        cumulative(sat.cnf, starts, durations, uses, sat.integer(node.capacity()))

    def clauses(self, node: Cumulative, sizes: Estimator, ways: int) -> int:
        from fznopt.sat.encodings.scheduling import goes_by_time

        starts, _, uses = node.tasks()
        times = dom.union(sizes.of(starts))
        loads = [(use[0], BOOLEAN) if use[0] == use[-1] else (1, (0, use[-1])) for use in sizes.of(uses)]
        check = 3 * len(starts) + sizes.linear([*loads, (-1, sizes.domains[node.capacity()])], 0, False, 1)
        if goes_by_time(dom.span(times) + 1, len(starts)):
            return (dom.span(times) + 1) * check
        return len(starts) * (check + 2 * sizes.widths(starts))


class DisjunctiveRecord(Record[Disjunctive]):
    kinds = (Disjunctive,)

    def shapes(self) -> dict[str, Shape]:
        strict = Signature("XX", lambda starts, durations: Disjunctive(abreast(starts, durations), True))
        loose = Signature("XX", lambda starts, durations: Disjunctive(abreast(starts, durations), False))
        return {"disjunctive": loose, "disjunctive_strict": strict, "schedule_unary": strict}

    def hooks(self) -> dict[str, Hook]:
        return {"fzn_disjunctive_strict": Hook(Disjunctive, "XN", "schedule_unary disjunctive_strict")}

    def spelt(self, node: Disjunctive, items: Arguments, result: Expr) -> Constraint:
        return Constraint("fzn_disjunctive" + "_strict" * node.is_strict, tuple(columns(items, 2)))

    def printed(self, node: Disjunctive, domains: list[Domain]) -> Printed:
        starts, durations, _ = node.tasks()
        is_strict = node.is_strict and any(domains[ref][0] <= 0 for ref in durations)
        return Printed("disjunctive" + "_strict" * is_strict, (Items(starts), Items(durations)))

    def propagate(self, node: Disjunctive, store: Store) -> None:
        propagate_resource(store, node)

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
