"""The targets: which predicates each reads, and which one a model was compiled for."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.model import Model
from fznopt.terms import nodes as kinds
from fznopt.terms.builtins import BUILTINS, plain_name


class Target(NamedTuple):
    name: str
    natives: dict[int, str]  # node kind: the global to write for it
    unreadable: frozenset[str] = frozenset()  # builtins that must be written another way
    boolean_sums: bool = False  # has bool_lin_* with a variable right side, reified too
    learns: bool = False  # a clause-learning solver


_NOT_IN_GECODE = frozenset(
    # bool_clause_imp is there, but acts as full reification.
    name
    for name in BUILTINS
    if name == "bool_clause_imp" or name.startswith("bool_sum_")
)
_NOT_IN_CHUFFED = frozenset(
    name
    for name in BUILTINS
    if name.startswith(("array_bool_or", "array_bool_xor", "array_int_m", "bool_lin_", "int_in"))
    or (name.endswith("_imp") and not name.startswith(("int_", "bool_eq")))
)

# Gecode 6.2 and 6.4 both accept `gecode_` before any name that they know.
GECODE = Target(
    "gecode",
    {
        kinds.MIN: "array_int_minimum",
        kinds.MAX: "array_int_maximum",
        kinds.XOR: "array_bool_xor",
        kinds.COUNT: "gecode_count",
        kinds.ALLDIFFERENT: "gecode_all_different_int",
        kinds.LEX: "gecode_array_{base}_{relation}",
        kinds.CARDINALITY: "gecode_global_cardinality",
        kinds.TABLE: "gecode_table_int",
        kinds.DISJUNCTIVE: "gecode_schedule_unary",
        kinds.INVERSE: "gecode_inverse_offsets",
    },
    _NOT_IN_GECODE,
    boolean_sums=True,
)
CHUFFED = Target(
    "chuffed",
    {
        kinds.MIN: "chuffed_array_int_minimum",
        kinds.MAX: "chuffed_array_int_maximum",
        kinds.ALLDIFFERENT: "fzn_all_different_int",
        kinds.TABLE: "chuffed_table_int",
        kinds.DISJUNCTIVE: "chuffed_disjunctive_strict",
        kinds.INVERSE: "inverse_offsets",
    },
    _NOT_IN_CHUFFED,
    learns=True,
)
STD = Target("std", {}, _NOT_IN_GECODE | _NOT_IN_CHUFFED)
SAT = Target("sat", {kinds.MIN: "", kinds.MAX: "", kinds.XOR: "", kinds.ALLDIFFERENT: ""}, learns=True)

BY_NAME = {target.name: target for target in (GECODE, CHUFFED, STD)}

# Names without a prefix that only Gecode's library writes.
_GECODE_NAMES = frozenset(
    name for name, row in BUILTINS.items() if row.kind >= kinds.COUNT and not name.startswith("all")
) | {"fzn_table_int", "fzn_global_cardinality", "fzn_global_cardinality_low_up"}
_EVERY_SOLVER = ("int_", "bool_", "bool2int", "int2float", "array_", "set_", "float_")
_SEVERAL_SOLVERS = ("all_different_int", "inverse_offsets", "nvalue", "all_equal_int", "increasing_")


def infer_target(model: Model) -> Target:
    """Gecode or Chuffed if the model has something that only that one reads; else what both accept."""
    names = {constraint.name for constraint in model.constraints}
    gecode = any(name.startswith("gecode_") for name in names)
    chuffed = any(name.startswith(("chuffed_", "bool_sum_")) for name in names)
    if not gecode and not chuffed:
        # Weaker signs count only if no predicate points to a third solver.
        known = _EVERY_SOLVER + _SEVERAL_SOLVERS
        if not all(plain_name(name) in BUILTINS or plain_name(name).startswith(known) for name in names):
            return STD
        gecode = bool(names & (_NOT_IN_CHUFFED | _GECODE_NAMES)) or any(
            variable.type in ("set", "float") for variable in model.variables
        )
    return STD if gecode == chuffed else GECODE if gecode else CHUFFED
