"""From runs to the figures that every report shows."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import permutations
from statistics import fmean, median_high
from typing import NamedTuple

from fznopt.compare import measures
from fznopt.compare.chance import is_within_chance
from fznopt.compare.contradictions import contradiction_in
from fznopt.compare.instances import Selection
from fznopt.compare.measures import Mean, Outcome, Timing
from fznopt.compare.results import Results, Run
from fznopt.compare.scoring import ALL_RULES, Rules, mean_points
from fznopt.engine.lineup import is_auto

SLOWDOWN = 1.1
BIG_SPEEDUP = 2.0


class Versus(NamedTuple):
    """One instance under one configuration and under its baseline."""

    problem: str
    instance: str
    solver: Timing | None
    charged: Timing | None
    nodes: float | None
    node_rate: float | None
    costs: tuple[float, float]  # the baseline's best and this one's, in solver time; less is better
    sign: int  # turns a cost into the objective
    is_chance: tuple[bool | None, bool | None]  # in solver time, and charged; None with too few repeats

    def timing(self, charged: bool) -> Timing | None:
        return self.charged if charged else self.solver


class Gain(NamedTuple):
    """One configuration against its baseline, on one of the two clocks."""

    mean: Mean | None
    counted: int
    twice_as_fast: list[str]  # problems
    slower: list[tuple[str, float]]  # instances with their speed-ups, worst first
    uninformative: list[str]
    within_chance: list[str]  # instances

    def slower_by(self, factor: float) -> int:
        return sum(speedup * factor < 1 for _, speedup in self.slower)


class Comparison(NamedTuple):
    label: str
    baseline: str
    instances: list[Versus]
    solver: Gain
    charged: Gain

    @property
    def title(self) -> str:
        """A portfolio has every other configuration for a baseline."""
        return f"{self.label} against {self.baseline}" if is_auto(self.label) else self.label

    def objectives(self, are_better: bool) -> list[tuple[str, float, float]]:
        """The instances on which both have solutions, but not equally good ones, with both objectives."""
        return [
            (row.instance, row.sign * row.costs[0], row.sign * row.costs[1])
            for row in self.instances
            if max(row.costs) < math.inf and row.costs[are_better] < row.costs[not are_better]
        ]


class Analysis:
    def __init__(
        self,
        results: Results,
        selection: Selection,
        floor: float = measures.DEFAULT_FLOOR,
        same_objective: bool = False,
    ) -> None:
        self.same_objective = same_objective
        self.settings = results.settings
        self.selection = selection
        self.floor = floor
        chosen = selection.problems(results.problems)
        self.runs = [run for _, run in sorted(results.runs.items()) if run.problem in chosen]
        self.problem_of = {run.instance: run.problem for run in self.runs}
        runs_of: dict[str, dict[str, list[Run]]] = {label: {} for label in results.configurations}
        for run in self.runs:
            runs_of[run.configuration].setdefault(run.instance, []).append(run)
        self.runs_of = {label: runs for label, runs in runs_of.items() if runs}
        self.labels = list(self.runs_of)
        self._outcomes: dict[tuple[str, str, bool], list[Outcome]] = {}

        present = [results.configurations[label] for label in self.labels]
        self.comparisons = [
            self._compare(configuration.label, configuration.baseline.label)
            for configuration in present
            if configuration.baseline in present and configuration.baseline != configuration
        ]
        self.comparisons += [
            self._compare(portfolio.label, rival.label)
            for portfolio, rival in permutations(present, 2)
            if portfolio.is_portfolio and not rival.is_portfolio
        ]
        self._points = {
            (own, rival, rules): self._total_points(own, rival, rules)
            for own, rival in permutations(self.labels, 2)
            for rules in ALL_RULES
        }
        self.contradictions = {
            name: text for name in self.problem_of if (text := contradiction_in(self._runs_on(name)))
        }
        # By optimisation instance and label, as the mean of the repeats.
        self.gaps = {name: self._gaps(name) for name in self.problem_of if self.sign(name)}

    def _runs_on(self, instance: str) -> list[Run]:
        return [run for runs in self.runs_of.values() for run in runs.get(instance, ())]

    def _gaps(self, instance: str) -> dict[str, float]:
        # A solution that came too late to be charged is still the best that is known.
        best = min(measures.outcome_of(run, math.inf, False).best for run in self._runs_on(instance))
        return {
            label: fmean(measures.mean_gap(each, best) for each in self.outcomes(label, instance, True))
            for label in self.labels
            if instance in self.runs_of[label]
        }

    def mean_gap(self, label: str) -> float | None:
        gaps = [each[label] for each in self.gaps.values() if label in each]
        return fmean(gaps) if gaps else None

    def finish_times(self, label: str, charged: bool) -> list[tuple[float, str]]:
        """The instances that most repeats of a configuration finished, the quickest first."""
        finishes = (
            (median_high(outcome.finish for outcome in self.outcomes(label, name, charged)), name)
            for name in self.runs_of[label]
        )
        return sorted((time, name) for time, name in finishes if time < math.inf)

    def outcomes(self, label: str, instance: str, charged: bool) -> list[Outcome]:
        key = label, instance, charged
        if key not in self._outcomes:
            limit = self.settings.time_limit
            self._outcomes[key] = [
                measures.outcome_of(run, limit, charged) for run in self.runs_of[label][instance]
            ]
        return self._outcomes[key]

    def sign(self, instance: str) -> int:
        """Turns a cost into the objective. It is 0 where there is none."""
        goals = {run.goal for run in self._runs_on(instance)}
        return -1 if "maximize" in goals else int("minimize" in goals)

    def shared_instances(self, first: str, second: str) -> list[str]:
        return [instance for instance in self.runs_of[first] if instance in self.runs_of[second]]

    def share(self, own: str, rival: str, rules: Rules) -> float | None:
        """The fraction of the points that the two take from each other."""
        won, lost = self._points[own, rival, rules], self._points[rival, own, rules]
        return won / (won + lost) if won + lost else None

    def score(self, label: str, rules: Rules) -> float:
        return sum((self._points[label, rival, rules] for rival in self.labels if rival != label), 0.0)

    def _total_points(self, own: str, rival: str, rules: Rules) -> float:
        return sum(
            mean_points(self.outcomes(own, instance, True), self.outcomes(rival, instance, True), rules)
            for instance in self.shared_instances(own, rival)
        )

    def _compare(self, label: str, baseline: str) -> Comparison:
        rows = [self._versus(name, label, baseline) for name in self.shared_instances(label, baseline)]
        return Comparison(label, baseline, rows, _gain(rows, charged=False), _gain(rows, charged=True))

    def _versus(self, instance: str, label: str, baseline: str) -> Versus:
        pairs = [
            [self.outcomes(side, instance, clock) for side in (baseline, label)] for clock in (False, True)
        ]
        solver, charged = (
            measures.time_pair(old, new, self.floor, self.same_objective) for old, new in pairs
        )
        in_solver_time, when_charged = (
            is_within_chance(*([outcome.rank(self.floor) for outcome in side] for side in pair))
            for pair in pairs
        )
        costs = measures.best_cost(pairs[0][0]), measures.best_cost(pairs[0][1])
        runs = self.runs_of[baseline][instance], self.runs_of[label][instance]
        nodes, node_rate = measures.node_ratio(*runs), measures.node_rate_ratio(*runs, self.floor)
        chance = in_solver_time, when_charged
        problem, sign = self.problem_of[instance], self.sign(instance)
        return Versus(problem, instance, solver, charged, nodes, node_rate, costs, sign, chance)


def _gain(rows: Iterable[Versus], charged: bool) -> Gain:
    speedups: dict[str, list[float]] = {}
    slower, within_chance, uninformative = [], [], []
    for row in rows:
        timing = row.timing(charged)
        if timing is None:
            uninformative.append(row.instance)
            continue
        speedups.setdefault(row.problem, []).append(timing.speedup)
        if timing.other > timing.baseline * SLOWDOWN:
            slower.append((row.instance, timing.speedup))
        if row.is_chance[charged]:
            within_chance.append(row.instance)
    return Gain(
        mean=measures.mean_with_interval(speedups.values()),
        counted=sum(map(len, speedups.values())),
        twice_as_fast=[
            problem
            for problem, ratios in speedups.items()
            if round(measures.mean_of_known(ratios) or 0, 9) >= BIG_SPEEDUP
        ],
        slower=sorted(slower, key=lambda entry: entry[1]),
        within_chance=within_chance,
        uninformative=uninformative,
    )
