"""The kinds of neighbourhood. Each yields decisions that belong together, for as long as more are wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby
from random import Random

from fznopt.neighbourhoods.structure import Links, Parts, Structure

Kind = Callable[[Random], Iterable[int]]
_MOST_AXES, _MOST_GROUPS = 4, 3
_COSTLY_STARTS = 1, 4
_WIDEST_STEP = 8  # of a walk, through one constraint


def _shuffled(items: Sequence[int], rng: Random) -> Iterator[int]:
    """Lazily, since only the first few are taken."""
    moved: dict[int, int] = {}
    for end in reversed(range(len(items))):
        chosen = int(rng.random() * (end + 1))
        yield items[moved.get(chosen, chosen)]
        moved[chosen] = moved.get(end, end)


def _rotated(part: list[int], share: float) -> list[int]:
    at = int(share * len(part))
    return part[at:] + part[:at]


def _scattered(parts: Parts, rng: Random) -> Iterable[int]:
    """Two parts at a time, side by side, so that even a small neighbourhood can swap."""
    order, share = _shuffled(range(len(parts)), rng), rng.random()
    for first in order:
        one, other = (_rotated(parts[each], share) for each in (first, next(order, first)))
        yield from chain(*zip(one, other), one[len(other) :], other[len(one) :])


def _windows(parts: Parts, rng: Random) -> Iterable[int]:
    """Runs of parts, from one, two or three places."""
    starts = [rng.randrange(len(parts)) for _ in range(rng.choice((1, 1, 2, 3)))]
    for step in range(len(parts)):
        for start in starts:
            yield from _rotated(parts[(start + step) % len(parts)], rng.random())


def _walk(starts: Parts, scopes_of: list[Parts], rng: Random) -> Iterable[int]:
    """Along the constraints, outwards from one start."""
    reached = dict.fromkeys(rng.choice(starts))
    order = list(reached)
    yield from order
    for _ in range(20 * len(scopes_of)):
        scopes = scopes_of[order[int(len(order) * rng.random() ** 2)]]
        scope = rng.choice(scopes or starts)
        for each in scope if len(scope) <= _WIDEST_STEP else rng.sample(scope, 2):
            if each not in reached:
                reached[each] = None
                order.append(each)
            yield each


def _costly(
    terms: Parts, excesses: Sequence[int], count: int, scopes_of: list[Parts], rng: Random
) -> Iterable[int]:
    """Walks side by side, from the terms that have most to gain."""
    walks = [_walk([start], scopes_of, rng) for start in rng.choices(terms, excesses, k=count)]
    return chain.from_iterable(zip(*walks))


def _by_value(group: list[int], values: Sequence[int]) -> Parts:
    """The items of one bin, or the tasks of one moment."""
    ordered = sorted(group, key=values.__getitem__)
    return [list(part) for _, part in groupby(ordered, values.__getitem__)]


def _along(tour: tuple[list[int], list[int], int], values: Sequence[int]) -> Parts:
    places, fixed, first = tour
    visited: dict[int, None] = {}
    for node in range(len(places)):
        while node not in visited and 0 <= node < len(places):
            visited[node] = None
            node = (values[places[node]] if places[node] >= 0 else fixed[node]) - first
    return [[places[node]] for node in visited if places[node] >= 0]


class Kinds:
    def __init__(self, structure: Structure, links: Links) -> None:
        self._structure, self._tours = structure, links.tours
        singles = [[place] for place in range(len(structure.mates))]
        scopes_of: list[Parts] = [[] for _ in singles]
        for scope in links.scopes:
            for place in scope:
                scopes_of[place].append(scope)
        self._lasting: dict[str, Kind] = {
            "random": partial(_shuffled, range(len(singles))),
            "window": partial(_windows, singles),
        }
        for number, parts in enumerate(structure.axes[:_MOST_AXES]):
            if max(map(len, parts)) > len(structure.mates[max(parts, key=len)[0]]):
                self._lasting[f"rows {number}"] = partial(_scattered, parts)
                self._lasting[f"band {number}"] = partial(_windows, parts)
        self._costs, self._scopes_of = links.costs, scopes_of
        if links.scopes:
            self._lasting["constraints"] = partial(_scattered, links.scopes)
            self._lasting["walk"] = partial(_walk, links.costs or singles, scopes_of)

    def around(self, values: Sequence[int], excesses: Sequence[int] = ()) -> dict[str, Kind]:
        """With those that depend on the solution. An excess is what a term costs there beyond its least."""
        kinds = dict(self._lasting)
        for number, group in enumerate(self._structure.groups[:_MOST_GROUPS]):
            if len(parts := _by_value(group, values)) > 2:
                kinds[f"values {number}"] = partial(_windows, parts)
                if len(parts) < 0.7 * len(group):
                    kinds[f"bins {number}"] = partial(_scattered, parts)
        if any(excesses) and any(self._scopes_of):
            for count in _COSTLY_STARTS:
                kinds[f"costly {count}"] = partial(_costly, self._costs, excesses, count, self._scopes_of)
        if tours := [part for tour in self._tours for part in _along(tour, values)]:
            kinds["paths"] = partial(_windows, tours)
        return kinds

    def layers(self, values: Sequence[int]) -> dict[str, set[int]]:
        """The decisions that are held at all. Times and loads often follow from the others, and must move."""
        structure = self._structure
        every = set(range(len(values)))
        layers = {"all": every}
        for number, group in enumerate(structure.groups[:_MOST_GROUPS]):
            if len(group) < 0.9 * len(every):
                layers[f"group {number}"] = set(group)
        chosen = {place for place, value in enumerate(values) if value}
        if _MOST_AXES < len(chosen) < len(every) / 3:
            layers["chosen"] = chosen
        return layers

    def freed(self, kind: Kind, layer: set[int], size: int, rng: Random) -> set[int]:
        found: set[int] = set()
        mates, patience = self._structure.mates, 50 * size * len(self._structure.mates) // len(layer)
        for place, _ in zip(kind(rng), range(patience)):
            found.update([each for each in mates[place] if each in layer])
            if len(found) >= size:
                break
        return found
