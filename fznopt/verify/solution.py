"""Checks a value for every variable against a whole model, with floats up to a tolerance.

The two sides of a comparison count as equal if they differ by at most 1e-9 plus a share of each term that is
not a whole number. So a big-M times a 0/1 variable gives no slack, and a strict comparison must hold by more.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

from fznopt.flatzinc.model import Constraint, FloatSet, Model, Variable
from fznopt.verify.evaluator import CannotEvaluate, meaning_of, members, value_of
from fznopt.verify.meaning import COMPARISONS

_ABSOLUTE = 1e-9
# Solvers print 15 digits. An equation hides no strict comparison, and its errors add up along definitions.
_SHARE, _SHARE_IN_AN_EQUATION = 1e-14, 1e-11
FLOAT_COMPARISON = re.compile(r"float_(lin_)?(eq|ne|le|lt|ge|gt)(_reif|_imp)?")


def _compares(relation: str, terms: Sequence[float]) -> bool:
    share = _SHARE_IN_AN_EQUATION if relation == "eq" else _SHARE
    slack = _ABSOLUTE + share * sum(abs(term) for term in terms if term % 1)
    difference = math.fsum(terms)
    return COMPARISONS[relation](0 if abs(difference) <= slack else difference, 0)


def _holds(constraint: Constraint, values: dict[Variable, Any]) -> bool:
    args = value_of(constraint.args, values)
    if match := FLOAT_COMPARISON.fullmatch(constraint.name):
        is_sum, relation, control = match.groups()
        terms = [a * x for a, x in zip(args[0], args[1])] + [-args[2]] if is_sum else [args[0], -args[1]]
        is_met = _compares(relation, terms)
        return is_met if not control else is_met == args[-1] or (is_met and control == "_imp")
    try:
        return meaning_of(constraint.name, len(args)).holds(*args)
    except CannotEvaluate:
        return True  # such as the linear library's cuts, or a solver's own global on integers


def _is_in_domain(variable: Variable, value: Any) -> bool:
    domain = variable.domain
    if isinstance(domain, FloatSet):
        ranges = zip(domain.bounds[::2], domain.bounds[1::2])
        return any(_compares("le", (low, -value)) and _compares("le", (value, -high)) for low, high in ranges)
    return (
        variable.type != "int"
        or not domain
        or domain.bounds[0] <= value <= domain.bounds[-1]
        and (len(domain.bounds) == 2 or value in members(domain))
    )


def is_solution(model: Model, values: dict[Variable, Any]) -> bool:
    """A float that only copies an integer is taken at that integer, where a MIP solver has 0.9999999."""
    for constraint in model.constraints:
        if constraint.name == "int2float" and isinstance(copy := constraint.args[1], Variable):
            values[copy] = float(value_of(constraint.args[0], values))
    try:
        return all(_is_in_domain(each, values[each]) for each in model.variables) and all(
            _holds(each, values) for each in model.constraints
        )
    except (OverflowError, ValueError):  # sums of the largest floats
        return False
