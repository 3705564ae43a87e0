"""The clause stream, and the gates that every encoder uses.

A literal is a DIMACS integer. Variable 1 is always true, so constants are literals too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from math import isqrt
from typing import Final, NamedTuple

YES: Final = 1
NO: Final = -1

Clause = list[int]
Sink = Callable[[list[Clause]], None]

_BATCH = 20_000
PAIRWISE_LIMIT = 16


class Style(NamedTuple):
    """Where unary encodings, which propagate well, give way to binary ones, which are small."""

    values: int  # of one integer
    clauses: int  # of one constraint


class Cnf:
    """Hands clauses to the sink in batches, and keeps none."""

    def __init__(self, sink: Sink, style: Style) -> None:
        self.style = style
        self.variables = 1
        self._sink = sink
        self._batch: list[Clause] = [[YES]]
        self._sent = 0

    @property
    def clauses(self) -> int:
        return self._sent + len(self._batch)

    def flush(self) -> None:
        batch, self._batch = self._batch, []
        self._sent += len(batch)
        if batch:
            self._sink(batch)

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def fresh(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def add(self, clause: Clause) -> None:
        if YES in clause:
            return
        if NO in clause or not clause:
            clause = [literal for literal in clause if literal != NO] or [NO]
        self._batch.append(clause)
        if len(self._batch) > _BATCH:
            self.flush()

    def extend(self, clauses: Iterable[Clause]) -> None:
        """Add non-empty clauses as they are, without looking for constants."""
        self._batch += clauses
        if len(self._batch) > _BATCH:
            self.flush()

    def tie(self, literal: int, holds: int, fails: int) -> None:
        """`holds` implies the literal, and `fails` its negation."""
        self.add([-holds, literal])
        self.add([-fails, -literal])

    def disjunction(self, literals: Sequence[int], holds: int, fails: int) -> None:
        self.add([-holds, *literals])
        if fails != NO:
            for literal in literals:
                self.add([-fails, -literal])

    def any_of(self, literals: Sequence[int]) -> int:
        open_ones = [literal for literal in literals if literal != NO]
        if YES in open_ones:
            return YES
        if len(open_ones) < 2:
            return open_ones[0] if open_ones else NO
        gate = self.new()
        self.extend([[-gate, *open_ones], *[[gate, -literal] for literal in open_ones]])
        return gate

    def all_of(self, literals: Sequence[int]) -> int:
        return -self.any_of([-literal for literal in literals])

    def differ(self, first: int, second: int, holds: int, fails: int = NO) -> None:
        for guard, other in ((holds, second), (fails, -second)):
            if guard != NO:
                self.add([-guard, first, other])
                self.add([-guard, -first, -other])

    def xor(self, first: int, second: int) -> int:
        if abs(first) == YES or abs(second) == YES:
            return -first * second
        if abs(first) == abs(second):
            return NO if first == second else YES
        gate = self.new()
        self.differ(first, second, gate, -gate)
        return gate

    def at_most_one(self, literals: Sequence[int]) -> None:
        """Pairwise for a few literals; else they form a grid, with one row and one column at most."""
        if len(literals) <= PAIRWISE_LIMIT:
            self.extend(map(list, combinations([-literal for literal in literals], 2)))
            return
        width = isqrt(len(literals) - 1) + 1
        rows, columns = self.fresh(-(-len(literals) // width)), self.fresh(width)
        self.extend([[-literal, rows[i // width]] for i, literal in enumerate(literals)])
        self.extend([[-literal, columns[i % width]] for i, literal in enumerate(literals)])
        self.at_most_one(rows)
        self.at_most_one(columns)
