"""Gives the choices that have lately improved the solution more tries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from random import Random

_MEMORY = 0.7  # of a round's results, in the next
_FAIR_SHARE = 0.25  # of the tries, whatever the results


class Bandit:
    def __init__(self) -> None:
        self._wins: dict[Hashable, float] = defaultdict(float)
        self._tries: dict[Hashable, float] = defaultdict(float)

    def weights(self, choices: Sequence[Hashable]) -> list[float]:
        wins, tries = (sum(tally[each] for each in choices) for tally in (self._wins, self._tries))
        # Each begins as if it had had one win, at the mean rate.
        rates = [(self._wins[each] + 1) / (self._tries[each] + (tries + 1) / (wins + 1)) for each in choices]
        return [rate / sum(rates) + _FAIR_SHARE / len(choices) for rate in rates]

    def choose(self, choices: Sequence[str], rng: Random, count: int = 1) -> list[str]:
        return rng.choices(choices, self.weights(choices), k=count)

    def record(self, choice: Hashable, wins: float = 0, tries: float = 0) -> None:
        self._wins[choice] += wins
        self._tries[choice] += tries

    def age(self) -> None:
        for tally in self._wins, self._tries:
            for choice in tally:
                tally[choice] *= _MEMORY
