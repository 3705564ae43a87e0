"""The tables and lists of a report, whatever it is printed as."""

from __future__ import annotations

from collections import Counter
from itertools import permutations
from statistics import median, median_high
from typing import NamedTuple

from fznopt.compare.analysis import Analysis, Comparison, Gain, Versus
from fznopt.compare.measures import mean_of_known
from fznopt.compare.results import Run
from fznopt.compare.scoring import ALL_RULES, COMPLETE, INCOMPLETE
from fznopt.system.plurals import counted

Cell = str | float | None
CLOCKS = ((False, "solver time"), (True, "all time charged"))


class Column(NamedTuple):
    title: str
    format: str | None = None  # None for text

    def show(self, cell: Cell) -> str:
        return "-" if cell is None else format(cell, self.format or "")


class Table(NamedTuple):
    name: str  # of its CSV file
    title: str
    columns: list[Column]
    rows: list[list[Cell]]


def _columns(format: str | None, *titles: str) -> list[Column]:
    return [Column(title, format) for title in titles]


def headline(analysis: Analysis) -> str:
    settings = analysis.settings
    return (
        f"{counted(len(analysis.runs), 'run')} on {counted(len(analysis.problem_of), 'instance')}"
        f" of {counted(len(set(analysis.problem_of.values())), 'problem')}"
        f" ({analysis.selection.describe()});"
        f" {settings.describe()}, floor {analysis.floor:g} s"
        + ", times to the same objective"
        * analysis.same_objective
    )


def score_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = []
    for label, instances in analysis.runs_of.items():
        finished = sum(
            median_high(outcome.finish for outcome in analysis.outcomes(label, name, True))
            <= analysis.settings.time_limit
            for name in instances
        )
        runs = [run for repeats in instances.values() for run in repeats]
        rows.append(
            [
                *(label, len(instances), finished, sum(run.failed for run in runs)),
                *(analysis.score(label, COMPLETE), analysis.score(label, INCOMPLETE)),
                *_median_times(runs)[:2],
            ]
        )
    columns = [
        Column("configuration"),
        *_columns("d", "instances", "finished", "failed runs"),
        *_columns(".2f", "complete", "incomplete", "median compile s", "median fznopt s"),
    ]
    return Table("scores", "Challenge scores", columns, rows)


def _median_times(runs: list[Run]) -> list[float]:
    times = [(run.compile_time, run.fznopt_time, run.solve_time) for run in runs]
    return [median(stage) for stage in zip(*times)]


def _chance(is_within: bool | None) -> str | None:
    return None if is_within is None else "within" if is_within else "beyond"


def speedup_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = []
    for charged, clock in CLOCKS:
        for comparison in analysis.comparisons:
            gain = comparison.charged if charged else comparison.solver
            counts = gain.counted, len(gain.twice_as_fast), len(gain.slower), gain.much_slower
            value, low, high, is_within = gain.mean or (None, None, None, None)
            rows.append([comparison.title, clock, value, low, high, *counts, _chance(is_within)])
    columns = [
        *_columns(None, "configuration", "clock"),
        *_columns(".3f", "speed-up", "95% low", "95% high"),
        *_columns("d", "counted", "problems 2x", "10% slower", "50% slower"),
        Column("chance"),
    ]
    return Table("speedups", "Geometric-mean speed-ups over the plain solver", columns, rows)


def baseline_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = [
        [
            *(label, baseline),
            *(analysis.share(label, baseline, rules) for rules in ALL_RULES),
            mean_of_known(row.nodes for row in instances),
            mean_of_known(row.node_rate for row in instances),
        ]
        for label, baseline, instances, _, _ in analysis.comparisons
    ]
    columns = [
        *_columns(None, "configuration", "baseline"),
        *_columns(".1%", *(rules.name for rules in ALL_RULES)),
        *_columns(".3f", "node ratio", "node rate"),
    ]
    return Table("baselines", "Share of the points, and nodes, against the plain solver", columns, rows)


def head_to_head_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = [
        [own, rival, len(shared), *(analysis.share(own, rival, rules) for rules in ALL_RULES)]
        for own, rival in permutations(analysis.labels, 2)
        if (shared := analysis.shared_instances(own, rival))
    ]
    columns = [
        *_columns(None, "configuration", "rival"),
        Column("instances", "d"),
        *_columns(".1%", *(rules.name for rules in ALL_RULES)),
    ]
    return Table("head-to-head", "Head-to-head share of the points", columns, rows)


