"""What tasks cannot do at once across all resources and precedences, stated as further resources."""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import REASONING, Advice, Pass
from fznopt.optimiser.passes.resources.demands import raise_demands
from fznopt.optimiser.passes.resources.inference import add_resources
from fznopt.optimiser.passes.resources.tasks import tasks_of
from fznopt.terms.nodes import Cumulative
from fznopt.terms.problem import Problem


def run(problem: Problem, context: Context) -> None:
    nodes = problem.live_of(Cumulative)
    if nodes and (tasks := tasks_of(problem, context.effort)):
        if context.wants("resources", context.target.tuning.new_resources):
            add_resources(problem, context, tasks, nodes[0])
        for node in nodes:
            raise_demands(problem, tasks, node)


PASS = Pass(
    "resources",
    "infer further resources from tasks that exclude each other",
    run,
    "recover",
    level=2,
    worth=REASONING,
    advice=Advice(
        "{these} follow{s} from the resources and the precedences together",
        "Add the redundant resource. Its tasks fit only this instance.",
        "new",
    ),
)
