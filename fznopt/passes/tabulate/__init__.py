"""Tables: those that the compiler took apart, and new ones for small groups of constraints."""

from __future__ import annotations

from fznopt.context import Context
from fznopt.passes.tabulate.groups import tabulate_groups
from fznopt.passes.tabulate.recover import recover_tables
from fznopt.terms.nodes import Table
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    if Table in context.target.natives:
        recover_tables(problem)
    tabulate_groups(problem, context)
