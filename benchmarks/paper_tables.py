"""Turns the measurements of papers.py into Markdown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.paper_experiments import COMPILER_CSE, DEFAULT, INPUT, OUR_CSE, Experiment
from benchmarks.paper_runs import GECODE_NEW, GECODE_OLD, Column, Instance, Measurement, Stack

Row = dict[Column, Measurement]
Rows = dict[Instance, Row]
Cost = Callable[[Measurement], float]

SHORTEST_TIME = 0.005  # seconds; anything shorter is noise

LEGEND = (
    "A baseline's cell is absolute. Any other is the baseline divided by that column, so above 1× is a gain. "
    "Times are the solver's, then in brackets with fznopt's own time added; those under "
    f"{SHORTEST_TIME} s count as {SHORTEST_TIME} s. `≥`: the baseline ran out of time. `≤`: that column did. "
    "`~`: a mean of both kinds. `-`: both ran out, and the instance is left out of the means. "
    "Means are geometric. The papers used other solvers, instances and machines."
)


def nodes(result: Measurement) -> float:
    return max(result.nodes, 1)


def solve_time(result: Measurement) -> float:
    return max(result.solve_seconds, SHORTEST_TIME)


def total_time(result: Measurement) -> float:
    return max(result.total_seconds, SHORTEST_TIME)


class Gain(NamedTuple):
    factor: float
    bound: str = ""

    def __str__(self) -> str:
        return f"{self.bound}{self.factor:,.{0 if self.factor >= 100 else 1 if self.factor >= 10 else 2}f}×"

    def reaches(self, target: float) -> bool:
        return self.factor >= target and self.bound in ("", "≥")


def mean_gain(rows: Iterable[Row], baseline: Column, column: Column, cost: Cost) -> Gain | None:
    pairs = [(row[baseline], row[column]) for row in rows if row[baseline].finished or row[column].finished]
    if cost is nodes:
        # A run that is stopped may report no count at all.
        pairs = [pair for pair in pairs if all(run.finished or run.nodes for run in pair)]
    if not pairs:
        return None
    bounds = {"≤" if before.finished else "≥" for before, after in pairs if before.finished != after.finished}
    factor = geometric_mean(cost(before) / cost(after) for before, after in pairs)
    return Gain(factor, "~" if len(bounds) > 1 else "".join(bounds))


def _markdown(head: Sequence[str], body: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(cells) + " |" for cells in (head, ["---"] * len(head), *body))


def _table(experiment: Experiment, rows: Rows, of_time: bool) -> str:
    baseline, *others = experiment.columns

    def gains(some: list[Row]) -> list[str]:
        costs = (solve_time, total_time) if of_time else (nodes,)
        found = [[mean_gain(some, baseline, column, cost) for cost in costs] for column in others]
        return [
            f"{first}{''.join(f' ({gain})' for gain in rest)}" if first else "-" for first, *rest in found
        ]

    def published(problem: str) -> str:
        return experiment.published.get(problem, ("", ""))[of_time]

    body = []
    problems = list(dict.fromkeys(instance.problem for instance in rows))
    for problem in problems:
        own = {instance: row for instance, row in rows.items() if instance.problem == problem}
        for instance, row in own.items():
            before = row[baseline]
            absolute = f"{before.solve_seconds:.3f} s" if of_time else f"{before.nodes:,.0f}"
            cells = [">" * (not before.finished) + absolute, *gains([row])]
            body.append([f"{problem} {instance.data}", *cells, published(problem) if len(own) == 1 else ""])
        if len(own) > 1:
            body.append([f"**{problem}, mean**", "", *gains(list(own.values())), published(problem)])
    if len(problems) > 1:
        body.append(["**all, mean**", "", *gains(list(rows.values())), published("all")])
    if of_time:
        body.append(["time-outs", *(str(_time_outs(rows, column)) for column in experiment.columns), ""])
    return _markdown(["time" if of_time else "nodes", *(c.title for c in experiment.columns), "paper"], body)


def _time_outs(rows: Rows, column: Column) -> int:
    return sum(not row[column].finished for row in rows.values())


def _compilers_share(experiment: Experiment, rows: Rows) -> Iterator[str]:
    for problem in dict.fromkeys(instance.problem for instance in rows):
        own = [row for instance, row in rows.items() if instance.problem == problem]
        columns = experiment.columns[0], COMPILER_CSE, OUR_CSE
        sizes = [sum(sum(row[column].predicates.values()) for row in own) for column in columns]
        if sizes[1] == sizes[0]:
            remark = "MiniZinc's flattening leaves no identical part to share"
        elif sizes[1] <= sizes[2]:
            remark = "MiniZinc already gives this gain, and fznopt claims none of it"
        else:
            remark = "only the step past MiniZinc's column is fznopt's"
        counts = "{:,} constraints without CSE, {:,} with MiniZinc's, {:,} with fznopt's".format(*sizes)
        yield f"- {problem}: {counts}; {remark}."


def experiment_section(experiment: Experiment, results: dict[Stack, Rows], seconds: float) -> str:
    parts = [f"## {experiment.title}", f"{experiment.about} Time limit: {seconds:g} s."]
    for stack, rows in results.items():
        parts += [f"### {stack.title}", _table(experiment, rows, False), _table(experiment, rows, True)]
        if COMPILER_CSE in experiment.columns:
            parts.append("\n".join(_compilers_share(experiment, rows)))
    return "\n\n".join(parts)


def _targets(results: dict[str, Rows]) -> Iterator[tuple[str, str, bool]]:
    """What is aimed for, what was measured, and whether that is enough."""

    def of(problem: str, experiment: str = "defaults") -> list[Row]:
        return [row for instance, row in results.get(experiment, {}).items() if instance.problem == problem]

    for title, rows, cost, target in (
        ("BIBD, mean nodes", of("bibd"), nodes, 6),
        ("BIBD 10-3-6, nodes", of("bibd", "large-bibd"), nodes, 58),
        ("Killer Sudoku 9x9, mean nodes", of("killer_sudoku"), nodes, 10),
        ("Golomb, mean solving time", of("golomb"), solve_time, 1),
    ):
        if rows:
            gain = mean_gain(rows, INPUT, DEFAULT, cost)
            yield f"{title}: {target}×", str(gain or "-"), bool(gain and gain.reaches(target))
    if large := results.get("large-sudoku"):
        before, after = _time_outs(large, INPUT), _time_outs(large, DEFAULT)
        yield (
            "Killer Sudoku 16x16: half the time-outs",
            f"{before} to {after} of {len(large)}",
            2 * after <= before,
        )
    if rulers := of("golomb"):
        left = rulers[-1][DEFAULT].predicates
        cliques, pairs = (sum(n for name, n in left.items() if part in name) for part in ("all_diff", "_ne"))
        shape = f"{cliques} alldifferent, {pairs} disequalities"
        yield "Golomb: one alldifferent in place of the disequalities", shape, (cliques, pairs) == (1, 0)
    for title, rows in ("Molnar", of("molnar")), ("SONET", of("sonet")):
        if rows:
            best = max(
                filter(None, (mean_gain([row], INPUT, DEFAULT, solve_time) for row in rows)), default=None
            )
            yield f"{title}, best solving time: 5×", str(best or "-"), bool(best and best.reaches(5))


def targets_section(results: dict[str, dict[Stack, Rows]]) -> str:
    body = [
        [target, stack.title, measured, "yes" if met else "no"]
        for stack in (GECODE_OLD, GECODE_NEW)
        for target, measured, met in _targets({name: found.get(stack, {}) for name, found in results.items()})
    ]
    table = _markdown(["target, with default options", "solver", "measured", "met"], sorted(body))
    return f"## Targets\n\n{table}" if body else ""
