"""The values and statistics in a solver's output. A race mostly passes those on unread."""

from __future__ import annotations

import re
from contextlib import suppress

from fznopt.solvers.output import STATISTIC, Solution

Scalar = bool | int | float | frozenset[int]

_NUMERIC_STATISTIC = re.compile(
    rb"^" + STATISTIC + rb":? (\w+)=([-+]?\d[\d.]*(?:[eE][-+]?\d+)?)\s*$", re.MULTILINE
)
_ITEM = re.compile(r"\{[^}]*\}|[^,\s]+")
_RANGE = re.compile(r"-?\d+\.\.-?\d+")
_LARGEST_FLOAT = b"1.79769313486232e+308", b"1.79769313486231e+308"  # as printed, and as it can be read back


def readable(printed: bytes) -> bytes:
    """Gecode rounds the largest float up, and ends one such as 1e-06 with ".0"."""
    return re.sub(rb"(\de[-+]\d+)\.0\b", rb"\1", printed.replace(*_LARGEST_FLOAT))


def statistics_in(output: bytes) -> dict[str, float]:
    """The numeric ones. The last of each name counts."""
    found = {}
    for name, value in _NUMERIC_STATISTIC.findall(output):
        with suppress(ValueError):
            found[name.decode()] = float(value)
    return found


def _scalar(text: str) -> Scalar:
    if text in ("true", "false"):
        return text == "true"
    if text.startswith("{") or _RANGE.fullmatch(text):
        spans = [part.partition("..") for part in text.strip("{ }").split(",") if part.strip()]
        return frozenset(n for low, _, high in spans for n in range(int(low), int(high or low) + 1))
    return int(text) if text.lstrip("-").isdecimal() else float(text.partition("..")[0])


def _value(text: str) -> Scalar | tuple[Scalar, ...]:
    if "[" not in text:
        return _scalar(text.strip())
    return tuple(map(_scalar, _ITEM.findall(text[text.index("[") + 1 : text.rindex("]")])))


def values_in(solution: Solution, only: str | None = None) -> dict[str, Scalar | tuple[Scalar, ...]]:
    """Of all the outputs, or of one. A float's range counts as its start. Raises ValueError."""
    printed, names = (
        readable(solution.text + solution.watched).decode("latin-1"),
        re.escape(only) if only else r"\w+",
    )
    return {name: _value(text) for name, text in re.findall(rf"(?m)^[ \t]*({names})\s*=([^;]*);", printed)}
