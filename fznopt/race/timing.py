"""How long things are expected to take, by the size of the file."""

from __future__ import annotations


def optimiser_seconds(size: int) -> float:
    return 0.14 + size * 0.13e-6


def head_start(size: int) -> float:
    """For how long the original runs alone. Many files are solved by then."""
    return optimiser_seconds(size) / 2
