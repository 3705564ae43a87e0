"""Which of a MIP solver's answers hold. It computes in floats, and takes 0.9999999 for 1."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from fznopt.flatzinc.model import Constraint, Model, Variable, elements
from fznopt.solvers import mip
from fznopt.verify.evaluator import CannotEvaluate, meaning_of, members, value_of

# The solvers' tolerances are up to 1e-6, so a larger coefficient can bring one close to a whole unit.
_LARGEST_SAFE_COEFFICIENT = 100_000
_LINEAR = ("int_lin_eq", "int_lin_le", "float_lin_eq", "float_lin_le")
_WITHOUT_COEFFICIENTS = ("int_eq", "int_le", "float_eq", "float_le", "int2float")
_FLOAT_TOLERANCE = 1e-4


def is_integer_model(model: Model) -> bool:
    """MiniZinc's linear library brings in floats of its own."""
    return all(
        variable.type != "float"
        or not {"var_is_introduced", "is_defined_var"}.isdisjoint(variable.annotations)
        for variable in model.variables
    )


def _coefficients(model: Model) -> Iterator[float]:
    is_linear = True
    for constraint in model.constraints:
        if constraint.name in _LINEAR:
            yield max(map(abs, elements(constraint.args[0])), default=0)
        elif constraint.name not in _WITHOUT_COEFFICIENTS:
            is_linear = False
    if not is_linear:  # MiniZinc will make coefficients of the bounds
        for variable in model.variables:
            if variable.type != "bool" and variable.value is None:
                yield max(map(abs, variable.domain.bounds), default=0) if variable.domain else math.inf


def largest_coefficient(model: Model) -> float:
    return max(_coefficients(model), default=0)


def why_proofs_may_be_false(solver: str, version: str, model: Model) -> str:
    """Empty if they can be trusted."""
    if (solver, version) in mip.WRONG_ON_FLOATS and any(each.type == "float" for each in model.variables):
        return f"version {version} can miss the optimum of a file with floats"
    if is_integer_model(model) and (largest := largest_coefficient(model)) > _LARGEST_SAFE_COEFFICIENT:
        return f"a coefficient of {largest:g} is too large for its tolerance"
    return ""


def _holds(constraint: Constraint, values: dict[Variable, Any]) -> bool:
    try:
        meaning = meaning_of(constraint.name, len(constraint.args))
    except CannotEvaluate:
        return True  # the linear library's own predicates only add cuts
    args = value_of(constraint.args, values)
    if not constraint.name.startswith("float_"):
        return meaning.holds(*args)
    if meaning.difference is None or meaning.comparison not in ("eq", "le"):
        return True
    excess: float = meaning.difference(*args)
    return (abs(excess) if meaning.comparison == "eq" else excess) <= _FLOAT_TOLERANCE


def is_true(model: Model, values: dict[Variable, Any]) -> bool:
    """Of an integer model, given a value for every variable."""
    for constraint in model.constraints:
        if constraint.name == "int2float" and isinstance(copy := constraint.args[1], Variable):
            values[copy] = float(value_of(constraint.args[0], values))
    return all(
        variable.type != "int" or not variable.domain or values[variable] in members(variable.domain)
        for variable in model.variables
    ) and all(_holds(constraint, values) for constraint in model.constraints)
