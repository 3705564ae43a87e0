"""How long things are expected to take, by the size of the file."""

from __future__ import annotations

from fznopt.race.entry import Entry

# Under fixed search, what everything else may take for each second that the leading runner gets.
SIDE_SHARE = 0.2
SIDE_ADVANCE = 0.04  # seconds
_LONG_RUN = 12.0  # seconds


def optimiser_seconds(size: int) -> float:
    """At the low end, since the optimiser gets more turns if it needs them."""
    return 0.1 + size * 0.13e-6


def head_start(entry: Entry) -> float:
    """For how long the original runs alone."""
    size = len(entry.outline.text)
    if entry.searches_freely:
        return entry.manners.free_head_start + 2 * entry.load_seconds
    return (optimiser_seconds(size) - SIDE_ADVANCE) / SIDE_SHARE


def is_long_run(elapsed: float, seconds_left: float, first_optimising: float) -> bool:
    """Whether -O3 is cheap by now. It takes up to ten times as long, and must leave time to pay back."""
    return seconds_left >= elapsed >= max(_LONG_RUN, 20 * first_optimising)
