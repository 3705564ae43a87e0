"""Draw the README's plot: how many instances each configuration has finished, over time."""

from __future__ import annotations

import argparse
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure

from fznopt.compare.analysis import Analysis
from fznopt.compare.instances import Selection
from fznopt.compare.plots import COLOURS, own_style
from fznopt.compare.results import read_results
from fznopt.system.files import atomic_output

_FIRST = 0.1  # seconds


def plot(analysis: Analysis, solvers: list[str]) -> Figure:
    figure, limit = Figure((6.4, 3.4), layout="constrained"), analysis.settings.time_limit
    axes = figure.add_subplot(xscale="log", xlim=(_FIRST, limit), ylabel="instances finished")
    axes.set_xlabel("seconds from the model, with fznopt's own time")
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")
    for solver, colour in zip(solvers, cycle(COLOURS)):
        for suffix, name, dashes in (("+race", " with fznopt", "-"), ("", "", "--")):
            times = [max(time, _FIRST) for time, _ in analysis.finish_times(solver + suffix, charged=True)]
            label, counts = f"{solver.capitalize()}{name}: {len(times)}", [*range(len(times) + 1), len(times)]
            axes.step([_FIRST, *times, limit], counts, dashes, where="post", color=colour, label=label)
    axes.set_ylim(bottom=0)
    axes.legend(loc="upper left")
    return figure


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks plot", description=__doc__)
    parser.add_argument("results", type=Path, help="the results.jsonl of `make race`")
    parser.add_argument("output", help="an SVG file")
    args = parser.parse_args(argv)
    results = read_results(args.results)
    solvers = [each.solver for each in results.configurations.values() if each.label == f"{each.solver}+race"]
    if not solvers:
        parser.error("these results hold no race")
    with atomic_output(args.output) as stream, own_style():
        plot(Analysis(results, Selection()), solvers).savefig(stream, format="svg", metadata={"Date": None})
    return 0
