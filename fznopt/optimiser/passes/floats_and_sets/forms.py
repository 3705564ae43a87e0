"""Keys under which two float or set constraints say the same."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Final

from fznopt.flatzinc.model import Constraint, Expr, elements

Key = Callable[[Expr], Hashable]  # of an argument

_COMMUTATIVE: Final = frozenset(
    ("float_plus", "float_times", "float_min", "float_max", "set_union", "set_intersect", "set_symdiff")
)
_REAL_FUNCTIONS: Final = (
    "minus div pow abs sqrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
)
_FUNCTIONS: Final = _COMMUTATIVE.union(
    ["int2float", "set_diff", "array_set_element", "array_var_set_element"],
    ["array_float_element", "array_var_float_element"],
    [f"float_{name}" for name in _REAL_FUNCTIONS.split()],
)
_EXTREMA: Final = ("array_float_maximum", "array_float_minimum")  # their result comes first
# Each relation as another: whether that has its sides swapped, and whether it is negated.
_RELATIONS: Final = {
    "float_eq": ("eq", False, 0),
    "float_ne": ("eq", False, 1),
    "float_le": ("le", False, 0),
    "float_lt": ("le", True, 1),
    "float_lin_eq": ("eq", False, 0),
    "float_lin_ne": ("eq", False, 1),
    "float_lin_le": ("le", False, 0),
    "float_lin_lt": ("le", True, 1),
    "set_eq": ("eq", False, 0),
    "set_ne": ("eq", False, 1),
    "set_subset": ("subset", False, 0),
    "set_superset": ("subset", True, 0),
    "set_in": ("in", False, 0),
}


def is_reified(call: Constraint) -> bool:
    return call.name.endswith("_reif") and call.name.removesuffix("_reif") in _RELATIONS


def _sum_and_negation(call: Constraint, terms: list[Hashable]) -> tuple[Hashable, Hashable] | None:
    if len(set(terms)) < len(terms):
        return None
    weights, constant = elements(call.args[0]), call.args[2]
    opposites = [-weight for weight in weights]
    return (frozenset(zip(terms, weights)), constant), (frozenset(zip(terms, opposites)), -constant)


def condition_key(call: Constraint, key: Key) -> tuple[Hashable, int] | None:
    """With 1 if the key stands for the condition's negation."""
    name = call.name.removesuffix("_reif")
    if name not in _RELATIONS:
        return None
    relation, is_swapped, sign = _RELATIONS[name]
    if "_lin_" in name:
        sides = _sum_and_negation(call, [key(term) for term in elements(call.args[1])])
    else:
        sides = key(call.args[0]), key(call.args[1])
    if sides is None:
        return None
    return (relation, frozenset(sides) if relation == "eq" else sides[::-1] if is_swapped else sides), sign


def result_of(call: Constraint) -> Expr:
    """The argument that the others determine, or None."""
    if call.name in _FUNCTIONS:
        return call.args[-1]
    if call.name in _EXTREMA:
        return call.args[0]
    if call.name == "float_lin_eq":
        weights = [a for a, term in zip(*map(elements, call.args[:2])) if term is call.defines]
        return call.defines if len(weights) == 1 and weights[0] else None
    return None


def function_key(call: Constraint, key: Key) -> Hashable:
    """Of a call that has a result. None if it has no key."""
    if call.name == "float_lin_eq":
        terms = ["result" if term is call.defines else key(term) for term in elements(call.args[1])]
        sides = _sum_and_negation(call, terms)
        return None if sides is None else frozenset(sides)
    operands = [key(arg) for arg in (call.args[1:] if call.name in _EXTREMA else call.args[:-1])]
    return call.name, frozenset(operands) if call.name in _COMMUTATIVE else tuple(operands)


def equated(call: Constraint) -> tuple[Expr, ...]:
    """The two that it makes equal, or nothing."""
    if call.name in ("float_eq", "set_eq"):
        return call.args
    if call.name == "float_lin_eq" and not call.args[2]:
        weights = elements(call.args[0])
        if len(weights) == 2 and weights[0] and weights[0] == -weights[1]:
            return elements(call.args[1])
    return ()
