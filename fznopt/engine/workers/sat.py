"""The embedded SAT solver as a job. It prints what a FlatZinc solver would."""

from __future__ import annotations

import math
import sys
from contextlib import suppress
from time import monotonic

from fznopt.engine.workers.errand import run_errand
from fznopt.flatzinc.outline import WATCHED_BOUND
from fznopt.flatzinc.reader import read
from fznopt.options import Options
from fznopt.sat.solving.search import Search
from fznopt.sat.translation.encoder import optimise_and_lay_out
from fznopt.sat.translation.outputs import COMPLETE
from fznopt.sat.translation.refusals import blaming

_CONFLICTS_BETWEEN_BOUNDS = 2000


def latest_bound(path: str) -> float:
    """The last whole line is the greatest cost that is still wanted."""
    with suppress(OSError, IndexError), open(path) as stream:
        return int(stream.read().split("\n")[-2])
    return math.inf


def solve(
    source: str,
    title: str,
    bounds: str,
    fields: tuple[object, ...],
    max_clauses: int,
    seed: int,
    is_free: bool,
    lists_all: bool,
    is_verbose: bool,
) -> None:
    started, options = monotonic(), Options._make(fields)._replace(target=None, library=None)

    def tell(note: str, **figures: float) -> None:
        """It cannot be interrupted, so its counts are those of its last report."""
        print(
            *(f"%%%mzn-stat: {name}={round(each, 6)}" for name, each in figures.items()), sep="\n", flush=True
        )
        if is_verbose:
            print(f"% {monotonic() - started:.2f} s: {note.format(**figures)}", file=sys.stderr, flush=True)

    def report(note: str = "{failures} conflicts") -> None:
        tell(note, solveTime=monotonic() - begun, **search.counts())

    with blaming(title):
        layout, optimised = optimise_and_lay_out(read(source), options, max_clauses, is_free)
        tell(
            f"optimised; about {layout.estimate} clauses to come", optimiseTime=optimised.seconds, solutions=0
        )
        search = Search(layout, seed, report)
    begun = monotonic()
    tell("encoded: {satVariables} variables, {satClauses} clauses", initTime=begun - started, **search.size)
    search.follow(lambda: latest_bound(bounds), _CONFLICTS_BETWEEN_BOUNDS)
    for solution in search.solutions():
        if solution.objective is not None:
            print(f"{WATCHED_BOUND} = [{search.least_cost}];\n{solution.text}", end="")
            report(f"objective {solution.objective} after {{failures}} conflicts")
        elif lists_all:
            print(solution.text, end="", flush=True)
        else:
            report()
            print(solution.text, end="")
            return
    report()
    print(COMPLETE)


def main() -> None:
    run_errand(solve)
