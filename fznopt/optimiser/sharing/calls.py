"""Keys under which two calls that have no kind of node, as on floats and sets, say the same."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Final

from fznopt.flatzinc.model import Array, Constraint, Expr, elements
from fznopt.optimiser.sharing.interning import Definition
from fznopt.terms.nodes import TRUE
from fznopt.terms.predicates import FUNCTIONAL_RESULT, plain_name
from fznopt.terms.problem import Problem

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


def _condition_key(call: Constraint, key: Key) -> tuple[Hashable, int] | None:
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


def _function_key(call: Constraint, key: Key) -> Hashable:
    """Of a call that has a result. None if it has no key."""
    if call.name == "float_lin_eq":
        terms = ["result" if term is call.defines else key(term) for term in elements(call.args[1])]
        sides = _sum_and_negation(call, terms)
        return None if sides is None else frozenset(sides)
    operands = [key(arg) for arg in (call.args[1:] if call.name in _EXTREMA else call.args[:-1])]
    return call.name, frozenset(operands) if call.name in _COMMUTATIVE else tuple(operands)


def _is_integer(problem: Problem, expr: Expr) -> bool:
    return isinstance(expr, int) or expr in problem.sources


def definitions_by(problem: Problem, call: Constraint, current: Key) -> list[Definition]:
    """`current` gives the float or set that has taken the place of one."""

    def key(expr: Expr) -> Hashable:
        if type(expr) in (tuple, Array):
            return tuple([key(member) for member in elements(expr)])
        return ("ref", problem.ref_of(expr)) if _is_integer(problem, expr) else current(expr)

    name, args = plain_name(call.name), list(call.args)
    if name in FUNCTIONAL_RESULT and len(args) > 1:
        result = args.pop(FUNCTIONAL_RESULT[name])
        return [((name, key(tuple(args))), problem.ref_of(result))] if _is_integer(problem, result) else []
    found: list[Definition] = []
    result = result_of(call)
    if result is not None and type(result) is not int and (function := _function_key(call, key)) is not None:
        found.append((function, result))
    if keyed := _condition_key(call, key):
        found.append((keyed[0], (problem.ref_of(call.args[-1]) if is_reified(call) else TRUE) ^ keyed[1]))
    return found
