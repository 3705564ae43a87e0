"""From the term graph to a stream of clauses."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.model import Constraint, Model, Variable
from fznopt.kinds.catalogue import record_of
from fznopt.kinds.parts import TooManyParts
from fznopt.kinds.record import SAT
from fznopt.optimiser.expansion import expand
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.refusals import check_annotations, check_types
from fznopt.optimiser.report import Report
from fznopt.optimiser.targets import target
from fznopt.options import Options
from fznopt.sat.clauses import Clause, Cnf, Sink, Style
from fznopt.sat.encodings.integers import Integer
from fznopt.sat.encodings.sizes import Estimator
from fznopt.sat.encodings.variables import Variables
from fznopt.sat.translation import refusals
from fznopt.sat.translation.bounds import domains_to_encode, for_binary
from fznopt.sat.translation.duties import Duty, duties
from fznopt.solvers.sat import MAX_CLAUSES
from fznopt.terms.domains import Domain
from fznopt.terms.outputs import Output, map_outputs, output_items
from fznopt.terms.problem import Problem, Unsatisfiable

# The first style whose estimate is comfortable wins, or else the smallest.
STYLES = (Style(4096, 200_000), Style(1024, 30_000), Style(256, 5000), Style(64, 1000), Style(16, 200))
_COMFORTABLE = 2_500_000
_CLAUSES_A_PART = 30  # that take as much memory as one node of a decomposition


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
    return [expr for expr in exprs if expr in problem.sources]


def lay_out(problem: Problem, limit: int = MAX_CLAUSES, styles: tuple[Style, ...] = STYLES) -> Layout:
    """Raises FznoptError if the problem cannot be encoded, or not within `limit` clauses."""
    try:
        expand(problem, SAT, max(limit, MAX_CLAUSES // 4) // _CLAUSES_A_PART)
        narrowed = domains_to_encode(problem)
    except TooManyParts as excess:
        cost = excess.count * _CLAUSES_A_PART
        raise refusals.too_large(cost, limit, [(cost, excess.origin)]) from None
    except Unsatisfiable:
        problem.unsatisfiable = True
        return Layout(problem, problem.domains, [], styles[0], 2, limit)
    needed = duties(problem.live(), narrowed, problem.pinned())
    used = {ref for node, _ in needed for ref in (node.result, *node.args)}
    used.update(problem.ref_of(variable) for variable in _shown(problem))
    refusals.check_bounds(problem, narrowed, used)

    tried = []
    for style in styles:
        domains = for_binary(narrowed, problem.domains, style.values)
        estimator = Estimator(domains, style)
        costs = [record_of(node).clauses(node, estimator, ways) for node, ways in needed]
        total = sum(costs) + sum([max(estimator.width(domains[ref]) - 2, 0) for ref in used])
        tried.append((total, style, domains, costs))
        if total <= min(_COMFORTABLE, limit):
            break
    least = min(entry[0] for entry in tried)
    # A slightly smaller encoding is not worth weaker propagation.
    enough = min(max(_COMFORTABLE, least + least // 4), max(limit, least))
    total, style, domains, costs = next(entry for entry in tried if entry[0] <= enough)
    if total > limit:
        raise refusals.too_large(total, limit, list(zip(costs, [node.origin for node, _ in needed])))
    return Layout(problem, domains, needed, style, total, limit)


def optimise_and_lay_out(
    model: Model, options: Options, limit: int = MAX_CLAUSES, free_search: bool = True
) -> tuple[Layout, Report]:
    check_types(model, SAT)
    check_annotations(model, SAT, free_search)
    problem, report = optimise_problem(model, options, target.SAT)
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
    costs: list[tuple[int, Constraint | None]] = []
    try:
        for node, ways in [duty for duty in layout.duties if not variables.absorb(*duty)]:
            before = cnf.clauses
            try:
                record_of(node).encode(node, variables, ways)
            finally:
                costs.append((cnf.clauses - before, node.origin))
        outputs = map_outputs(problem, lambda expr: variables.flat_integer(expr).reading(), variables.literal)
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
