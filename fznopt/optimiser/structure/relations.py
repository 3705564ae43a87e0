"""Listing the solutions of a few nodes, a column of values at a time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

from fznopt.optimiser.structure.cones import Step
from fznopt.terms import domains as dom
from fznopt.terms import elements
from fznopt.terms.arithmetic import apply_partial
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import (
    EQ,
    LE,
    TRUE,
    Abs,
    And,
    Element,
    Max,
    Member,
    Min,
    Node,
    Or,
    Partial,
    Sum,
    Times,
    Xor,
)
from fznopt.terms.refs import negation

Column = Sequence[int]


class Relation:
    """Starts as one empty row. Each step adds a column, or drops rows."""

    def __init__(self, domains: list[Domain]) -> None:
        self.domains = domains
        self.size = 1
        self.columns: dict[int, Column] = {}

    def set_columns(self, columns: dict[int, Column]) -> None:
        self.columns = columns
        self.size = len(next(iter(columns.values())))

    def extend(self, leaf: int) -> None:
        """Each row once for each value of the leaf."""
        values = dom.values(self.domains[leaf])
        self.columns = {ref: list(column) * len(values) for ref, column in self.columns.items()}
        self.columns[leaf] = [value for value in values for _ in range(self.size)]
        self.size *= len(values)

    def has(self, ref: int) -> bool:
        return ref in self.columns or (ref > TRUE and negation(ref) in self.columns)

    def project(self, refs: list[int]) -> None:
        """Rows that then repeat stay."""
        self.columns = {ref: self.column(ref) for ref in refs if self.has(ref)}

    def column(self, ref: int) -> Column:
        if ref in self.columns:
            return self.columns[ref]
        if ref > TRUE and negation(ref) in self.columns:
            return [1 - value for value in self.columns[negation(ref)]]
        return [self.domains[ref][0]] * self.size

    def rows(self, refs: list[int]) -> tuple[tuple[int, ...], ...]:
        return tuple(zip(*map(self.column, refs)))

    def keep(self, flags: Sequence[object]) -> None:
        if not all(flags):
            self.columns = {ref: list(compress(column, flags)) for ref, column in self.columns.items()}
            self.size = sum(map(bool, flags))

    def apply(self, step: Step) -> None:
        """A half-reified node counts as a full one."""
        node, computed = step
        values = self.evaluate(node, computed)
        domain = self.domains[computed]
        allowed = {value for value in set(values) if value is not None and dom.contains(domain, value)}
        if domain[0] != domain[-1]:
            if self.has(computed):
                self.keep([value == known for value, known in zip(values, self.column(computed))])
                return
            self.columns[computed] = values  # type: ignore[assignment]
        self.keep([value in allowed for value in values])

    def evaluate(self, node: Node, computed: int) -> Sequence[int | None]:
        if isinstance(node, Sum):
            return self._evaluate_sum(node, computed)
        first = self.column(node.args[0])
        if isinstance(node, Member):
            return [int(dom.contains(node.values, value)) for value in first]
        if isinstance(node, Abs):
            return list(map(abs, first))
        if isinstance(node, Element):
            cells = list(zip(*map(self.column, node.indices())))
            refs = {cell: elements.item_at(node, cell) for cell in set(cells)}
            items = {ref: self.column(ref) for ref in set(refs.values())}
            return [items[refs[cell]][row] for row, cell in enumerate(cells)]
        rows = zip(first, *map(self.column, node.args[1:]))
        if isinstance(node, (Or, Max)):
            return list(map(max, rows))
        if isinstance(node, (And, Min)):
            return list(map(min, rows))
        if isinstance(node, Xor):
            return [sum(row) & 1 for row in rows]
        if isinstance(node, Times):
            return [x * y for x, y in rows]
        if isinstance(node, Partial):
            return [apply_partial(type(node), x, y) for x, y in rows]
        raise TypeError(f"{node!r} is part of no cone")

    def _evaluate_sum(self, node: Sum, computed: int) -> list[int]:
        excess = [-node.rhs] * self.size
        scale = 0
        for ref, a in zip(node.args, node.coefficients):
            if ref == computed and node.result == TRUE:
                scale = a
            else:
                excess = [total + a * value for total, value in zip(excess, self.column(ref))]
        if scale:
            return [-scale * total for total in excess]
        if node.relation == LE:
            return [1 if total <= 0 else 0 for total in excess]
        equal = int(node.relation == EQ)
        return [1 - equal if total else equal for total in excess]
