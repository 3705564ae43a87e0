"""The tables and lists of a report, whatever it is printed as."""

from __future__ import annotations

from collections import Counter
from itertools import permutations
from statistics import median
from typing import NamedTuple

from fznopt.compare.analysis import Analysis, Comparison, Gain, Versus
from fznopt.compare.measures import mean_of_known
from fznopt.compare.results import Run
from fznopt.compare.scoring import ALL_RULES, COMPLETE, INCOMPLETE

Cell = str | float | None
CLOCKS = ((False, "solver time"), (True, "all time charged"))
_SHARES = [rules.name for rules in ALL_RULES]
_TIMES = ["compile s", "fznopt s", "solve s"]
_NODES = ["node ratio", "node rate"]


class Table(NamedTuple):
    name: str  # of its CSV file
    title: str
    headings: list[str]
    rows: list[list[Cell]]
    formats: dict[str, str] = {}  # by heading, for floats that are not shown with three decimals

    def shown_rows(self) -> list[list[str]]:
        def show(heading: str, cell: Cell) -> str:
            if isinstance(cell, float):
                return format(cell, self.formats.get(heading, ".3f"))
            return "-" if cell is None else str(cell)

        return [list(map(show, self.headings, row)) for row in self.rows]

    def alignments(self) -> list[str]:
        return ["left" if str in map(type, column) else "right" for column in zip(*self.rows)]


def summary_tables(analysis: Analysis) -> list[Table]:
    builders = speedup_table, score_table, baseline_table, head_to_head_matrix
    return [table for build in builders if (table := build(analysis)).rows]


def score_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = []
    for label, instances in analysis.runs_of.items():
        runs = [run for repeats in instances.values() for run in repeats]
        progress = len(analysis.finish_times(label, True)), analysis.mean_gap(label)
        scores = analysis.score(label, COMPLETE), analysis.score(label, INCOMPLETE)
        failed = sum(run.failed for run in runs)
        rows.append([label, len(instances), *progress, failed, *scores, *_median_times(runs)[:2]])
    decimals = ["complete", "incomplete", "median compile s", "median fznopt s"]
    headings = ["configuration", "instances", "finished", "mean gap", "failed runs", *decimals]
    return Table("scores", "Challenge scores", headings, rows, dict.fromkeys(decimals, ".2f"))


def _median_times(runs: list[Run]) -> list[float]:
    times = [(run.compile_time, run.fznopt_time, run.solve_time) for run in runs]
    return [float(median(stage)) for stage in zip(*times)]


def _chance(is_within: bool | None) -> str | None:
    return None if is_within is None else "within" if is_within else "beyond"


def speedup_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = []
    for charged, clock in CLOCKS:
        for comparison in analysis.comparisons:
            gain = comparison.charged if charged else comparison.solver
            counts = gain.counted, len(gain.twice_as_fast), len(gain.slower), *map(gain.slower_by, (1.5, 2))
            value, low, high, is_within = gain.mean or (None, None, None, None)
            rows.append([comparison.title, clock, value, low, high, *counts, _chance(is_within)])
    headings = ["configuration", "clock", "speed-up", "95% low", "95% high", "counted", "problems 2x"]
    headings += ["10% slower", "50% slower", "under half speed", "chance"]
    return Table("speedups", "Geometric-mean speed-ups over the plain solver", headings, rows)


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
    title = "Share of the points, and nodes, against the plain solver"
    headings = ["configuration", "baseline", *_SHARES, *_NODES]
    return Table("baselines", title, headings, rows, dict.fromkeys(_SHARES, ".1%"))


def head_to_head_table(analysis: Analysis) -> Table:
    rows: list[list[Cell]] = [
        [own, rival, len(shared), *(analysis.share(own, rival, rules) for rules in ALL_RULES)]
        for own, rival in permutations(analysis.labels, 2)
        if (shared := analysis.shared_instances(own, rival))
    ]
    headings = ["configuration", "rival", "instances", *_SHARES]
    return Table("head-to-head", "Head-to-head share of the points", headings, rows)


def head_to_head_matrix(analysis: Analysis) -> Table:
    labels = analysis.labels if len(analysis.labels) > 1 else []
    rows: list[list[Cell]] = [
        [f"{n}. {own}", *(None if own == rival else analysis.share(own, rival, COMPLETE) for rival in labels)]
        for n, own in enumerate(labels, 1)
    ]
    rivals = {f"v. {n + 1}": ".1%" for n in range(len(labels))}
    title = "Head-to-head share of the complete score"
    return Table("matrix", title, ["configuration", *rivals], rows, rivals)


def instance_table(analysis: Analysis) -> Table:
    versus = {(each.label, row.instance): row for each in analysis.comparisons for row in each.instances}
    rows: list[list[Cell]] = []
    for instance in analysis.problem_of:
        for label, instances in analysis.runs_of.items():
            if runs := instances.get(instance):
                outcomes = analysis.outcomes(label, instance, False)
                ranked = sorted((outcome.finish, outcome.best, n) for n, outcome in enumerate(outcomes))
                middle = runs[ranked[len(ranked) // 2][2]]
                gap = analysis.gaps.get(instance, {}).get(label)
                answer = middle.status, middle.objective, gap, middle.nodes
                against = _versus_cells(versus.get((label, instance)))
                rows.append([instance, label, *answer, *_median_times(runs), *against])
    headings = ["instance", "configuration", "status", "objective", "mean gap", "nodes", *_TIMES]
    headings += ["speed-up", "charged", *_NODES, "measured to", "chance"]
    return Table("per-instance", "Instances (median over repeats)", headings, rows, {"objective": ".12g"})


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
    headings = ["problem", "instance", "configuration", "status", "repeat", "objective", "solutions", "nodes"]
    return Table("runs", "Runs", [*headings, *_TIMES, "message"], rows)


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
