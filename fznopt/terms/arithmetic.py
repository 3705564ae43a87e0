"""FlatZinc's integer functions on constants."""

from __future__ import annotations

from fznopt.terms.domains import INFINITY
from fznopt.terms.nodes import DIV, MOD


def apply_partial(kind: int, x: int, y: int) -> int | None:
    """DIV, MOD or POW; None where it is undefined or too large for any variable."""
    if kind in (DIV, MOD):
        if y == 0:
            return None
        quotient = abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)
        return quotient if kind == DIV else x - quotient * y
    if abs(x) == 1:
        return x if y % 2 else 1
    if y < 0:
        return 0 if x else None
    if x and y > 63:
        return None
    power: int = x**y
    return power if abs(power) <= INFINITY else None
