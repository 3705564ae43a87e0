"""Tables: those that the compiler took apart, and new ones for small groups of constraints."""

from __future__ import annotations

from fznopt.context import Context
from fznopt.normalise.settling import settle
from fznopt.passes.tabulate.groups import tabulate_groups
from fznopt.passes.tabulate.recover import recover_tables
from fznopt.passes.tabulate.scopes import tabulate_scopes
from fznopt.terms.nodes import Table
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    if Table in context.target.natives:
        recover_tables(problem)
    if Table in context.target.natives and context.target.tuning.wide_tables:
        settle(problem)
        tabulate_scopes(problem, context)
        settle(problem)
    tabulate_groups(problem, context)
