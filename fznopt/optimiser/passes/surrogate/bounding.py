"""Solving the relaxation, and judging whether its bound is worth a second sum."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.surrogate.certificate import Certificate
from fznopt.optimiser.passes.surrogate.conflicts import clique_cuts, wishes_of
from fznopt.optimiser.passes.surrogate.expansion import Expansion
from fznopt.optimiser.passes.surrogate.forms import Columns, Form, Parts
from fznopt.optimiser.passes.surrogate.highs import duals_of
from fznopt.optimiser.passes.surrogate.relaxation import Relaxation
from fznopt.optimiser.structure.views import Views
from fznopt.terms.problem import Problem
from fznopt.terms.store import Store

_FEWEST_TERMS: Final = 4
_MOST_TERMS: Final = 5000
_SIZE: Final = 12_000  # about the number of coefficients
_LEAST_PROBING: Final = 15_000
_SIMPLEX_WORK: Final = 15_000_000  # iterations times coefficients
_SCALES: Final = (1, 2, 3, 4, 6, 12, 24, 60, 240, 1200, 12000)


def _usual_step(parts: Parts) -> int:
    """What it costs to take one term off its best value."""
    steps = [abs(a) for a in parts.linear.values()]
    for cells in parts.looked_up.values():
        if len(set(cells)) > 1:
            steps.append((max(cells) - min(cells)) // (len(set(cells)) - 1))
    return sorted(steps)[len(steps) // 2] if steps else 1


def run(problem: Problem, context: Context) -> None:
    solve = problem.model.solve
    if (
        solve.goal == "satisfy"
        or solve.objective not in problem.sources
        or not context.target.tuning.surrogate
    ):
        return
    columns = Columns(Views(problem))
    cost = Form().add(columns.of(problem.ref_of(solve.objective)), 1 if solve.goal == "minimize" else -1)
    expansion = Expansion(columns, cost)
    if not _FEWEST_TERMS <= len(expansion.parts) <= _MOST_TERMS * context.effort:
        return
    relaxation = Relaxation(columns, cost, _SIZE * context.effort)
    # Probing gets what a small relaxation has left unspent.
    credit = _LEAST_PROBING * context.effort + 4 * max(0, relaxation.left)
    store, wishes = Store(problem, with_heavy=False), wishes_of(columns, expansion.parts)
    rows = relaxation.rows + clique_cuts(store, wishes, credit, context.effort)
    if context.out_of_time():
        return
    work = _SIMPLEX_WORK * context.effort**2
    duals = duals_of(columns, cost, rows, expansion.names, work, context.seconds_left())

    # The search shrinks by about a factor for each step that the bound gains.
    (plain, worst), step = columns.bounds(expansion.parts), _usual_step(expansion.parts)
    worthwhile = plain + max(step, min(3 * step, (worst - plain) / 5))
    finest = Certificate(columns, cost, rows, duals, _SCALES[-1])
    best, problem.least_cost = finest.bound, finest.least_cost
    candidates: list[Certificate] = []
    for scale in _SCALES if best >= worthwhile else ():
        candidates.append(finest if scale == _SCALES[-1] else Certificate(columns, cost, rows, duals, scale))
        if candidates[-1].bound >= max(worthwhile, best - (best - plain) / 30):
            break
    # With more slacks than the objective has terms, it retells the model's logic at half the node rate.
    candidates = [each for each in candidates if each.inequalities() <= len(expansion.parts) * context.effort]
    problem.global_step("objective bounds added", count=0)
    if any(each.bound >= worthwhile and each.write(context.target) for each in reversed(candidates)):
        problem.count("objective bounds added")
