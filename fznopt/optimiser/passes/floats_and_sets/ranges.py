"""Whether a function's result can take every value that the function can give."""

from __future__ import annotations

import math
import operator
from itertools import product
from typing import Any, Final

from fznopt.flatzinc.model import Constraint, Expr, Variable, elements
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.problem import Problem
from fznopt.terms.sets import universe_of

SET_OPERATIONS: Final = ("set_union", "set_intersect", "set_symdiff", "set_diff")
# Each is least and greatest where its operands are at their bounds, or, for abs, at 0.
_TOTAL: Final[dict[str, Any]] = {
    "int2float": operator.pos,
    "float_abs": abs,
    "float_plus": operator.add,
    "float_minus": operator.sub,
    "float_times": operator.mul,
    "float_min": min,
    "float_max": max,
}


def universe_after(name: str, first: Domain, second: Domain) -> Domain:
    if name == "set_intersect":
        return dom.intersect(first, second) if first and second else ()
    return first if name == "set_diff" else dom.union((first, second))


def _ends(problem: Problem, expr: Expr) -> list[Any]:
    if type(expr) is not Variable:
        return [expr]
    if expr in problem.sources:
        bounds: Any = problem.domains[problem.ref_of(expr)]
    else:
        bounds = (-math.inf, math.inf) if expr.domain is None else expr.domain.bounds
    return [bounds[0], bounds[-1]]


def _extremes(problem: Problem, call: Constraint, result: Variable) -> list[Any]:
    """In exact arithmetic. Raises OverflowError if an operand has no bound."""
    from fractions import Fraction

    if call.name in _TOTAL:
        ends = [list(map(Fraction, _ends(problem, arg))) for arg in call.args[:-1]]
        return [_TOTAL[call.name](*corner) for corner in product(*ends)] + [0] * (call.name == "float_abs")
    low = high = Fraction(call.args[2])
    scale = Fraction(1)
    for weight, term in zip(*map(elements, call.args[:2])):
        if term is result:
            scale = Fraction(weight)
        else:
            parts = [Fraction(weight) * Fraction(end) for end in _ends(problem, term)]
            low, high = low - max(parts), high - min(parts)
    return [low / scale, high / scale]


def only_defines(problem: Problem, call: Constraint, result: Variable) -> bool:
    if call.name in SET_OPERATIONS:
        reached = universe_after(call.name, universe_of(call.args[0]), universe_of(call.args[1]))
        allowed = universe_of(result)
        return not reached or (bool(allowed) and dom.is_subset(reached, allowed))
    if call.name not in _TOTAL and call.name != "float_lin_eq":
        return False
    if result.domain is None:
        return True
    bounds: Any = result.domain.bounds
    try:
        return len(bounds) == 2 and all(bounds[0] <= x <= bounds[1] for x in _extremes(problem, call, result))
    except OverflowError:
        return False
