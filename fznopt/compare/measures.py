"""Speed-ups over the baseline and gaps to the best objective, for one instance and over many."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Sequence
from statistics import geometric_mean, median, median_high
from typing import NamedTuple

from fznopt.compare.results import Run

DEFAULT_FLOOR = 0.05  # seconds
_RESAMPLES = 2000
_LEAST_SAMPLES = 5  # four fall on one side of 1 by luck one time in eight


class Outcome(NamedTuple):
    """What a run had achieved when the limit came."""

    finish: float  # infinite if it did not finish
    costs: tuple[tuple[float, float], ...]  # (seconds, objective turned so that less is better)
    limit: float

    @property
    def finished(self) -> bool:
        return self.finish < math.inf

    @property
    def best(self) -> float:
        return min((cost for _, cost in self.costs), default=math.inf)

    def time_to(self, target: float) -> float:
        return min((time for time, cost in self.costs if cost <= target), default=math.inf)

    def time_to_beat(self, target: float) -> float:
        return min((time for time, cost in self.costs if cost < target), default=math.inf)

    def rank(self, floor: float) -> tuple[float, float, float]:
        """Less is better."""
        return max(floor, self.finish), self.best, 0 if self.finished else max(floor, self.time_to(self.best))


def outcome_of(run: Run, limit: float, charged: bool) -> Outcome:
    """With `charged`, the compiler's and fznopt's time come off the limit and add to every time."""
    if run.failed:
        return Outcome(math.inf, (), limit)
    overhead = run.compile_time + run.fznopt_time if charged else 0.0
    sign = -1 if run.goal == "maximize" else 1
    end = overhead + run.solve_time
    costs = tuple(
        (overhead + time, sign * (objective or 0))
        for time, objective in run.solutions
        if overhead + time <= limit
    )
    return Outcome(end if run.finished and end <= limit else math.inf, costs, limit)


def mean_gap(outcome: Outcome, best: float) -> float:
    """The relative distance from the `best` cost, at most 1, averaged over the whole time limit."""
    area, since, gap = 0.0, 0.0, 1.0
    for time, cost in sorted(outcome.costs):
        area += gap * (time - since)
        since = time
        gap = 0.0 if cost == best else min(gap, abs(cost - best) / max(abs(cost), abs(best)))
    return (area + gap * (outcome.limit - since)) / outcome.limit


class Timing(NamedTuple):
    """The seconds that the baseline and another configuration took for the same thing."""

    baseline: float
    other: float
    basis: str  # finish, first solution, quality, or shared, better or worse quality
    is_bound: bool = False  # one of them never got there, and the limit stands in for its time

    @property
    def speedup(self) -> float:
        return self.baseline / self.other


def best_cost(repeats: Sequence[Outcome]) -> float:
    return median_high(outcome.best for outcome in repeats)


def time_pair(
    baseline: Sequence[Outcome], other: Sequence[Outcome], floor: float, same_objective: bool = False
) -> Timing | None:
    """Compare the repeats of one instance. None if neither side finished or found a solution.

    With `same_objective`, what only one side reaches beyond the other's best does not count.
    """

    def timing(basis: str, time_of: Callable[[Outcome], float]) -> Timing | None:
        # A side has got there if most of its repeats have.
        reached = [median_high(map(time_of, side)) < math.inf for side in (baseline, other)]
        if not any(reached):
            return None
        first, second = (
            max(floor, median(min(time_of(outcome), outcome.limit) for outcome in side))
            for side in (baseline, other)
        )
        return Timing(first, second, basis, not all(reached))

    if finish := timing("finish", lambda outcome: outcome.finish):
        return finish
    baseline_best, other_best = best_cost(baseline), best_cost(other)
    target = max(baseline_best, other_best)
    if target == math.inf:
        basis = "first solution"
    else:
        basis = "quality" if target == baseline_best else "shared quality"
    shared = timing(basis, lambda outcome: outcome.time_to(target))
    if same_objective or not shared or target == math.inf or baseline_best == other_best:
        return shared
    is_better = other_best < baseline_best
    beyond = timing(
        "better quality" if is_better else "worse quality", lambda each: each.time_to_beat(target)
    )
    assert beyond
    # The limit stands in for the side that is behind, so the time to the shared objective may say more.
    return (max if is_better else min)(beyond, shared, key=lambda each: each.speedup)


def node_ratio(baseline: Sequence[Run], other: Sequence[Run]) -> float | None:
    """How many times fewer nodes `other` needs, if both finish."""
    counts = [
        [max(1, run.nodes) for run in side if run.finished and run.nodes is not None]
        for side in (baseline, other)
    ]
    return median(counts[0]) / median(counts[1]) if all(counts) else None


def node_rate_ratio(baseline: Sequence[Run], other: Sequence[Run], floor: float) -> float | None:
    """How many times more nodes a second `other` visits, if both run long enough to tell."""
    rates = [
        [run.nodes / run.solve_time for run in side if run.nodes and run.solve_time >= floor]
        for side in (baseline, other)
    ]
    return median(rates[1]) / median(rates[0]) if all(rates) else None


class Mean(NamedTuple):
    """A geometric mean with its 95% bootstrap interval."""

    value: float
    low: float
    high: float
    is_within_chance: bool | None


def mean_with_interval(problems: Iterable[Sequence[float]]) -> Mean | None:
    """The mean over all instances. Several problems are resampled whole, as their instances are alike."""
    groups = [ratios for ratios in problems if ratios]
    if len(groups) == 1:
        groups = [[ratio] for ratio in groups[0]]
    totals = [(sum(map(math.log, ratios)), len(ratios)) for ratios in groups]
    if not totals:
        return None

    def mean(sample: list[tuple[float, int]]) -> float:
        logs, counts = zip(*sample)
        return math.exp(sum(logs) / sum(counts))

    generator = random.Random(0)
    means = sorted(mean(generator.choices(totals, k=len(totals))) for _ in range(_RESAMPLES))
    tail = _RESAMPLES // 40
    low, high = means[tail], means[-1 - tail]
    return Mean(mean(totals), low, high, low <= 1 <= high if len(totals) >= _LEAST_SAMPLES else None)


def mean_of_known(ratios: Iterable[float | None]) -> float | None:
    known = [ratio for ratio in ratios if ratio is not None]
    return geometric_mean(known) if known else None
