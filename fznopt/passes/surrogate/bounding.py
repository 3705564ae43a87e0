"""From the relaxation's duals to one sum with exact integer coefficients.

For any multipliers y, `cost = sum(y * row) + rest`. With the duals, `rest` is least at the relaxation's
optimum, and its terms can be bounded one by one. Rounding the duals can only weaken that bound.
"""

from __future__ import annotations

import os
import sys
from typing import Final

from fznopt.context import Context
from fznopt.passes.surrogate.conflicts import clique_cuts, core_cuts, wishes_of
from fznopt.passes.surrogate.forms import VALUE, Columns, Form, Parts
from fznopt.passes.surrogate.highs import duals
from fznopt.passes.surrogate.relaxation import Relaxation
from fznopt.passes.surrogate.rows import Row
from fznopt.propagate.store import Store
from fznopt.sharing.lookups import Lookups
from fznopt.structure.views import Views, named_by
from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, LE, And, Node, Sum
from fznopt.terms.problem import Problem

_SIZE: Final = 40_000
_SCALES: Final = (1, 2, 3, 4, 6, 12, 24, 60, 240, 1200, 12000)
DEBUG = os.environ.get("DBG")
SLACK = int(os.environ.get("SLACK", 1000))


def _naming(columns: Columns, root: int, a: int, is_objective: bool, used: set[Node]) -> Form | None:
    """An equation, as a form that is 0, in which the root only names a sum as far as `a * root` is lowered."""
    views = columns.views
    problem = views.problem
    for node in problem.users_of(root >> 1)[:60]:
        if not (node.alive and isinstance(node, Sum) and node.is_equation()) or node in used:
            continue
        if root in node.args and (is_objective or named_by(problem, node) == root):
            zero = columns.total(node.terms(), -node.rhs)
            sign = zero.terms.get(columns.of_value[root], 0)
            if abs(sign) == 1 and views.defined_by(node) is None:
                own = Form().add(columns.of(root), a)
                rest = Form().add(own).add(zero, -a * sign)
                if (
                    is_objective
                    or columns.bounds(columns.parts(rest))[0] >= columns.bounds(columns.parts(own))[0]
                ):
                    used.add(node)
                    return Form().add(zero, sign)
    return None


def _expanded(columns: Columns, cost: Form) -> tuple[Form, set[int]]:
    """The cost with each name of a sum replaced by that sum, and those names."""
    form = Form().add(cost)
    names: set[int] = set()
    used: set[Node] = set()
    pending = list(cost.terms)
    for column in pending:
        root, a = columns.roots[column], form.terms.get(column, 0)
        if (
            a
            and root not in names
            and columns.places[column] == VALUE
            and dom.size(columns.domains[root]) > 2
        ):
            zero = _naming(columns, root, a, column in cost.terms, used)
            if zero is not None:
                form.add(zero, -a)
                names.add(root)
                pending += zero.terms
    return form, names


class _Certificate:
    """scale * cost = sum(multiplier * row) + rest"""

    def __init__(self, columns: Columns, cost: Form, rows: list[Row], found: list[float], scale: int) -> None:
        self.scale = scale
        self.rest = Form().add(cost, scale)
        self.inequalities: list[tuple[int, Row]] = []
        for row, dual in zip(rows, found):
            multiplier = round(dual * scale) if abs(dual) < dom.LIMIT else 0
            if multiplier > 0 or (multiplier and row.is_equation):
                self.rest.add(row.form, -multiplier)
                if not row.is_equation:
                    self.inequalities.append((multiplier, row))
        self.bound = columns.bounds(columns.parts(self.rest))[0] / scale


