"""Globals that pass through as they were written, but whose meaning is known.

Their references are those of the input, so a reader looks each up in `Problem.rep`.
"""

from __future__ import annotations

from fznopt.terms.domains import Domain

Ints = tuple[int, ...]


class Recognised:
    pass


class Cumulative(Recognised):
    """Also stands for a disjunctive, which implies it."""

    def __init__(self, starts: Ints, durations: Ints, uses: Ints, capacity: int) -> None:
        self.starts = starts
        self.durations = durations
        self.uses = uses
        self.capacity = capacity


class Circuit(Recognised):
    def __init__(self, successors: Ints, first: int, may_skip: bool) -> None:
        self.successors = successors
        self.first = first  # the value that names the first node
        self.may_skip = may_skip  # a node may be its own successor, and so stay out


class Regular(Recognised):
    """States and symbols start at 1. `steps` has a row for each state, and 0 for no way on."""

    def __init__(self, word: Ints, symbols: int, steps: Ints, start: int, finals: Domain) -> None:
        self.word = word
        self.symbols = symbols
        self.steps = steps
        self.start = start
        self.finals = finals


class Channel(Recognised):
    """An inverse. `first_left` is the value in `right` that names the first of `left`."""

    def __init__(self, left: Ints, right: Ints, first_left: int, first_right: int) -> None:
        self.left = left
        self.right = right
        self.first_left = first_left
        self.first_right = first_right


class Packing(Recognised):
    """Each load is the weight of the items in its bin. No weight is negative."""

    def __init__(self, loads: Ints, bins: Ints, weights: Ints, first: int) -> None:
        self.loads = loads
        self.bins = bins
        self.weights = weights
        self.first = first  # the value that names the first bin


class Boxes(Recognised):
    """No two overlap."""

    def __init__(self, xs: Ints, widths: Ints, ys: Ints, heights: Ints) -> None:
        self.xs = xs
        self.widths = widths
        self.ys = ys
        self.heights = heights
