"""Looks up what a constraint means, and evaluates it on fixed values."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Mapping
from functools import cache
from typing import Any

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Array, Constraint, Expr, FloatSet, IntSet, Variable, elements
from fznopt.verify.builtins import BUILTINS, BY_ARITY
from fznopt.verify.global_constraints import GLOBALS
from fznopt.verify.meaning import Meaning, half_reified, reified

_LARGEST_LISTED_SET = 10_000
# Unknown predicates that share a known one's name, with their numbers of arguments.
_NAMESAKES = {("gecode_cumulatives", 6), ("fzn_cumulatives", 7)}


class CannotEvaluate(FznoptError):
    """The model has a predicate that the evaluator does not know, or is too large to enumerate."""


class Ranges:
    """A set that is too large to list. It only answers `in`."""

    def __init__(self, bounds: tuple[float, ...]) -> None:
        self._bounds = bounds

    def __contains__(self, value: float) -> bool:
        place = bisect_left(self._bounds, value)
        return place % 2 == 1 or self._bounds[place : place + 1] == (value,)


def members(values: IntSet | FloatSet) -> frozenset[int] | Ranges:
    if isinstance(values, IntSet):
        spans = list(zip(values.bounds[::2], values.bounds[1::2]))
        if sum(high - low + 1 for low, high in spans) <= _LARGEST_LISTED_SET:
            return frozenset(value for low, high in spans for value in range(low, high + 1))
    return Ranges(values.bounds)


def _plain_meaning(name: str, arity: int) -> Meaning | None:
    if (name, arity) in _NAMESAKES:
        return None
    for key in name, re.sub("^(fzn|gecode|chuffed)_", "", name):
        if found := BY_ARITY.get((key, arity)) or BUILTINS.get(key) or GLOBALS.get(key):
            return found
    return None


@cache
def meaning_of(name: str, arity: int) -> Meaning:
    if found := _plain_meaning(name, arity):
        return found
    stem, _, suffix = name.rpartition("_")
    if suffix in ("reif", "imp") and (found := _plain_meaning(stem, arity - 1)):
        return reified(found) if suffix == "reif" else half_reified(found)
    raise CannotEvaluate(f"the evaluator does not know the predicate {name}")


def value_of(expr: Expr, values: Mapping[Variable, Any]) -> Any:
    """An argument's value. Arrays become tuples and sets frozensets."""
    while isinstance(expr, Variable) and expr.value is not None:
        expr = expr.value
    if isinstance(expr, Variable):
        return values[expr]
    if isinstance(expr, Array | tuple):
        return tuple([value_of(item, values) for item in elements(expr)])
    return members(expr) if isinstance(expr, IntSet | FloatSet) else expr


def holds(constraint: Constraint, values: Mapping[Variable, Any]) -> bool:
    meaning = meaning_of(constraint.name, len(constraint.args))
    return meaning.holds(*value_of(constraint.args, values))