def _steps(columns: Columns, parts: Parts) -> list[int]:
    steps = [abs(a) for a in parts.linear.values()]
    for cells in parts.looked_up.values():
        distinct = sorted(set(cells))
        if len(distinct) > 1:
            steps.append((distinct[-1] - distinct[0]) // (len(distinct) - 1))
    return sorted(steps)


def _terms(lookups: Lookups, parts: Parts, position: int) -> tuple[list[tuple[int, int]], int]:
    terms, constant = list(parts.linear.items()), parts.constant
    for root, cells in parts.looked_up.items():
        ref, scale, offset = lookups.term(root, cells, position)
        constant += offset
        if scale:
            terms.append((ref, scale))
    return terms, constant


def _size(columns: Columns, parts: Parts) -> int:
    """No part of the sum passes this."""
    size = abs(parts.constant) + sum(
        [abs(a) * dom.magnitude(columns.domains[r]) for r, a in parts.linear.items()]
    )
    return size + sum([3 * max(max(cells), -min(cells)) for cells in parts.looked_up.values()])


def _slack(problem: Problem, terms: list[tuple[int, int]], constant: int, most: int, position: int) -> int:
    """A name for a sum that is known to lie in 0..most."""
    slack = problem.new_variable((0, most))
    if most == 1 and all(abs(a) == 1 and dom.is_boolean(problem.domains[ref]) for ref, a in terms):
        if dom.linear_bounds(problem.domains, terms)[1] + constant == 1:
            problem.add(And(tuple([ref ^ (a < 0) for ref, a in terms]), slack), position)
            return slack
    refs, coefficients = zip(*terms, (slack, -1))
    problem.add(Sum(EQ, refs, coefficients, -constant), position)
    return slack


def _write(context: Context, columns: Columns, cost: Form, certificate: _Certificate) -> bool:
    problem = columns.views.problem
    excess = Form().add(certificate.rest).add(cost, -certificate.scale)
    slacks = []
    for multiplier, row in certificate.inequalities:
        parts = columns.parts(row.form)
        if len(parts) <= SLACK and _size(columns, parts) <= dom.LIMIT // 2:
            slacks.append((multiplier, parts, max(0, columns.bounds(parts)[1])))
    main = columns.parts(excess)
    if _size(columns, main) + sum([multiplier * most for multiplier, _, most in slacks]) > dom.LIMIT:
        return False
    roots = dict.fromkeys([root for parts in (main, *[p for _, p, _ in slacks]) for root in parts.looked_up])
    lookups = Lookups(columns.views, context.target, roots)
    if not len(main) or not all(lookups.can_define(root) for root in roots):
        return False
    position = len(problem.model.constraints) - 1
    terms, constant = _terms(lookups, main, position)
    for multiplier, parts, most in slacks:
        own, offset = _terms(lookups, parts, position)
        slack = _slack(problem, own, offset, most, position)
        terms.append((slack, multiplier))
    if terms:
        refs, coefficients = zip(*terms)
        problem.add(Sum(LE, refs, coefficients, -constant), position)
    if DEBUG:
        print(
            "  wrote", len(terms), "slacks", len(slacks), sum(len(p) for _, p, _ in slacks), file=sys.stderr
        )
    return True


def run(problem: Problem, context: Context) -> None:
    solve = problem.model.solve
    if solve.goal == "satisfy" or not context.target.tuning.lookups:
        return
    if type(solve.objective) is not int and solve.objective not in problem.sources:
        return
    columns = Columns(Views(problem))
    cost = Form().add(columns.of(problem.ref_of(solve.objective)), 1 if solve.goal == "minimize" else -1)
    expansion, names = _expanded(columns, cost)
    parts = columns.parts(expansion)
    if len(parts) < 2:
        return
    plain = columns.bounds(parts)[0]
    rows = Relaxation(columns, cost, _SIZE * context.effort).rows
    store, wishes = Store(problem), wishes_of(columns, parts)
    cuts = clique_cuts(store, wishes, 200_000 * context.effort)
    cuts += core_cuts(store, wishes, int(os.environ.get("CORE", 400_000)) * context.effort)
    rows += cuts
    found = duals(columns, cost, rows, names, 2000 * context.effort)
    finest = _Certificate(columns, cost, rows, found, _SCALES[-1])
    steps = _steps(columns, parts)
    step = steps[len(steps) // 2] if steps else 1
    if DEBUG:
        print(
            "LP",
            len(rows),
            "rows",
            len(cuts),
            "cuts",
            len(columns.roots),
            "cols",
            len(parts),
            "terms; plain",
            plain,
            "lp",
            round(finest.bound, 1),
            "max",
            columns.bounds(parts)[1],
            "step",
            step,
            "ineq",
            len(finest.inequalities),
            file=sys.stderr,
        )
    lift = finest.bound - plain
    if lift < step or (lift < 3 * step and 5 * lift < columns.bounds(parts)[1] - plain):
        return
    for scale in _SCALES:
        certificate = _Certificate(columns, cost, rows, found, scale)
        if certificate.bound >= finest.bound - (finest.bound - plain) / 30:
            if _write(context, columns, cost, certificate):
                problem.rules["objective bounds added"] += 1
                if DEBUG:
                    print("  scale", scale, file=sys.stderr)
            return