def head_to_head_matrix(analysis: Analysis) -> Table:
    labels = analysis.labels
    rows: list[list[Cell]] = [
        [
            f"{number}. {own}",
            *(None if own == rival else analysis.share(own, rival, COMPLETE) for rival in labels),
        ]
        for number, own in enumerate(labels, 1)
    ]
    columns = [Column("configuration"), *_columns(".1%", *(f"v. {n + 1}" for n in range(len(labels))))]
    return Table("matrix", "Head-to-head share of the complete score", columns, rows if len(rows) > 1 else [])


def instance_table(analysis: Analysis) -> Table:
    versus = {
        (comparison.label, row.instance): row
        for comparison in analysis.comparisons
        for row in comparison.instances
    }
    rows: list[list[Cell]] = []
    for instance in analysis.problem_of:
        for label, instances in analysis.runs_of.items():
            if runs := instances.get(instance):
                outcomes = analysis.outcomes(label, instance, False)
                ranked = sorted((outcome.finish, outcome.best, n) for n, outcome in enumerate(outcomes))
                middle = runs[ranked[len(ranked) // 2][2]]
                rows.append(
                    [
                        *(instance, label, middle.status, middle.objective, middle.nodes),
                        *_median_times(runs),
                        *_versus_cells(versus.get((label, instance))),
                    ]
                )
    columns = [
        *_columns(None, "instance", "configuration", "status"),
        *_columns(".12g", "objective", "nodes"),
        *_columns(
            ".3f", "compile s", "fznopt s", "solve s", "speed-up", "charged", "node ratio", "node rate"
        ),
        *_columns(None, "measured to", "chance"),
    ]
    return Table("per-instance", "Instances (median over repeats)", columns, rows)


def _versus_cells(row: Versus | None) -> list[Cell]:
    if row is None:
        return [None] * 6
    speedups = [timing.speedup if timing else None for timing in (row.solver, row.charged)]
    basis = row.solver.basis + " (bound)" * row.solver.is_bound if row.solver else None
    return [*speedups, row.nodes, row.node_rate, basis, _chance(row.is_chance[0])]


def run_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = [
        [
            *(run.problem, run.instance, run.configuration, run.status),
            *(run.repeat, run.objective, len(run.solutions), run.nodes),
            *(run.compile_time, run.fznopt_time, run.solve_time, run.message),
        ]
        for run in analysis.runs
    ]
    columns = [
        *_columns(None, "problem", "instance", "configuration", "status"),
        *_columns(".12g", "repeat", "objective", "solutions", "nodes", "compile s", "fznopt s", "solve s"),
        Column("message"),
    ]
    return Table("runs", "Runs", columns, rows)


def notes(analysis: Analysis) -> list[tuple[str, list[str]]]:
    """Titled lists of what the tables only count. Empty ones are left out."""
    lists = [entry for comparison in analysis.comparisons for entry in _notes_on(comparison)]
    failures = Counter(
        f"{run.instance}, {run.configuration}: {run.status}: {run.message}"
        for run in analysis.runs
        if run.failed
    )
    lists.append(("Failures", [text + f" ({count} runs)" * (count > 1) for text, count in failures.items()]))
    remarks = (
        f"{run.instance}, {run.configuration}: {run.message[:80]}"
        for run in analysis.runs
        if run.message and not run.failed
    )
    lists.append(("Counted, with a remark", list(dict.fromkeys(remarks))))
    return [(title, items) for title, items in lists if items]


def _notes_on(comparison: Comparison) -> list[tuple[str, list[str]]]:
    def slower(gain: Gain) -> list[str]:
        return [
            f"{instance} ({speedup:.2f}{', within chance' * (instance in gain.within_chance)})"
            for instance, speedup in gain.slower
        ]

    def objectives(are_better: bool) -> list[str]:
        return ["{} ({:.12g} to {:.12g})".format(*each) for each in comparison.objectives(are_better)]

    solver, charged = comparison.solver, comparison.charged
    lists = {
        "at least twice as fast in solver time": solver.twice_as_fast,
        "at least twice as fast with all time charged": charged.twice_as_fast,
        "over 10% slower in solver time": slower(solver),
        "over 10% slower with all time charged": slower(charged),
        "ended on a better objective than the plain solver": objectives(True),
        "ended on a worse objective than the plain solver": objectives(False),
        "within chance of the plain solver, with all time charged": charged.within_chance,
        "not counted, as neither side has an answer": solver.uninformative,
        "also not counted with all time charged": [
            instance for instance in charged.uninformative if instance not in solver.uninformative
        ],
    }
    return [(f"{comparison.title}: {title}", items) for title, items in lists.items()]


def contradiction_lines(analysis: Analysis) -> list[str]:
    return [f"{instance}: {text}" for instance, text in analysis.contradictions.items()]
