"""A model's decisions, and what its arrays and its constraints say of them. Each is known by its place."""

from __future__ import annotations

import math
from typing import NamedTuple

from fznopt.flatzinc.outline import Outline

Parts = list[list[int]]
_MOST_GROUPS = 3  # that may be held by themselves
_SMALLEST_GROUP = 4


class Links(NamedTuple):
    scopes: Parts = []  # of the constraints
    costs: Parts = []  # of the objective's terms
    # Each node's successor or -1, its value in that case, and the value that names the first node.
    tours: list[tuple[list[int], list[int], int]] = []
    prices: list[tuple[int, int]] = []  # for each of the objective's terms, its reference and its weight


class Structure:
    def __init__(self, outline: Outline, decisions: list[str]) -> None:
        places = {name: place for place, name in enumerate(decisions)}
        groups: dict[object, list[int]] = {}
        axes: dict[tuple[tuple[int, ...], int], Parts] = {}
        cells: dict[tuple[tuple[int, ...], int], list[int]] = {}
        left = dict(places)
        for array, shape in outline.shapes.items():
            for position, name in enumerate(outline.members(array)):
                if (place := left.pop(name, None)) is not None:
                    groups.setdefault(array, []).append(place)
                    cells.setdefault((shape, position), []).append(place)
                    for axis, length in enumerate(shape):
                        index = position // math.prod(shape[axis + 1 :]) % length
                        if (shape, axis) not in axes:
                            axes[shape, axis] = [[] for _ in range(length)]
                        axes[shape, axis][index].append(place)
        has_many = len(outline.searches) > 2 * _MOST_GROUPS
        for number, search in enumerate(outline.searches):
            found = [left.pop(name) for name in search.variables if name in left]
            groups.setdefault((search.type, search.value_choice) if has_many else number, []).extend(found)
        # The decisions of one array, in the order of the search.
        self.groups = sorted(sorted(each) for each in groups.values() if len(each) >= _SMALLEST_GROUP)
        # Arrays of one shape mostly say different things of the same items.
        self.mates: Parts = [[place] for place in range(len(places))]
        for cell in cells.values():
            for place in cell:
                self.mates[place] = cell
        self.axes = [parts for parts in axes.values() if len(parts) > 1]
        self.axes.sort(key=lambda parts: -sum(map(len, parts)))
        for length in {len(parts) for parts in self.axes}:
            if len(alike := [parts for parts in self.axes if len(parts) == length]) > 1:
                self.axes.insert(0, [[each for part in parts for each in part] for parts in zip(*alike)])
