"""What is known of predicates by their names alone."""

from __future__ import annotations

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
