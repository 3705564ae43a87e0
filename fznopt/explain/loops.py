"""Expressions that differ only in their numbers, as one under a loop over the model's index sets."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain, combinations, count, product
from math import prod
from typing import NamedTuple

from fznopt.explain.syntax import linear
from fznopt.mzn.tree import Clauses, Expr, apply, call, loop, name, names_in, number, under, where
from fznopt.mzn.vocabulary import Axis, Vocabulary

FEWEST = 3  # expressions that are worth a loop
_MOST_VARIABLES, _MOST_CASES = 4, 4
_HOLE = Expr("number", (), "_")
_OUTER, _INNER = "ijklpqrs", "jklpqrsi"
_FILTERS = (("<", operator.lt), (">", operator.gt), ("!=", operator.ne), ("<=", operator.le))

Column = tuple[int, ...]  # one number from each expression
Loop = tuple[Clauses, Expr]


class _Variable(NamedTuple):
    name: Expr
    column: Column
    axis: Axis | None

    def at(self, offset: int, axis: Axis | None) -> Expr:
        expr, enum = linear([(self.name, 1)], offset), axis.enum if axis else ""
        return call("to_enum", name(enum), expr) if enum and (offset or enum != self.enum) else expr

    @property
    def enum(self) -> str:
        return self.axis.enum if self.axis else ""


def holes_in(expr: Expr) -> Iterator[tuple[Expr, int]]:
    """For each number, in order, whose argument it is and which."""
    for place, arg in enumerate(expr.args if expr.op != "member" else ()):
        yield from [(expr, place)] if arg.op == "number" else holes_in(arg)


def numbers_in(expr: Expr) -> list[int]:
    return [int(parent.args[place].word) for parent, place in holes_in(expr)]


def filled(expr: Expr, fillings: Iterator[Expr]) -> Expr:
    if expr.op == "member" or not expr.args:
        return expr
    return expr.over(
        [next(fillings) if each.op == "number" else filled(each, fillings) for each in expr.args]
    )


def skeleton_of(expr: Expr) -> Expr:
    return filled(expr, iter(lambda: _HOLE, None))


def _offset(column: Column, base: Sequence[int]) -> int | None:
    offsets = set(map(operator.sub, column, base))
    return offsets.pop() if len(offsets) == 1 else None


class _Looper:
    def __init__(self, exprs: Sequence[Expr], vocabulary: Vocabulary, letters: str) -> None:
        self._vocabulary, self._first = vocabulary, exprs[0]
        self._columns: list[Column] = list(zip(*map(numbers_in, exprs)))
        taken = names_in(exprs[0]) | vocabulary.names
        self._letters = (each for each in chain(letters, (f"i{n}" for n in count(2))) if each not in taken)
        self._variables: list[_Variable] = []

    def _axis_at(self, parent: Expr, place: int) -> Axis | None:
        axes = self._vocabulary.axes.get(parent.args[0].word, []) if parent.op == "access" else []
        return axes[place - 1] if len(axes) == len(parent.args) - 1 and place else None

    def _lookups(self) -> Iterator[tuple[Expr, list[int]]]:
        for word, table in self._vocabulary.tables.items():
            axes = self._vocabulary.axes[word]
            for indices in product(self._variables, repeat=len(axes)):
                keys = list(zip(*(each.column for each in indices)))
                if all(key in table for key in keys):
                    spelt = (each.at(0, axis) for each, axis in zip(indices, axes))
                    yield apply("access", name(word), *spelt), [table[key] for key in keys]

    def _filling(self, column: Column, axis: Axis | None) -> Expr:
        if len(set(column)) == 1:
            return number(column[0])
        for each in self._variables:
            if (
                each.enum == (axis.enum if axis else "")
                and (offset := _offset(column, each.column)) is not None
            ):
                return each.at(offset, axis)
        for expr, values in () if axis else self._lookups():
            if (offset := _offset(column, values)) is not None:
                return linear([(expr, 1)], offset)
        self._variables.append(_Variable(name(next(self._letters)), column, axis))
        return self._variables[-1].name

    def _source(self, variable: _Variable, span: range) -> Expr:
        axis = variable.axis
        if axis and span == axis.values:
            return axis.set
        low, high = (self._vocabulary.member(variable.enum, end) for end in (span[0], span[-1]))
        if axis and not axis.enum and axis.set.op == ".." and axis.set.args[1].op == "name":
            shortfall = axis.values[-1] - span[-1]
            high = linear([(axis.set.args[1], 1)], -shortfall) if shortfall <= 1 else high
        return apply("..", low, high)

    def _clauses(self, spans: list[range], is_ordered: bool) -> Clauses:
        variables, rows = self._variables, list(zip(*(each.column for each in self._variables)))
        if prod(map(len, spans)) > 30 * len(rows):
            return ()
        conditions, reached = [], list(product(*spans))
        for (first, second), (word, holds) in product(combinations(range(len(variables)), 2), _FILTERS):
            kept = [row for row in reached if holds(row[first], row[second])]
            if len(kept) < len(reached) and all(holds(row[first], row[second]) for row in rows):
                conditions.append(apply(word, variables[first].name, variables[second].name))
                reached = kept
        if reached != (rows if is_ordered else sorted(rows)):
            return ()
        loops = [loop(each.name.word, self._source(each, span)) for each, span in zip(variables, spans)]
        condition = [apply("/\\", *conditions)] if conditions[1:] else conditions
        return (*loops, *map(where, condition))

    def loop(self, is_ordered: bool) -> Loop | None:
        axes = [self._axis_at(*hole) for hole in holes_in(self._first)]
        fillings = [_HOLE] * len(axes)
        # The indices come first, so that a coefficient can be looked up by them.
        for hole in sorted(range(len(axes)), key=lambda each: axes[each] is None):
            fillings[hole] = self._filling(self._columns[hole], axes[hole])
            if len(self._variables) > _MOST_VARIABLES:
                return None
        own = [range(min(each.column), max(each.column) + 1) for each in self._variables]
        whole = [each.axis.values if each.axis else span for each, span in zip(self._variables, own)]
        clauses = (self._clauses(whole, is_ordered) or self._clauses(own, is_ordered)) if own else ()
        return (clauses, filled(self._first, iter(fillings))) if clauses else None


def grouped(exprs: Sequence[Expr], key: Callable[[Expr], Hashable] = skeleton_of) -> list[list[Expr]]:
    groups: dict[Hashable, list[Expr]] = {}
    for expr in exprs:
        groups.setdefault(key(expr), []).append(expr)
    return list(groups.values())


def as_loop(
    exprs: Sequence[Expr], vocabulary: Vocabulary, is_ordered: bool = False, letters: str = _INNER
) -> Loop | None:
    """It gives exactly these, which have one skeleton, and in their order if that matters."""
    return _Looper(exprs, vocabulary, letters).loop(is_ordered) if len(exprs) >= FEWEST else None


def _by_case(exprs: list[Expr]) -> list[list[Expr]]:
    """Divided by the number that varies least, if it takes only a few values."""
    counts = [(len(set(column)), hole) for hole, column in enumerate(zip(*map(numbers_in, exprs)))]
    cases, hole = min((each for each in counts if each[0] > 1), default=(0, 0))
    return grouped(exprs, lambda expr: numbers_in(expr)[hole]) if 0 < cases <= _MOST_CASES else [exprs]


def under_loops(exprs: Sequence[Expr], vocabulary: Vocabulary) -> list[Expr]:
    """The same constraints, with a `forall` for those that follow a pattern."""
    found = []
    for group in grouped(exprs):
        whole = as_loop(group, vocabulary, letters=_OUTER)
        for case in [group] if whole else _by_case(group):
            own = whole or as_loop(case, vocabulary, letters=_OUTER)
            found += [under(*own)] if own else case
    return found
