"""Domain filtering: propagate every constraint, introduced variables included."""

from __future__ import annotations

from fznopt.passes.base import Context
from fznopt.propagate.engine import commit, model_work, propagate_root
from fznopt.propagate.store import Store
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    nodes = problem.live()
    store = Store(problem)
    store.schedule(nodes)
    propagate_root(store, (50_000 + 3 * model_work(nodes)) * context.effort)
    commit(store, problem)
