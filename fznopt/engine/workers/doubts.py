"""The models on which the proof of a solver that computes in floats is worth nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator

from fznopt.engine.workers.margins import MARGIN, closed_holes
from fznopt.flatzinc.model import Expr, Model, Variable, elements
from fznopt.solvers import mip

# The solvers' tolerance is up to 1e-6 on integers, and 1e-8 where there are fractions.
_LARGEST_COEFFICIENT, _LARGEST_WITH_FRACTIONS = 1e5, 1e8
_LINEAR = ("int_lin_eq", "int_lin_le", "float_lin_eq", "float_lin_le")
_WITHOUT_COEFFICIENTS = ("int_eq", "int_le", "float_eq", "float_le", "int2float")


def has_fractions(model: Model) -> bool:
    """MiniZinc's linear library brings floats into a model of integers too, but only whole ones."""
    sums = [each.args for each in model.constraints if each.name.startswith("float_lin_")]
    own = {"var_is_introduced", "is_defined_var"}
    has_decisions = any(each.type == "float" and own.isdisjoint(each.annotations) for each in model.variables)
    return has_decisions or any(number % 1 for args in sums for number in (*elements(args[0]), args[2]))


def _reach(item: Expr) -> float:
    if type(item) is not Variable or item.type == "bool" or item.value is not None:
        return 0
    return max(map(abs, item.domain.bounds), default=0) if item.domain else math.inf


def _terms(model: Model) -> Iterator[tuple[float, Expr]]:
    for constraint in model.constraints:
        if constraint.name in _LINEAR:
            yield from zip(map(abs, elements(constraint.args[0])), elements(constraint.args[1]))
    if any(each.name not in _LINEAR + _WITHOUT_COEFFICIENTS for each in model.constraints):
        yield from (
            (_reach(each), True) for each in model.variables
        )  # MiniZinc will make coefficients of these


def doubt_about(model: Model, name: str, version: str) -> str:
    for each in model.variables:
        if each.type == "float" and 0 < _reach(each) < 100 * MARGIN:
            return f"the range of {each.name} is too small for its tolerance"
    if name not in mip.PREFERRED:
        vague = [(x.name, value) for x, value, is_certain in closed_holes(model) if not is_certain]
        return "MiniZinc has rounded away whether {} may be {}".format(*vague[0]) if vague else ""
    copies = {each.args[1] for each in model.constraints if each.name == "int2float"}
    largest = _LARGEST_WITH_FRACTIONS if has_fractions(model) else _LARGEST_COEFFICIENT
    heaviest = mip.largest_weight(name, version)
    for weight, item in _terms(model):
        if weight > largest:
            return f"a coefficient of {weight:g} is too large for its tolerance"
        if weight > heaviest and _reach(item) > 1 and (item.type == "int" or item in copies):
            return f"version {version} can miss the optimum where an integer has a weight of {weight:g}"
    return ""
