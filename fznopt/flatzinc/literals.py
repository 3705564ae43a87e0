"""Numbers, strings and sets: from their spelling to their value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from mypy_extensions import mypyc_attr

from fznopt.flatzinc.misreadings import MAX_INTEGER, MAX_NUMBER_LENGTH, Fault, quoted
from fznopt.flatzinc.model import FloatSet, IntSet, Text

NumberSet = IntSet | FloatSet

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "'": "'", "\\": "\\"}


@mypyc_attr(native_class=False)
class ListedBounds(tuple[int, ...]):
    """The bounds of a set that the input gave value by value, so that it may be written that way."""

    __slots__ = ()


def number(spelling: str) -> int | float:
    """The value of a well-formed number. A leading zero does not make it octal."""
    if len(spelling) > MAX_NUMBER_LENGTH:
        raise Fault(f"a number is longer than {MAX_NUMBER_LENGTH} characters", spelling)
    digits = spelling.lstrip("+-")
    if digits.isdigit():
        value = int(spelling)
    elif digits.startswith(("0x", "0o")):
        value = int(spelling, 0)
    else:
        real = float(spelling)
        if real - real != 0:
            raise Fault(f"the float {quoted(spelling)} does not fit in 64 bits", spelling)
        return real
    if not -MAX_INTEGER - 1 <= value <= MAX_INTEGER:
        raise Fault(f"the integer {quoted(spelling)} does not fit in 64 bits", spelling)
    return value


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code[1:], 16)) if len(code) == 3 else _ESCAPES.get(code, escape[0])


def string(spelling: str) -> Text:
    body = spelling[1:-1]
    return Text(re.sub(r"\\(x[0-7][0-9a-fA-F]|.)", _unescaped, body) if "\\" in body else body)


def number_range(low: Any, high: Any) -> NumberSet:
    if type(low) is int and type(high) is int:
        return IntSet((low, high) if low <= high else ())
    return FloatSet((float(low), float(high)) if low <= high else ())


def listed_set(values: Sequence[Any]) -> NumberSet:
    if float in map(type, values):
        return union([(value, value) for value in values])
    return IntSet(ListedBounds(IntSet.of(values).bounds))


def union(pieces: Sequence[tuple[Any, Any]]) -> NumberSet:
    integral = all(type(low) is int and type(high) is int for low, high in pieces)
    bounds: list[Any] = []
    for low, high in sorted(pieces):
        if low > high:
            continue
        if bounds and low <= bounds[-1] + integral:
            bounds[-1] = max(bounds[-1], high)
        else:
            bounds += (low, high)
    return IntSet(tuple(bounds)) if integral else FloatSet(tuple(map(float, bounds)))


def ranges(values: NumberSet) -> Iterable[tuple[Any, Any]]:
    return zip(values.bounds[::2], values.bounds[1::2])


def common_ranges(left: tuple[Any, ...], right: tuple[Any, ...]) -> tuple[Any, ...]:
    """The intersection of two lists of ranges, each laid flat."""
    common: list[Any] = []
    i = j = 0
    while i < len(left) and j < len(right):
        low, high = max(left[i], right[j]), min(left[i + 1], right[j + 1])
        if low <= high:
            common += (low, high)
        if left[i + 1] < right[j + 1]:
            i += 2
        else:
            j += 2
    return tuple(common)


def intersection(first: NumberSet, second: NumberSet) -> NumberSet:
    """The common part, which is `first` itself when that lies within `second`."""
    left, right = first.bounds, second.bounds
    bounds = common_ranges(left, right)
    return first if bounds == left else second if bounds == right else type(first)(bounds)
