"""Constraints that list their cases: tables and automata."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.flatzinc.model import IntSet
from fznopt.kinds.printing import Items, Matrix, Printed
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Regular, Table, columns

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


class TableRecord(Record[Table]):
    kinds = (Table,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Table, domains: list[Domain]) -> Printed:
        return Printed("table", (Items(node.args), Matrix(node.rows)))

    def state(self, node: Table, model: Writer) -> None:
        table = model.add().table
        model.fill(table.exprs, node.args)
        table.values.extend([cell for row in node.rows for cell in row])


class RegularRecord(Record[Regular]):
    kinds = (Regular,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Regular, domains: list[Domain]) -> Printed:
        states, symbols, steps, start, finals = node.automaton
        table = Matrix(tuple(columns(steps, states)))
        return Printed("regular", (Items(node.args), states, symbols, table, start, IntSet(finals)))

    def state(self, node: Regular, model: Writer) -> None:
        states, symbols, steps, start, finals = node.automaton
        places = [place for place, target in enumerate(steps) if target]
        automaton = model.add().automaton
        model.fill(automaton.exprs, node.args)
        automaton.starting_state = start
        automaton.final_states.extend(dom.values(dom.intersect(finals, (1, states))))
        automaton.transition_tail.extend([place // symbols + 1 for place in places])
        automaton.transition_label.extend([place % symbols + 1 for place in places])
        automaton.transition_head.extend([steps[place] for place in places])
