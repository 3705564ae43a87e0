"""The exact rewrites of float and set constraints. No float sum is regrouped, and no bound is moved."""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.normalise.settling import settle
from fznopt.optimiser.passes.base import SIZE, Advice, Pass
from fznopt.optimiser.passes.floats_and_sets.calls import Calls
from fznopt.optimiser.passes.floats_and_sets.regrouping import share_parts
from fznopt.optimiser.passes.floats_and_sets.unifying import merge_equals
from fznopt.optimiser.passes.floats_and_sets.unused import drop_unused
from fznopt.terms.problem import Problem

_MOST_ROUNDS = 4


def _simplify(problem: Problem, context: Context, calls: Calls) -> None:
    for _ in range(_MOST_ROUNDS * context.effort):
        changes = problem.changes
        merge_equals(calls)
        settle(problem)
        drop_unused(calls)
        if problem.changes == changes or context.out_of_time():
            return


def run(problem: Problem, context: Context) -> None:
    if len(problem.sources.variables) == len(problem.model.variables):
        return
    calls = Calls(problem)
    _simplify(problem, context, calls)
    if share_parts(calls, context.effort):
        _simplify(problem, context, calls)
    problem.retire([each for each, users in calls.users.items() if not users and each not in calls.pinned])


PASS = Pass(
    "floats-and-sets",
    "merge, share and drop the definitions of floats and sets",
    run,
    "recover",
    level=1,
    worth=SIZE,
    advice=Advice(
        "{these} on floats or sets repeat{s} another, or define{s} what nothing uses",
        "Give a repeated term a name, and leave out an unused one.",
        "dropped",
    ),
)
