"""What a predicate means on fixed values: ints, bools, floats, sets, and tuples of those."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    name: getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")
}


class Meaning(NamedTuple):
    """`holds` is the whole truth. The other fields let a search find a value without trying each."""

    holds: Callable[..., bool]
    result: int | None = None  # the position of the argument that the others determine
    compute: Callable[..., Any] | None = None  # its value from the others; None where it has none
    comparison: str | None = None  # the constraint says: `difference` compares so with zero
    difference: Callable[..., Any] | None = None  # linear in each variable
    # From arguments that may hold variables: some of those, each with all the values that it can take.
    limits: Callable[..., Iterable[tuple[Any, Iterable[int]]]] | None = None
    # From such arguments too: smaller constraints that follow from it, and so can fail sooner.
    implies: Callable[..., Iterable[tuple[Meaning, tuple[Any, ...]]]] | None = None


def close(left: float, right: float) -> bool:
    """Float equality, which allows for rounding."""
    return math.isclose(left, right, rel_tol=1e-9, abs_tol=1e-12)


def function(
    compute: Callable[..., Any], result: int = -1, equal: Callable[[Any, Any], bool] = operator.eq
) -> Meaning:
    """A function whose result is the last argument, or with result=0 the first."""
    inputs = slice(1, None) if result == 0 else slice(-1)

    def holds(*args: Any) -> bool:
        value = compute(*args[inputs])
        return value is not None and equal(value, args[result])

    return Meaning(holds, result, compute)


def linear(comparison: str, difference: Callable[..., Any], exact: bool = True) -> Meaning:
    compare = COMPARISONS[comparison]

    def holds(*args: Any) -> bool:
        value = difference(*args)
        return compare(0 if not exact and abs(value) < 1e-9 else value, 0)

    return Meaning(holds, comparison=comparison, difference=difference)


def reified(inner: Meaning) -> Meaning:
    return function(inner.holds)._replace(implies=lambda *args: [(inner, args[:-1])] * (args[-1] is True))


def half_reified(inner: Meaning) -> Meaning:
    return Meaning(lambda *args: not args[-1] or inner.holds(*args[:-1]), result=-1)
