"""The one table of predicates that fznopt understands. Any other passes through untouched."""

from __future__ import annotations

from typing import Any, NamedTuple

from fznopt.terms import nodes as kinds


class Builtin(NamedTuple):
    """`shape` names the way the arguments are read (see fznopt.rebuild.shapes); `detail` is its input."""

    shape: str
    kind: int
    detail: Any = None
    control: str = ""  # "reif" or "imp": the last argument is the node's result


# Relation: kind, the sign of the left side, and what strictness takes off the right side.
_RELATIONS = {
    "eq": (kinds.EQ, 1, 0),
    "ne": (kinds.NE, 1, 0),
    "le": (kinds.LE, 1, 0),
    "lt": (kinds.LE, 1, 1),
    "ge": (kinds.LE, -1, 0),
    "gt": (kinds.LE, -1, 1),
}

# These also come with _reif and _imp.
_CONDITIONS = {
    **{
        f"{prefix}_{relation}": Builtin(shape, kind, (sign, gap))
        for relation, (kind, sign, gap) in _RELATIONS.items()
        for prefix, shape in (
            ("int", "comparison"),
            ("int_lin", "linear"),
            ("bool_lin", "linear"),
            ("bool_sum", "boolean_sum"),
        )
    },
    # Two literals; the detail says which are negated. A third argument is the result.
    "bool_eq": Builtin("pair", kinds.XOR, (0, 1)),
    "bool_ne": Builtin("pair", kinds.XOR, (0, 0)),
    "bool_not": Builtin("pair", kinds.XOR, (0, 0)),
    "bool_xor": Builtin("pair", kinds.XOR, (0, 0)),
    "bool_and": Builtin("pair", kinds.AND, (0, 0)),
    "bool_lt": Builtin("pair", kinds.AND, (1, 0)),
    "bool_gt": Builtin("pair", kinds.AND, (0, 1)),
    "bool_or": Builtin("pair", kinds.OR, (0, 0)),
    "bool_le": Builtin("pair", kinds.OR, (1, 0)),
    "bool_ge": Builtin("pair", kinds.OR, (0, 1)),
    "bool_right_imp": Builtin("pair", kinds.OR, (1, 0)),
    "bool_left_imp": Builtin("pair", kinds.OR, (0, 1)),
    "array_bool_and": Builtin("connective", kinds.AND),
    "array_bool_or": Builtin("connective", kinds.OR),
    "array_bool_xor": Builtin("connective", kinds.XOR),
    "bool_clause": Builtin("clause", kinds.OR),
    "set_in": Builtin("membership", kinds.IN),
    "int_in": Builtin("membership", kinds.IN),
}

BUILTINS = {
    **{
        name + suffix: row._replace(control=suffix[1:])
        for name, row in _CONDITIONS.items()
        for suffix in ("", "_reif", "_imp")
    },
    "int_plus": Builtin("signed_sum", kinds.EQ, (1, 1, -1)),
    "int_minus": Builtin("signed_sum", kinds.EQ, (1, -1, -1)),
    "int_negate": Builtin("signed_sum", kinds.EQ, (1, 1)),
    "int_times": Builtin("function", kinds.TIMES),
    "int_div": Builtin("function", kinds.DIV),
    "int_mod": Builtin("function", kinds.MOD),
    "int_pow": Builtin("function", kinds.POW),
    "int_pow_fixed": Builtin("function", kinds.POW),
    "int_abs": Builtin("function", kinds.ABS),
    "int_min": Builtin("function", kinds.MIN),
    "int_max": Builtin("function", kinds.MAX),
    "array_int_minimum": Builtin("extremum", kinds.MIN),
    "array_int_maximum": Builtin("extremum", kinds.MAX),
    "minimum_int": Builtin("extremum", kinds.MIN),
    "maximum_int": Builtin("extremum", kinds.MAX),
    **{
        name.format(base): Builtin(shape, kinds.ELEMENT)
        for base in ("int", "bool")
        for name, shape in (
            ("array_{}_element", "element"),
            ("array_var_{}_element", "element"),
            ("array_var_{}_element_nonshifted", "element"),  # a FlatZinc array starts at 1 anyway
            ("{}_element", "shifted_element"),
            ("var_{}_element", "shifted_element"),
            ("{}_element2d", "matrix_element"),
        )
    },
    "count": Builtin("count", kinds.COUNT),
    "count_eq": Builtin("count", kinds.COUNT),
    "all_different_int": Builtin("items", kinds.ALLDIFFERENT),
    "all_different": Builtin("items", kinds.ALLDIFFERENT),
    "alldifferent": Builtin("items", kinds.ALLDIFFERENT),
    **{
        name.format(base): Builtin("lex", kinds.LEX, strict)
        for base in ("int", "bool")
        for name, strict in (
            ("array_{}_lt", True),
            ("array_{}_lq", False),
            ("lex_less_{}", True),
            ("lex_lesseq_{}", False),
        )
    },
    "global_cardinality": Builtin("cardinality", kinds.CARDINALITY, False),
    "global_cardinality_closed": Builtin("cardinality", kinds.CARDINALITY, True),
    "global_cardinality_low_up": Builtin("cardinality", kinds.CARDINALITY, False),
    "global_cardinality_low_up_closed": Builtin("cardinality", kinds.CARDINALITY, True),
    # Whether the number is the least and the most that a value occurs.
    "at_least_int": Builtin("occurrences", kinds.CARDINALITY, (True, False)),
    "at_most_int": Builtin("occurrences", kinds.CARDINALITY, (False, True)),
    "exactly_int": Builtin("occurrences", kinds.CARDINALITY, (True, True)),
    "table_int": Builtin("table", kinds.TABLE),
    "table_bool": Builtin("table", kinds.TABLE),
}

# Globals that are not rebuilt, but whose argument at this place is a function of the others.
FUNCTIONAL_RESULT = {
    "nvalue": 0,
    "among": 0,
    "set_card": 1,
    "maximum_arg_int": -1,
    "minimum_arg_int": -1,
    "maximum_arg_bool": -1,
    "minimum_arg_bool": -1,
    "maximum_arg_int_offset": -1,
    "minimum_arg_int_offset": -1,
    "maximum_arg_bool_offset": -1,
    "minimum_arg_bool_offset": -1,
}

SOLVER_PREFIXES = ("gecode_", "chuffed_", "fzn_")


def plain_name(name: str) -> str:
    """A predicate's name without the prefix that a solver's library puts on it."""
    return name.split("_", 1)[1] if name.startswith(SOLVER_PREFIXES) else name
