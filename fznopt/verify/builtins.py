"""The standard FlatZinc builtins, written from the specification."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from fznopt.verify.meaning import COMPARISONS, Meaning, close, function, linear

_LARGEST_EXPONENT = 128  # past it, no solver's integers hold the power


def _divide(dividend: int, divisor: int) -> int | None:
    if divisor == 0:
        return None
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def _remainder(dividend: int, divisor: int) -> int | None:
    quotient = _divide(dividend, divisor)
    return None if quotient is None else dividend - quotient * divisor


def _power(base: int, exponent: int) -> int | None:
    if abs(base) > 1 and abs(exponent) > _LARGEST_EXPONENT:
        return 0 if exponent < 0 else None
    power: int = base ** abs(exponent)
    return power if exponent >= 0 else _divide(1, power)


def _element(index: int, array: Sequence[Any]) -> Any:
    return array[index - 1] if 1 <= index <= len(array) else None


def _weighted_difference(weights: Sequence[Any], terms: Sequence[Any], right: Any) -> Any:
    return sum(map(operator.mul, weights, terms)) - right


def _real(compute: Callable[..., Any]) -> Meaning:
    def partial(*args: float) -> Any:
        try:
            return compute(*args)
        except (ValueError, ZeroDivisionError, OverflowError):
            return None

    return function(partial, equal=close)


BUILTINS: dict[str, Meaning] = {
    "int_plus": linear("eq", lambda a, b, c: a + b - c)._replace(result=-1, compute=operator.add),
    "int_minus": linear("eq", lambda a, b, c: a - b - c)._replace(result=-1, compute=operator.sub),
    "int_negate": linear("eq", operator.add)._replace(result=-1, compute=operator.neg),
    "int_times": function(operator.mul),
    "int_div": function(_divide),
    "int_mod": function(_remainder),
    "int_pow": function(_power),
    "int_pow_fixed": function(_power),
    "int_abs": function(abs),
    "int_min": function(min),
    "int_max": function(max),
    "bool2int": function(int),
    "bool_not": function(operator.not_),
    "bool_and": function(operator.and_),
    "bool_or": function(operator.or_),
    "bool_xor": function(operator.ne),
    "bool_left_imp": function(operator.ge),
    "bool_right_imp": function(operator.le),
    "bool_clause": Meaning(lambda positive, negative: any(positive) or not all(negative)),
    "array_bool_and": function(all),
    "array_bool_or": function(any),
    "array_bool_xor": Meaning(lambda terms: sum(terms) % 2 == 1),
    "set_in": Meaning(lambda value, values: value in values),
    "int_in": Meaning(lambda value, values: value in values),
    "set_card": function(len),
    "set_eq": function(lambda values: values),
    "set_ne": Meaning(operator.ne),
    "set_le": Meaning(lambda a, b: sorted(a) <= sorted(b)),
    "set_lt": Meaning(lambda a, b: sorted(a) < sorted(b)),
    "set_ge": Meaning(lambda a, b: sorted(a) >= sorted(b)),
    "set_gt": Meaning(lambda a, b: sorted(a) > sorted(b)),
    "set_subset": Meaning(operator.le),
    "set_superset": Meaning(operator.ge),
    "set_union": function(operator.or_),
    "set_intersect": function(operator.and_),
    "set_diff": function(operator.sub),
    "set_symdiff": function(operator.xor),
    "int2float": _real(float),
    "float_plus": _real(operator.add),
    "float_minus": _real(operator.sub),
    "float_times": _real(operator.mul),
    "float_div": _real(operator.truediv),
    "float_abs": _real(abs),
    "float_min": _real(min),
    "float_max": _real(max),
    "float_ln": _real(math.log),
    "float_in": Meaning(lambda value, low, high: low <= value <= high),
    "float_set_in": Meaning(lambda value, values: value in values),
    "float_dom": Meaning(lambda x, ends: any(low <= x <= high for low, high in zip(ends[::2], ends[1::2]))),
}

_TRIGONOMETRY = [f"{arc}{name}{h}" for arc in ("", "a") for name in ("sin", "cos", "tan") for h in ("", "h")]
for _name in ("sqrt", "exp", "pow", "log2", "log10", *_TRIGONOMETRY):
    BUILTINS[f"float_{_name}"] = _real(getattr(math, _name))

for _name in COMPARISONS:
    for _type in "int", "bool", "float":
        BUILTINS[f"{_type}_{_name}"] = linear(_name, operator.sub, exact=_type != "float")
        BUILTINS[f"{_type}_lin_{_name}"] = linear(_name, _weighted_difference, exact=_type != "float")
    BUILTINS[f"bool_sum_{_name}"] = linear(_name, lambda terms, right: sum(terms) - right)

for _type in "int", "bool", "float", "set":
    for _name in f"array_{_type}_element", f"array_var_{_type}_element":
        BUILTINS[_name] = BUILTINS[f"{_name}_nonshifted"] = function(_element)

for _type in "int", "float":
    BUILTINS[f"array_{_type}_minimum"] = function(lambda terms: min(terms, default=None), result=0)
    BUILTINS[f"array_{_type}_maximum"] = function(lambda terms: max(terms, default=None), result=0)

# Names whose meaning changes with the number of arguments.
BY_ARITY: dict[tuple[str, int], Meaning] = {
    ("bool_xor", 2): BUILTINS["bool_not"],
    ("array_bool_xor", 2): function(BUILTINS["array_bool_xor"].holds),
    ("array_bool_and", 1): Meaning(all),
    ("array_bool_or", 1): Meaning(any),
    ("bool_and", 2): Meaning(operator.and_),
    ("bool_or", 2): Meaning(operator.or_),
    ("bool_left_imp", 2): Meaning(operator.ge),
    ("bool_right_imp", 2): Meaning(operator.le),
}
