"""Bolder bounds for short runs of the model's own search.

A search can stay for ever below an early choice that allows only slightly better solutions. A much tighter
bound refutes that choice at once.
"""

from __future__ import annotations

import math

_LEAST_STEP = 2  # a step of 1 is the solver's own


class Probes:
    """Halves the gap between the best cost and the least that is not ruled out."""

    def __init__(self) -> None:
        self._unanswered = 0  # probes in a row

    def bound(self, cost: float, floor: float) -> int | None:
        """The greatest cost that the next probe is to accept. None if no step is worth one."""
        if cost == math.inf:
            return None
        gap = int(cost - floor if floor > -math.inf else abs(cost))
        sizes = (max(0, gap) // _LEAST_STEP).bit_length() - 1
        return int(cost) - (gap >> 1 + self._unanswered % sizes) if sizes > 0 else None

    def note(self, is_answered: bool) -> None:
        """Bounds near the optimum are hard to meet and to refute, so the next one is less bold."""
        self._unanswered = 0 if is_answered else self._unanswered + 1
