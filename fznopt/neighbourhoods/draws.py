"""One neighbourhood at a time, for a solver that says whether it has searched each to its end."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from fznopt.neighbourhoods.bandit import Bandit
from fznopt.neighbourhoods.kinds import Kinds

ORDER = "order"  # a layer that holds tasks only to their order on each resource
_FIRST_SHARE, _SMALLEST = 0.12, 3
_LEAST_EFFORT, _MOST_EFFORT = 0.01, 2.0  # seconds, as the solver counts them
_FIRST_STEP, _LEAST_STEP = 0.6, 0.08
_DRAWS_PER_AGE = 25


class Draw(NamedTuple):
    layer: str
    kind: str
    search: str
    freed: set[int]
    held: set[int]
    effort: float


class _Reach(NamedTuple):
    size: float
    effort: float = _LEAST_EFFORT
    tries: int = 0

    def after(self, is_exhausted: bool, has_improved: bool, most: int) -> _Reach:
        """The size settles where half are exhausted. The effort grows for as long as that brings nothing."""
        step = 1 + max(_LEAST_STEP, _FIRST_STEP / (1 + self.tries) ** 0.5)
        size = self.size * step if is_exhausted else self.size if has_improved else self.size / step
        effort = self.effort / step if has_improved else self.effort * (1 if is_exhausted else step)
        return _Reach(
            min(max(_SMALLEST, size), most), min(max(_LEAST_EFFORT, effort), _MOST_EFFORT), self.tries + 1
        )


class Draws:
    def __init__(self, kinds: Kinds, searches: Sequence[str], tasks: set[int], seed: int) -> None:
        self._kinds, self._searches, self._tasks = kinds, searches, tasks
        self._bandit, self._rng = Bandit(), Random(seed)
        self._reaches: dict[str, _Reach] = {}  # by layer
        self._count = 0

    def move_to(self, values: Sequence[int], excesses: Sequence[int] = ()) -> None:
        self._around = self._kinds.around(values, excesses)
        self._layers = self._kinds.layers(values) | ({ORDER: self._tasks} if self._tasks else {})

    def next(self) -> Draw:
        layer, kind, search = (
            self._bandit.choose(choices, self._rng)[0]
            for choices in ([*self._layers], [*self._around], self._searches)
        )
        members = self._layers[layer]
        reach = self._reaches.setdefault(layer, _Reach(_SMALLEST + _FIRST_SHARE * len(members)))
        freed = self._kinds.freed(self._around[kind], members, round(reach.size), self._rng)
        return Draw(layer, kind, search, freed, members - freed, reach.effort)

    def record(self, draw: Draw, is_exhausted: bool, has_improved: bool, seconds: float) -> None:
        most = len(draw.held) + len(draw.freed)
        self._reaches[draw.layer] = self._reaches[draw.layer].after(is_exhausted, has_improved, most)
        for choice in draw.layer, draw.kind, draw.search:
            self._bandit.record(choice, has_improved, 100 * seconds)
        self._count += 1
        if not self._count % _DRAWS_PER_AGE:
            self._bandit.age()
