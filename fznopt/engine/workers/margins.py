"""A model whose strict comparisons of floats hold by a margin, as in MiniZinc's linear library.

A solver that works on intervals then never meets a comparison at its boundary. There it loses solutions, and
prints others that only its last digit tells from false ones.
"""

from __future__ import annotations

import copy
import math

from fznopt.flatzinc.model import Constraint, Expr, Model, Variable, elements
from fznopt.solvers.mending.workbench import Workbench
from fznopt.verify.solution import FLOAT_COMPARISON

MARGIN = 1e-6
_Terms = list[tuple[float, Expr]]


def _total(out: Workbench, terms: _Terms, constant: float) -> Variable:
    """The sum less the constant."""
    reach = 1 + 2 * (abs(constant) + sum(abs(a) * max(-out.low(x), out.high(x)) for a, x in terms if a))
    total = out.real(-reach, reach)
    out.post("float_lin_eq", [*(float(a) for a, _ in terms), -1.0], [*(x for _, x in terms), total], constant)
    return total


def _distance(out: Workbench, total: Variable) -> Variable:
    distance = out.real(0.0, out.high(total))
    out.post("float_abs", total, distance)
    return distance


def _at_most(out: Workbench, terms: _Terms, bound: float) -> Variable:
    """Whether the sum is at most the bound. If not, it is a margin above."""
    total = _total(out, terms, bound + MARGIN / 2)
    out.post("float_le", MARGIN / 2, _distance(out, total))
    return out.test("float_le_reif", total, 0.0)


def _on_either_side(out: Workbench, total: Variable) -> None:
    """The linear form of `total != 0`."""
    is_above, factor, reach = out.integer(0, 1), out.real(0.0, 1.0), out.high(total) + MARGIN
    out.post("int2float", is_above, factor)
    out.post("float_lin_le", [1.0, -reach], [total, factor], -MARGIN)
    out.post("float_lin_le", [-1.0, reach], [total, factor], reach - MARGIN)


def _rewrite(out: Workbench, relation: str, control: str | None, terms: _Terms, bound: float) -> None:
    if relation in ("ge", "gt"):
        relation, terms, bound = "l" + relation[1], [(-a, x) for a, x in terms], -bound
    if relation in ("eq", "ne"):
        terms, bound = [(1.0, _distance(out, _total(out, terms, bound)))], 0.0
    bound -= MARGIN * (relation == "lt")
    if relation == "ne" and not control:
        out.post("float_le", MARGIN, terms[0][1])
    elif not control:
        out.post("float_lin_le", [float(a) for a, _ in terms], [x for _, x in terms], bound)
    else:
        is_met = _at_most(out, terms, bound)
        is_met = out.test("bool_not", is_met) if relation == "ne" else is_met
        out.post("bool_eq" if control == "_reif" else "bool_le", out.current.args[-1], is_met)


def closed_holes(model: Model) -> list[tuple[Variable, float, bool]]:
    """Variables, values that they must avoid, and whether that is certain.

    MiniZinc turns `x != 2.5` into a choice between the floats on either side, and prints both as 2.5.
    """
    defined = {
        each.args[-1]: each for each in model.constraints if each.name in ("float_le_reif", "array_bool_and")
    }
    holes = []
    for clause in [each for each in model.constraints if each.name in ("bool_clause", "array_bool_or")]:
        options = [defined[each] for each in elements(clause.args[0]) if each in defined]
        parts = [part for each in options if each.name == "array_bool_and" for part in elements(each.args[0])]
        tests = [
            each.args
            for each in (*options, *map(defined.get, parts))
            if each and each.name == "float_le_reif"
        ]
        holes += [
            (x, high, high < low)
            for x, high, _ in tests
            for low, y, _ in tests
            if x is y
            and type(high) is type(low) is float
            and high <= low
            and math.isclose(high, low, rel_tol=2e-15, abs_tol=1e-300)
        ]
    return holes


def with_margins(model: Model, is_linear: bool) -> Model:
    """MiniZinc's linear library has its own margins, but lacks `float_lin_ne`."""
    out, rewritten = Workbench(model), copy.copy(model)
    holes = [] if is_linear else [Constraint("float_ne", (x, value)) for x, value, _ in closed_holes(model)]
    for out.current in *model.constraints, *holes:
        match, args = FLOAT_COMPARISON.fullmatch(out.current.name), out.current.args
        if is_linear and out.current.name == "float_lin_ne":
            _on_either_side(out, _total(out, [*zip(elements(args[0]), elements(args[1]))], float(args[2])))
        elif is_linear or not match or (match[2] in ("eq", "le", "ge") and not match[3]):
            out.constraints.append(out.current)
        elif match[1]:
            _rewrite(out, match[2], match[3], [*zip(elements(args[0]), elements(args[1]))], float(args[2]))
        else:
            _rewrite(out, match[2], match[3], [(1.0, args[0]), (-1.0, args[1])], 0.0)
    rewritten.variables, rewritten.constraints = model.variables + out.variables, out.constraints
    return rewritten
