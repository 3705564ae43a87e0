"""How large a flat model is."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.flatzinc.model import Array, Expr, Model, Variable


class Size(NamedTuple):
    variables: int
    constraints: int
    terms: int  # occurrences of variables in constraints


def _count_variables(members: tuple[Expr, ...]) -> int:
    count = 0
    for member in members:
        if type(member) is Variable:
            count += 1
    return count


def predicates_used(model: Model) -> set[str]:
    names = set()
    last = ""
    for constraint in model.constraints:
        if constraint.name is not last:
            last = constraint.name
            names.add(last)
    return names


def variable_types(model: Model) -> set[str]:
    return {variable.type for variable in model.variables}


def size_of(model: Model) -> Size:
    terms = 0
    lengths: dict[Array, int] = {}
    for constraint in model.constraints:
        for arg in constraint.args:
            if type(arg) is Variable:
                terms += 1
            elif type(arg) is tuple:
                terms += _count_variables(arg)
            elif type(arg) is Array and arg.is_var:
                if arg not in lengths:
                    lengths[arg] = _count_variables(arg.elements)
                terms += lengths[arg]
    return Size(len(model.variables), len(model.constraints), terms)
