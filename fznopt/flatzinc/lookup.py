"""The fast path's tables, from words to values.

A word is looked up in the table of the type that its place demands, so the look-up is the type check.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from fznopt.flatzinc.expressions import SPACE, Irregular
from fznopt.flatzinc.model import Expr, Variable
from fznopt.flatzinc.signatures import SIGNATURES, ArgumentType, has_paired_arrays, mismatch

_ANYTHING: Final = ArgumentType("scalar or array", True)
_ANY_MEMBER: Final = ArgumentType("any", True)
_LONG_LIST: Final = 100_000
_OPENING: Final = ord("[")
_COMMA: Final = ord(",")
_BLANK: Final = ord(" ")


class Miss(Exception):
    """A word is not of the type that its place demands, or is not a single word."""


@final
class Table:
    """The words that are known to be of one type. It learns them when they are first asked for.

    Variables are too many to list twice, so those stay among the symbols.
    """

    def __init__(self, expected: ArgumentType, symbols: dict[str, Expr], atom: Callable[[str], Expr]) -> None:
        self.known: dict[str, Expr] = {}
        self.members: Table | None = None  # for an array that is written out
        self._type = expected
        self._base = expected.base
        self._takes_variables = expected.is_var and not expected.is_array
        self._takes_any = expected in (_ANYTHING, _ANY_MEMBER)
        self._takes_integers = self._takes_any or (expected.base == "int" and not expected.is_array)
        self._symbols = symbols
        self._atom = atom

    def value(self, word: str) -> Expr:
        if self._takes_variables:
            found = self._symbols.get(word)
            if type(found) is Variable and (found.type == self._base or self._takes_any):
                return found
        value = self.known.get(word)
        return self._learn(word) if value is None else value

    def _learn(self, word: str) -> Expr:
        bare = word.strip(SPACE)
        if len(bare) < len(word):
            return self.value(bare)
        try:
            value = self._atom(word)
        except Irregular:
            raise Miss from None
        if type(value) is str:
            raise Miss
        is_welcome = self._type is _ANYTHING or (type(value) is int and self._takes_integers)
        if not is_welcome and mismatch(self._type, value):
            raise Miss
        self.known[word] = value
        return value

    def values(self, text: str, start: int, stop: int) -> tuple[Expr, ...]:
        """The comma-separated words in this part of the text."""
        if stop - start < _LONG_LIST:
            return tuple(self.value(word) for word in text[start:stop].split(",")) if start < stop else ()
        # In slices, since the words take twenty times the memory of their text.
        values: list[Expr] = []
        while start <= stop:
            end = text.find(",", start + _LONG_LIST, stop)
            end = stop if end < 0 else end
            values += [self.value(word) for word in text[start:end].split(",")]
            start = end + 1
        return tuple(values)


@final
class Plan:
    """How to read one predicate's arguments: with a table for each."""

    def __init__(self, opening: str, name: str, tables: list[Table], paired: bool) -> None:
        self.opening = opening  # an item's text up to its arguments
        self.name = name
        self.tables = tables
        self.paired = paired
        self._next = 0

    def arguments(self, item: str, stop: int) -> tuple[Expr, ...]:
        """`stop` is the place of the closing bracket."""
        self._next = len(self.opening)
        args = tuple(self._argument(table, item, stop) for table in self.tables)
        if self._next != stop + 1:
            raise Miss
        return args

    def _argument(self, table: Table, item: str, stop: int) -> Expr:
        start = self._next
        if start > stop:
            raise Miss
        while ord(item[start]) == _BLANK:
            start += 1
        if ord(item[start]) == _OPENING and table.members is not None:
            end = item.find("]", start, stop)
            if end < 0 or (end + 1 < stop and ord(item[end + 1]) != _COMMA):
                raise Miss
            self._next = end + 2
            return table.members.values(item, start + 1, end)
        end = item.find(",", start, stop)
        end = stop if end < 0 else end
        self._next = end + 1
        return table.value(item[start:end])


@final
class Tables:
    def __init__(self, symbols: dict[str, Expr], atom: Callable[[str], Expr]) -> None:
        self._symbols = symbols
        self._atom = atom
        self._tables: dict[ArgumentType, Table] = {}

    def of(self, expected: ArgumentType) -> Table:
        table = self._tables.get(expected)
        if table is None:
            table = self._tables[expected] = Table(expected, self._symbols, self._atom)
            if expected.is_array:
                table.members = self.of(expected._replace(is_array=False))
            elif expected is _ANYTHING:
                table.members = self.of(_ANY_MEMBER)
        return table

    def plan(self, opening: str, name: str, arity: int) -> Plan:
        for signature in SIGNATURES.get(name, ()):
            if len(signature) == arity:
                return Plan(opening, name, [self.of(each) for each in signature], has_paired_arrays(name))
        return Plan(opening, name, [self.of(_ANYTHING)] * arity, False)
