"""Constraints that list their cases: tables and automata."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr, IntSet
from fznopt.kinds.printing import Items, Matrix, Printed
from fznopt.kinds.record import CP_SAT, SAT, Hook, Record
from fznopt.kinds.references import Arguments, Misfit, Shape, Signature
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Automaton, Refs, Regular, Table, columns
from fznopt.terms.store import MOST_WORK_AT_ONCE, Conflict, Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables


def _table(items: Refs, cells: tuple[int, ...]) -> Table:
    if not items or len(cells) % len(items):
        raise Misfit
    return Table(items, tuple(zip(*[iter(cells)] * len(items))))


def _regular(word: Refs, states: int, symbols: int, steps: Refs, start: int, finals: Domain) -> Regular:
    if (
        len(steps) != states * symbols
        or not 1 <= start <= states
        or not all(0 <= to <= states for to in steps)
    ):
        raise Misfit
    return Regular(word, Automaton(states, symbols, steps, start, finals))


class TableRecord(Record[Table]):
    kinds = (Table,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        return {"table_int": Signature("XN", _table), "table_bool": Signature("XN", _table)}

    def hooks(self) -> dict[str, Hook]:
        return {"fzn_table_int": Hook(Table, "XN", "table_int")}

    def spelt(self, node: Table, items: Arguments, result: Expr) -> Constraint:
        return Constraint("fzn_table_int", (items, tuple([cell for row in node.rows for cell in row])))

    def printed(self, node: Table, domains: list[Domain]) -> Printed:
        return Printed("table", (Items(node.args), Matrix(node.rows)))

    def propagate(self, node: Table, store: Store) -> None:
        rows: Sequence[tuple[int, ...]] = node.rows
        for column, ref in enumerate(node.args):
            store.work += len(rows) // 4
            domain = store.domains[ref]
            present = {row[column] for row in rows}
            allowed = {value for value in present if dom.contains(domain, value)}
            if len(allowed) < len(present):
                rows = [row for row in rows if row[column] in allowed]
        if not rows:
            raise Conflict
        for ref, cells in zip(node.args, zip(*rows)):
            store.restrict(ref, dom.from_values(cells))

    def state(self, node: Table, model: Writer) -> None:
        table = model.add().table
        model.fill(table.exprs, node.args)
        table.values.extend([cell for row in node.rows for cell in row])

    def encode(self, node: Table, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.extensional import table

        table(sat.cnf, sat.integers(node.args), node.rows)

    def clauses(self, node: Table, sizes: Estimator, ways: int) -> int:
        return 4 * sizes.widths(node.args) + (len(node.rows) * len(node.args) if len(node.args) > 2 else 0)


class RegularRecord(Record[Regular]):
    kinds = (Regular,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        return {"regular": Signature("XnnNnd", _regular)}

    def spelt(self, node: Regular, items: Arguments, result: Expr) -> Constraint:
        return Constraint("regular", (items, *node.automaton[:-1], IntSet(node.automaton.finals)))

    def printed(self, node: Regular, domains: list[Domain]) -> Printed:
        states, symbols, steps, start, finals = node.automaton
        table = Matrix(tuple(columns(steps, states)))
        return Printed("regular", (Items(node.args), states, symbols, table, start, IntSet(finals)))

    def propagate(self, node: Regular, store: Store) -> None:
        """Keeps the symbols on some path from the start to a final state."""
        word, automaton = node.args, node.automaton
        if len(word) * len(automaton.steps) > MOST_WORK_AT_ONCE:
            return
        choices = [dom.values(dom.intersect(store.domains[ref], (1, automaton.symbols))) for ref in word]
        steps, width = automaton.steps, automaton.symbols
        layers = [{automaton.start}]
        for symbols in choices:
            store.work += 8 + 2 * len(layers[-1]) * len(symbols)
            layers.append(
                {steps[(state - 1) * width + each - 1] for state in layers[-1] for each in symbols} - {0}
            )
        useful = {state for state in layers.pop() if dom.contains(automaton.finals, state)}
        if not useful:
            raise Conflict
        for ref, symbols in zip(reversed(word), reversed(choices)):
            before, supported = set(), set()
            for state in layers.pop():
                for symbol in symbols:
                    if steps[(state - 1) * width + symbol - 1] in useful:
                        before.add(state)
                        supported.add(symbol)
            useful = before
            if len(supported) < dom.size(store.domains[ref]):
                store.restrict(ref, dom.from_values(supported))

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

    def encode(self, node: Regular, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.extensional import regular

        regular(sat.cnf, sat.integers(node.args), *node.automaton)

    def clauses(self, node: Regular, sizes: Estimator, ways: int) -> int:
        steps = node.automaton.steps
        return 3 * sizes.widths(node.args) + 3 * len(node.args) * (len(steps) - steps.count(0))
