"""How much of a difference is chance: other orders of one file's constraints, and a test on the repeats."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cache
from random import Random

LEAST_REPEATS = 3  # with fewer, no outcome is as rare as _RARE
_RARE = 0.1
Rank = tuple[float, ...]  # of a run; less is better


def reordered(flatzinc: bytes, seed: int) -> bytes:
    """The constraints cut at one place, and the two parts swapped. A shuffle would also part neighbours."""
    starts = [match.start() for match in re.finditer(rb"\nconstraint\b", flatzinc)]
    end = flatzinc.rfind(b"\nsolve")
    if len(starts) < 2 or end < starts[-1] or re.search(rb"\n\s*(var|array)\b", flatzinc[starts[0] : end]):
        return flatzinc
    cut = Random(seed).choice(starts[1:])
    return flatzinc[: starts[0]] + flatzinc[cut:end] + flatzinc[starts[0] : cut] + flatzinc[end:]


@cache
def _orders(first: int, second: int, wins: int) -> int:
    """Of so many runs of each side, in which the first side wins at most so many of the pairings."""
    if wins < 0 or not (first and second):
        return int(wins >= 0)
    return _orders(first - 1, second, wins - second) + _orders(first, second - 1, wins)


def is_within_chance(first: Sequence[Rank], second: Sequence[Rank]) -> bool | None:
    """By Mann and Whitney's test: equal sides would differ as much in over a tenth of all comparisons."""
    if min(len(first), len(second)) < LEAST_REPEATS:
        return None
    wins = sum((one < other) + (one == other) / 2 for one in first for other in second)
    fewer = math.ceil(min(wins, len(first) * len(second) - wins))
    return 2 * _orders(len(first), len(second), fewer) > _RARE * math.comb(
        len(first) + len(second), len(first)
    )
