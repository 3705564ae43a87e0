"""Texts that differ only in their numbers, as one text under a loop over the model's index sets."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain, combinations, count, product
from math import prod
from typing import NamedTuple

from fznopt.explain.wording import NAME
from fznopt.mzn.vocabulary import Axis, Vocabulary

FEWEST = 3  # texts that are worth a loop
_MOST_VARIABLES = 4
_MOST_CASES = 4
_LOOK_BACK = 200  # characters
_NUMBER = re.compile(r"'[^']*'|(?<!\w)(-?\d+)")
_HOLE = "\0"
_OPEN_CELL = re.compile(rf"({NAME})\[((?:[\w\0]+,)*)$")
_OPEN_TEST = re.compile(rf"(?<![-+*] )({NAME})(?:\[[^][]*\])? (?:[!<>]?=|[<>]|in) (?:\0\.\.)?$")
_OUTER, _INNER = "ijklpqrs", "jklpqrsi"
_FILTERS = (("<", operator.lt), (">", operator.gt), ("!=", operator.ne), ("<=", operator.le))

Column = tuple[int, ...]  # one number from each text


class Loop(NamedTuple):
    generators: str
    body: str


class _Variable(NamedTuple):
    letter: str
    column: Column
    axis: Axis | None

    @property
    def enum(self) -> str:
        return self.axis.enum if self.axis else ""


def skeleton_of(text: str) -> str:
    return _NUMBER.sub(lambda match: _HOLE if match[1] else match[0], text)


def _numbers_in(text: str) -> list[int]:
    return [int(number) for number in _NUMBER.findall(text) if number]


def _offset(column: Column, base: Sequence[int]) -> int | None:
    offsets = set(map(operator.sub, column, base))
    return offsets.pop() if len(offsets) == 1 else None


def _shifted(text: str, offset: int) -> str:
    return f"{text} {'+' if offset > 0 else '-'} {abs(offset)}" if offset else text


def _as_index(variable: _Variable, offset: int, axis: Axis) -> str:
    text = _shifted(variable.letter, offset)
    return f"to_enum({axis.enum}, {text})" if axis.enum and (offset or axis.enum != variable.enum) else text


def _range_text(variable: _Variable, span: range, vocabulary: Vocabulary) -> str:
    axis = variable.axis
    if axis and span == axis.values:
        return axis.text
    low, high = (vocabulary.label(variable.enum, end) for end in (span[0], span[-1]))
    if axis and not axis.enum and (last := re.fullmatch(r"\d+ ?\.\. ?([A-Za-z]\w*)", axis.text)):
        high = _shifted(last[1], span[-1] - axis.values[-1]) if axis.values[-1] - span[-1] <= 1 else high
    return f"{low}..{high}"


class _Looper:
    def __init__(self, texts: Sequence[str], vocabulary: Vocabulary, letters: str) -> None:
        self._vocabulary = vocabulary
        self._pieces = skeleton_of(texts[0]).split(_HOLE)
        self._columns: list[Column] = list(zip(*map(_numbers_in, texts)))
        taken = set(re.findall(r"\w+", texts[0])) | vocabulary.names
        self._letters = (each for each in chain(letters, (f"i{n}" for n in count(2))) if each not in taken)
        self._variables: list[_Variable] = []

    def _axis_at(self, hole: int) -> Axis | None:
        """If the number is an index, or a value of an enum."""
        vocabulary = self._vocabulary
        before, after = (
            _HOLE.join(self._pieces[max(0, hole - 6) : hole + 1])[-_LOOK_BACK:],
            self._pieces[hole + 1],
        )
        if (cell := _OPEN_CELL.search(before)) and after[:1] in ",]":
            return next(iter(vocabulary.axes.get(cell[1], [])[cell[2].count(",") :]), None)
        test = (
            _OPEN_TEST.search(before)
            if vocabulary.labels and not re.match(r" (?:[-+*]|div|mod)", after)
            else None
        )
        enum = vocabulary.enum_of.get(test[1], "") if test else ""
        return (
            Axis(range(1, len(vocabulary.labels[enum]) + 1), enum, enum)
            if enum in vocabulary.labels
            else None
        )

    def _lookups(self) -> Iterator[tuple[str, list[int]]]:
        for name, table in self._vocabulary.tables.items():
            axes = self._vocabulary.axes[name]
            for indices in product(self._variables, repeat=len(axes)):
                keys = list(zip(*(each.column for each in indices)))
                if all(key in table for key in keys):
                    spelt = ",".join(_as_index(each, 0, axis) for each, axis in zip(indices, axes))
                    yield f"{name}[{spelt}]", [table[key] for key in keys]

    def _filling(self, column: Column, axis: Axis | None) -> str:
        if len(set(column)) == 1:
            return str(column[0])
        known = [
            (each, _offset(column, each.column))
            for each in self._variables
            if each.enum == (axis.enum if axis else "")
        ]
        variable, offset = next(((each, n) for each, n in known if n is not None), (None, 0))
        for text, values in self._lookups() if variable is None and axis is None else ():
            if (rest := _offset(column, values)) is not None:
                return f"({_shifted(text, rest)})" if rest else text
        if variable is None:
            variable = _Variable(next(self._letters), column, axis)
            self._variables.append(variable)
        if axis:
            return _as_index(variable, offset, axis)
        return f"({_shifted(variable.letter, offset)})" if offset else variable.letter

    def _generators(self, spans: list[range], is_ordered: bool) -> str | None:
        variables, rows = self._variables, list(zip(*(each.column for each in self._variables)))
        if prod(map(len, spans)) > 30 * len(rows):
            return None
        conditions, reached = [], list(product(*spans))
        for first, second in combinations(range(len(variables)), 2):
            for word, holds in _FILTERS:
                kept = [row for row in reached if holds(row[first], row[second])]
                if len(kept) < len(reached) and all(holds(row[first], row[second]) for row in rows):
                    conditions.append(f"{variables[first].letter} {word} {variables[second].letter}")
                    reached = kept
        if reached != (rows if is_ordered else sorted(rows)):
            return None
        ranges = [
            f"{each.letter} in {_range_text(each, span, self._vocabulary)}"
            for each, span in zip(variables, spans)
        ]
        return ", ".join(ranges) + " where " * bool(conditions) + " /\\ ".join(conditions)

    def loop(self, is_ordered: bool) -> Loop | None:
        axes = [self._axis_at(hole) for hole in range(len(self._columns))]
        fillings = [""] * (len(axes) + 1)
        # The indices come first, so that a coefficient can be looked up by them.
        for hole in sorted(range(len(axes)), key=lambda each: axes[each] is None):
            fillings[hole] = self._filling(self._columns[hole], axes[hole])
            if len(self._variables) > _MOST_VARIABLES:
                return None
        own = [range(min(each.column), max(each.column) + 1) for each in self._variables]
        whole = [each.axis.values if each.axis else span for each, span in zip(self._variables, own)]
        generators = own and (self._generators(whole, is_ordered) or self._generators(own, is_ordered))
        return Loop(generators, "".join(map(operator.add, self._pieces, fillings))) if generators else None


def as_loop(
    texts: Sequence[str], vocabulary: Vocabulary, is_ordered: bool = False, letters: str = _INNER
) -> Loop | None:
    """It gives exactly these texts, and in their order if that matters."""
    if len(texts) < FEWEST or len(set(map(skeleton_of, texts))) > 1:
        return None
    return _Looper(texts, vocabulary, letters).loop(is_ordered)


def grouped(texts: Sequence[str], key: Callable[[str], Hashable]) -> list[list[str]]:
    groups: dict[Hashable, list[str]] = {}
    for text in texts:
        groups.setdefault(key(text), []).append(text)
    return list(groups.values())


def _by_case(texts: list[str]) -> list[list[str]]:
    """Divided by the number that varies least, if it takes only a few values."""
    numbers = {text: _numbers_in(text) for text in texts}
    counts = [(len(set(column)), hole) for hole, column in enumerate(zip(*numbers.values()))]
    cases, hole = min((each for each in counts if each[0] > 1), default=(0, 0))
    return grouped(texts, lambda text: numbers[text][hole]) if 0 < cases <= _MOST_CASES else []


def under_loops(texts: Sequence[str], vocabulary: Vocabulary, aggregate: str) -> tuple[list[str], list[str]]:
    """Calls of `aggregate` for the texts that follow a pattern, and then the other texts."""
    calls, others, is_outer = [], [], aggregate == "forall"
    for group in grouped(texts, skeleton_of):
        cases = [(group, as_loop(group, vocabulary, letters=_OUTER if is_outer else _INNER))]
        if is_outer and not cases[0][1]:
            cases = [(case, as_loop(case, vocabulary, letters=_OUTER)) for case in _by_case(group)] or cases
        calls += [f"{aggregate}({loop.generators})({loop.body})" for _, loop in cases if loop]
        looped = {text for case, loop in cases if loop for text in case}
        others += [text for text in group if text not in looped]
    return calls, others
