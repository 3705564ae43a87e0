"""The fast path's tables, from words to values.

A word is looked up in the table of the type that its place demands, so the look-up is the type check.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import chain
from operator import methodcaller
from typing import NamedTuple

from fznopt.flatzinc.expressions import SPACE, Irregular
from fznopt.flatzinc.model import Expr
from fznopt.flatzinc.signatures import SIGNATURES, ArgumentType, has_paired_arrays, mismatch

_ANYTHING = ArgumentType("scalar or array", True)
_LONG_LIST = 100_000


class Miss(Exception):
    """A word is not of the type that its place demands, or is not a single word."""


class Table(dict[str, Expr]):
    """The words that are known to be of one type. It learns them when they are first asked for."""

    __slots__ = ("_type", "_atom")

    def __init__(self, expected: ArgumentType, atom: Callable[[str], Expr]) -> None:
        self._type = expected
        self._atom = atom

    def __missing__(self, word: str) -> Expr:
        bare = word.strip(SPACE)
        if bare in self:
            return self[bare]
        try:
            value = self._atom(bare)
        except Irregular:
            raise Miss from None
        expected = self._type
        if type(value) is str or not (
            (type(value) is int and expected.base == "int" and not expected.is_array)
            or expected is _ANYTHING
            or not mismatch(expected, value)
        ):
            raise Miss
        self[bare] = value
        return value


class Plan(NamedTuple):
    """How to read one predicate's arguments: a table for each, and for the members of each array."""

    name: str
    tables: tuple[Table, ...]
    members: tuple[Callable[[str], Expr] | None, ...]
    paired: bool


class Tables:
    def __init__(self, atom: Callable[[str], Expr]) -> None:
        self._atom = atom
        self._tables: dict[ArgumentType, Table] = {}

    def of(self, expected: ArgumentType) -> Table:
        if expected not in self._tables:
            self._tables[expected] = Table(expected, self._atom)
        return self._tables[expected]

    def plan(self, name: str, arity: int) -> Plan:
        for signature in SIGNATURES.get(name, ()):
            if len(signature) == arity:
                members = tuple(
                    self.of(expected._replace(is_array=False)).__getitem__ if expected.is_array else None
                    for expected in signature
                )
                return Plan(name, tuple(map(self.of, signature)), members, has_paired_arrays(name))
        member = self.of(ArgumentType("any", True)).__getitem__
        return Plan(name, (self.of(_ANYTHING),) * arity, (member,) * arity, False)


def arguments_with_arrays(
    inside: str, tables: tuple[Table, ...], members: tuple[Callable[[str], Expr] | None, ...]
) -> tuple[Expr, ...]:
    args: list[Expr] = []
    separator = ","
    for table, member in zip(tables, members):
        if not separator:
            raise Miss
        if member is not None and (inside[:1] == "[" or (inside := inside.lstrip(SPACE))[:1] == "["):
            listed, closed, inside = inside[1:].partition("]")
            gap, separator, inside = inside.partition(",")
            if not closed or (gap and gap.strip(SPACE)):
                raise Miss
            args.append(tuple(map(member, listed.split(","))) if listed else ())
        else:
            word, separator, inside = inside.partition(",")
            args.append(table[word])
    if separator:
        raise Miss
    return tuple(args)


def split_list(listed: str) -> Iterable[str]:
    """Split at commas. A long list goes in slices, since its words take twenty times its memory."""
    if len(listed) < _LONG_LIST:
        return listed.split(",")
    slices = re.findall(rf"(?s)(.{{{_LONG_LIST}}}[^,]*|.+),?", listed + " ")
    return chain.from_iterable(map(methodcaller("split", ","), slices))
