"""The predicates that fznopt can write: the standard builtins, and the ways that solvers spell a global."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.catalogue import HOOKS
from fznopt.terms.predicates import SOLVER_PREFIXES

# What every solver reads unless its library defines it, with the number of arguments. The specification
# has more, but Chuffed lacks bool_lin_* and array_bool_xor, and array_bool_or is deprecated.
STANDARD = {
    name: arity
    for arity, names in (
        (2, "int_eq int_ne int_le int_lt int_abs bool_eq bool_le bool_lt bool_not bool2int set_in"),
        (2, "bool_clause array_bool_and"),
        (3, "int_eq_reif int_ne_reif int_le_reif int_lt_reif int_lin_eq int_lin_ne int_lin_le set_in_reif"),
        (3, "int_plus int_times int_div int_min int_max"),
        (3, "bool_eq_reif bool_le_reif bool_lt_reif bool_and bool_or bool_xor"),
        (3, "array_int_element array_var_int_element array_bool_element array_var_bool_element"),
        (4, "int_lin_eq_reif int_lin_ne_reif int_lin_le_reif"),
    )
    for name in names.split()
}


class Spelling(NamedTuple):
    """A call of a solver's predicate. Each slot is the place of one of the global's arguments, or a flag."""

    name: str
    slots: tuple[int | bool, ...]

    def call(self, *args: Expr) -> Constraint:
        return Constraint(self.name, tuple([s if type(s) is bool else args[s] for s in self.slots]))

    def passes_on(self, place: int) -> bool:
        return any(type(slot) is int and slot == place for slot in self.slots)


def known_spellings(hook: str) -> list[Spelling]:
    row = HOOKS[hook]
    slots = row.order or tuple(range(len(row.signature)))
    return [Spelling(prefix + name, slots) for name in row.names.split() for prefix in ("", *SOLVER_PREFIXES)]
