"""The embedded SAT solver as a job. It prints what a FlatZinc solver would."""

from __future__ import annotations

from time import monotonic

from fznopt.engine.workers.errand import run_errand
from fznopt.engine.workers.order import Order, read_news
from fznopt.flatzinc.reader import read
from fznopt.sat.solving.search import Search
from fznopt.sat.translation.encoder import optimise_and_lay_out
from fznopt.sat.translation.outputs import COMPLETE
from fznopt.sat.translation.refusals import blaming
from fznopt.solvers.output import BOUND

_CONFLICTS_BETWEEN_BOUNDS = 2000


def solve(fields: tuple[object, ...], max_clauses: int) -> None:
    started, order = monotonic(), Order._make(fields)

    def report(note: str = "{failures} conflicts") -> None:
        order.tell(note, solveTime=monotonic() - begun, **search.counts())

    with blaming(order.title):
        layout, optimised = optimise_and_lay_out(
            read(order.source), order.options, max_clauses, order.is_free
        )
        figures = {"satClauses": layout.estimate, "optimiseTime": optimised.seconds, "solutions": 0}
        order.tell("optimised; about {satClauses} clauses to come", **figures)
        search = Search(layout, order.seed, report)
    begun = monotonic()
    order.tell(
        "encoded: {satVariables} variables, {satClauses} clauses", initTime=begun - started, **search.size
    )
    search.follow(lambda: read_news(order.news_path).cost - 1, _CONFLICTS_BETWEEN_BOUNDS)
    for solution in search.solutions():
        if solution.objective is not None:
            print(f"{solution.text}{BOUND}{search.least_cost}")
            report(f"objective {solution.objective} after {{failures}} conflicts")
        elif order.lists_all:
            print(solution.text, end="", flush=True)
        else:
            report()
            print(solution.text, end="")
            return
    report()
    print(COMPLETE)


def main() -> None:
    run_errand(solve)
