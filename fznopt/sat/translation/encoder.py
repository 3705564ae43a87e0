"""From the term graph to a stream of clauses."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.model import Model, Variable
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.report import Report
from fznopt.optimiser.targets.target import SAT
from fznopt.options import Options
from fznopt.sat.clauses import Clause, Cnf, Sink, Style
from fznopt.sat.encodings.integers import Integer
from fznopt.sat.translation import refusals
from fznopt.sat.translation.bounds import for_binary, narrowed_domains
from fznopt.sat.translation.duties import Duty, duties
from fznopt.sat.translation.encode_nodes import encode_node
from fznopt.sat.translation.outputs import Output, map_outputs, output_items
from fznopt.sat.translation.respell import respell
from fznopt.sat.translation.size import Estimator
from fznopt.sat.translation.variables import Variables, universe
from fznopt.solvers.sat import MAX_CLAUSES
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Node
from fznopt.terms.problem import Problem, Unsatisfiable

# The first style whose estimate is comfortable wins, or else the smallest.
STYLES = (Style(4096, 200_000), Style(1024, 30_000), Style(256, 5000), Style(64, 1000), Style(16, 200))
_COMFORTABLE = 2_500_000


class Layout(NamedTuple):
    """Everything that is decided before the first clause."""

    problem: Problem
    domains: list[Domain]
    duties: list[Duty]
    style: Style
    estimate: int
    limit: int


class Encoding(NamedTuple):
    """Further clauses may go to `cnf`, which must then be flushed."""

    cnf: Cnf
    variables: Variables
    outputs: list[Output]
    objective: Integer | None


def _shown(problem: Problem) -> list[Variable]:
    model = problem.model
    exprs = [model.solve.objective, *[expr for _, exprs in output_items(model) for expr in exprs]]
    return [expr for expr in exprs if type(expr) is Variable]


def lay_out(problem: Problem, limit: int = MAX_CLAUSES, styles: tuple[Style, ...] = STYLES) -> Layout:
    """Raises FznoptError if the problem cannot be encoded, or not within `limit` clauses."""
    refusals.check_types(problem.model)
    if not problem.unsatisfiable:
        try:
            respell(problem)
            nodes = problem.live()
            refusals.check_predicates(nodes)
            narrowed = narrowed_domains(problem, nodes)
        except Unsatisfiable:
            problem.unsatisfiable = True
    if problem.unsatisfiable:
        return Layout(problem, problem.domains, [], styles[0], 2, limit)
    needed = duties(nodes, narrowed, problem.pinned())
    shown = _shown(problem)
    used = {ref for node, _ in needed for ref in (node.result, *node.args)}
    used.update(problem.ref_of(variable) for variable in shown if variable in problem.sources)
    refusals.check_bounds(problem, narrowed, used)
    members = sum([dom.size(universe(variable)) for variable in shown if variable.type == "set"])

    tried = []
    for style in styles:
        domains = for_binary(narrowed, problem.domains, style.values)
        estimator = Estimator(problem, domains, style)
        costs = list(map(estimator.clauses, needed))
        total = members + sum(costs) + sum([max(estimator.width(domains[ref]) - 2, 0) for ref in used])
        tried.append((total, style, domains, costs))
        if total <= min(_COMFORTABLE, limit):
            break
    least = min(entry[0] for entry in tried)
    # A slightly smaller encoding is not worth weaker propagation.
    enough = min(max(_COMFORTABLE, least + least // 4), max(limit, least))
    total, style, domains, costs = next(entry for entry in tried if entry[0] <= enough)
    if total > limit:
        raise refusals.too_large(total, limit, [(cost, duty.node) for cost, duty in zip(costs, needed)])
    return Layout(problem, domains, needed, style, total, limit)


def optimise_and_lay_out(
    model: Model, options: Options, limit: int = MAX_CLAUSES, free_search: bool = True
) -> tuple[Layout, Report]:
    refusals.check_types(model)
    refusals.check_annotations(model, free_search)
    problem, report = optimise_problem(model, options, SAT)
    return lay_out(problem, limit), report


class _OverLimit(Exception):
    pass


def encode(layout: Layout, sink: Sink) -> Encoding:
    """Send every clause to the sink. Raises FznoptError if the estimate was too low for the limit."""
    limit: int | None = layout.limit

    def guarded(batch: list[Clause]) -> None:
        if limit is not None and cnf.clauses > limit:
            raise _OverLimit
        sink(batch)

    problem = layout.problem
    cnf = Cnf(guarded, layout.style)
    variables = Variables(cnf, problem, layout.domains)
    if problem.unsatisfiable:
        limit = None
        cnf.add([])
        cnf.flush()
        return Encoding(cnf, variables, [], None)
    costs: list[tuple[int, Node]] = []
    try:
        for node, ways in [duty for duty in layout.duties if not variables.absorb(duty)]:
            before = cnf.clauses
            try:
                encode_node(variables, node, ways)
            finally:
                costs.append((cnf.clauses - before, node))
        outputs = map_outputs(variables)
        objective = None if problem.model.solve.goal == "satisfy" else _objective(variables)
        cnf.flush()
    except _OverLimit:
        raise refusals.too_large(cnf.clauses, layout.limit, costs) from None
    limit = None
    return Encoding(cnf, variables, outputs, objective)


def _objective(variables: Variables) -> Integer:
    expr = variables.problem.model.solve.objective
    # A float objective that got this far is fixed, so every solution is optimal.
    objective = variables.flat_integer(expr if expr in variables.problem.sources or type(expr) is int else 0)
    objective.reading()
    return objective
