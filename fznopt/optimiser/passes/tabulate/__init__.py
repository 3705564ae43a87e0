"""Tables: those that the compiler took apart, and new ones for small groups of constraints."""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.normalise.settling import settle
from fznopt.optimiser.passes.base import PRUNING, Advice, Pass
from fznopt.optimiser.passes.tabulate.groups import tabulate_groups
from fznopt.optimiser.passes.tabulate.recover import recover_tables
from fznopt.optimiser.passes.tabulate.wide_tables import tabulate_scopes
from fznopt.optimiser.structure.cones import Cones
from fznopt.terms.nodes import Table
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    if not context.wants("tabulate", context.target.tuning.tabulate):
        return
    has_tables = Table in context.target.natives
    if has_tables:
        recover_tables(problem, context.target.tuning.widest_column)
        settle(problem)
    cones = Cones(problem, problem.live())
    if has_tables and context.target.tuning.wide_tables and tabulate_scopes(problem, context, cones):
        settle(problem)
        cones = Cones(problem, problem.live())
    tabulate_groups(problem, context, cones)


PASS = Pass(
    "tabulate",
    "turn small groups of constraints into tables",
    run,
    "shape",
    level=2,
    worth=PRUNING,
    advice=Advice(
        "{these} {are} about few variables, and can be {made}",
        "List the allowed combinations, as in `table` or `x in {...}`.",
        "merged",
    ),
)
