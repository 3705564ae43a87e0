"""The argument types of the standard builtins, and the check of a call against them."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.misreadings import Fault, undeclared
from fznopt.flatzinc.model import Array, Call, Expr, FloatSet, IntSet, Text, Variable, elements


class ArgumentType(NamedTuple):
    """`base` is int, bool, float, set, or "any". A constant is welcome where a variable is."""

    base: str
    is_var: bool
    is_array: bool = False

    def __str__(self) -> str:
        base = "set of int" if self.base == "set" else self.base
        return "array of " * self.is_array + "var " * self.is_var + base


Signature = tuple[ArgumentType, ...]

_COMPARISONS = "eq ne le lt ge gt"

# A letter is a base type, a capital may be a variable, and brackets make an array. Relations also
# exist as NAME_reif and NAME_imp, with one more Boolean. A `*` stands for each of the comparisons.
_RELATIONS = {
    "int_*": "I I",
    "bool_* bool_not bool_xor bool_and bool_or bool_left_imp bool_right_imp": "B B",
    "float_*": "F F",
    "set_* set_subset set_superset": "S S",
    "int_lin_*": "[i] [I] i",
    "bool_lin_*": "[i] [B] I",
    "float_lin_*": "[f] [F] f",
    "bool_sum_*": "[B] I",
    "bool_clause": "[B] [B]",
    "array_bool_xor": "[B]",
    "set_in int_in": "I S",
    "int_abs int_negate": "I I",
    "int_plus int_minus int_times int_div int_mod int_min int_max int_pow": "I I I",
    "bool2int": "B I",
    "array_int_element": "I [i] I",
    "array_bool_element": "I [b] B",
    "array_float_element": "I [f] F",
    "array_set_element": "I [s] S",
    "array_var_int_element": "I [I] I",
    "array_var_bool_element": "I [B] B",
    "array_var_float_element": "I [F] F",
    "array_var_set_element": "I [S] S",
    "array_int_maximum array_int_minimum": "I [I]",
}
_OTHERS = {
    "bool_xor bool_and bool_or bool_left_imp bool_right_imp": "B B B",
    "array_bool_and array_bool_or array_bool_and_imp array_bool_or_imp": "[B] B",
    "array_bool_and_reif array_bool_or_reif": "[B] B",
    "int_pow_fixed": "I i I",
    "int2float": "I F",
    "set_card": "S I",
    "set_union set_intersect set_diff set_symdiff": "S S S",
    "float_abs float_sqrt float_exp float_ln float_log2 float_log10": "F F",
    "float_sin float_cos float_tan float_asin float_acos float_atan": "F F",
    "float_sinh float_cosh float_tanh float_asinh float_acosh float_atanh": "F F",
    "float_plus float_minus float_times float_div float_min float_max float_pow": "F F F",
    "array_float_maximum array_float_minimum": "F [F]",
    "float_dom": "F [f]",
    "all_different_int fzn_all_different_int gecode_all_different_int": "[I]",
}
_BASES = {"i": "int", "b": "bool", "f": "float", "s": "set"}
_CONSTANT_BASES = {bool: "bool", int: "int", float: "float", IntSet: "set", FloatSet: "set of float"}


def _table() -> dict[str, tuple[Signature, ...]]:
    table: dict[str, tuple[Signature, ...]] = {}
    for rows, suffixes in ((_RELATIONS, ("_reif", "_imp")), (_OTHERS, ())):
        for patterns, codes in rows.items():
            signature = tuple(
                ArgumentType(_BASES[code.strip("[]").lower()], code.isupper(), code[0] == "[")
                for code in codes.split()
            )
            reified = (*signature, ArgumentType("bool", True))
            for pattern in patterns.split():
                for comparison in _COMPARISONS.split() if "*" in pattern else ("",):
                    name = pattern.replace("*", comparison)
                    table[name] = (*table.get(name, ()), signature)
                    for suffix in suffixes:
                        table[name + suffix] = (reified,)
    return table


# Each builtin's forms, which differ in their number of arguments.
SIGNATURES = _table()


def type_of(value: Expr) -> ArgumentType:
    if type(value) is Variable:
        return ArgumentType(value.type, True)
    if type(value) is Array:
        return ArgumentType(value.type, value.is_var, True)
    if type(value) is tuple:
        return ArgumentType("any", False, True)
    if type(value) is str:
        raise undeclared(value)
    if type(value) is Call:
        return ArgumentType("annotation", False)
    return ArgumentType("string" if type(value) is Text else _CONSTANT_BASES[type(value)], False)


def mismatch(expected: ArgumentType, value: Expr) -> str | None:
    """What the value is, if it is not of the expected type."""
    if type(value) is tuple and expected.is_array:
        member_type = expected._replace(is_array=False)
        for member in _one_of_each_type(value):
            if found := mismatch(member_type, member):
                return f"an array holding {found}"
        return None
    actual = type_of(value)
    fits = (
        actual.base == expected.base
        or (expected.base == "any" and actual.base != "annotation")
        or (expected.base == "float" and actual.base == "int" and not actual.is_var)
        # MiniZinc shares one empty array among all types.
        or (type(value) is Array and not value.elements)
    )
    if fits and actual.is_array == expected.is_array and actual.is_var <= expected.is_var:
        return None
    return "an array" if type(value) is tuple else str(actual)


def _one_of_each_type(members: tuple[Expr, ...]) -> list[Expr]:
    samples: dict[object, Expr] = {}
    for member in members:
        samples.setdefault(member.type if type(member) is Variable else type(member), member)
    return list(samples.values())


def has_paired_arrays(name: str) -> bool:
    """Whether the builtin's first two arguments must be of one length."""
    return "_lin_" in name


def check_call(name: str, args: tuple[Expr, ...]) -> None:
    """Raise a Fault unless the arguments suit the predicate. Unknown predicates take any values."""
    forms = SIGNATURES.get(name)
    if forms is None:
        forms = (tuple(ArgumentType("any", True, type(arg) in (tuple, Array)) for arg in args),)
    signature = next((form for form in forms if len(form) == len(args)), None)
    if signature is None:
        counts = " or ".join(str(len(form)) for form in forms)
        raise Fault(f"{name} takes {counts} argument{'s' * (counts != '1')}, not {len(args)}", name)
    for index, (expected, arg) in enumerate(zip(signature, args)):
        if found := mismatch(expected, arg):
            wanted = "a value or an array of values" if expected.base == "any" else expected
            raise Fault(f"argument {index + 1} of {name} must be {wanted}, not {found}", argument=index)
    if name in SIGNATURES and has_paired_arrays(name):
        first, second = len(elements(args[0])), len(elements(args[1]))
        if first != second:
            raise Fault(f"the arrays of {name} differ in length: {first} and {second}", argument=1)
