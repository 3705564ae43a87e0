"""FlatZinc text can only list a set with holes value by value. This keeps wide ones from being listed."""

from __future__ import annotations

from fznopt.flatzinc.literals import ListedBounds
from fznopt.flatzinc.model import Constraint, Expr, IntSet, Model, Variable

_ALWAYS_LISTED = 1000
# A constraint for a hole takes about as much text as this many values.
_VALUES_PER_HOLE = 10


def size(values: IntSet) -> int:
    bounds = values.bounds
    return sum(bounds[1::2]) - sum(bounds[::2]) + len(bounds) // 2


def is_too_wide_to_list(values: Expr) -> bool:
    return (
        type(values) is IntSet
        and len(values.bounds) > 2
        and type(values.bounds) is not ListedBounds
        and size(values) > _ALWAYS_LISTED + _VALUES_PER_HOLE * len(values.bounds) // 2
    )


def hull(values: IntSet) -> IntSet:
    return IntSet((values.bounds[0], values.bounds[-1]))


def false_variable(model: Model) -> Variable | None:
    """A new variable for `hole_constraints`, if the model has a set that needs them."""
    sets: list[Expr] = [variable.domain for variable in model.variables if variable.type == "int"]
    sets += [constraint.args[1] for constraint in model.constraints if constraint.name == "set_in"]
    with_holes = {id(values): values for values in sets if type(values) is IntSet and len(values.bounds) > 2}
    if not any(map(is_too_wide_to_list, with_holes.values())):
        return None
    name = "X_FZNOPT_NO_"
    while any(item.name == name for items in (model.variables, model.arrays) for item in items):
        name += "_"
    return Variable(name, "bool", None, (), False)


def hole_constraints(member: Expr, values: IntSet, false: Variable) -> list[Constraint]:
    """Constraints that keep a member of the set's hull out of its holes. Chuffed needs `false` a variable."""
    return [
        Constraint("int_ne", (member, below + 1))
        if above - below == 2
        else Constraint("set_in_reif", (member, IntSet((below + 1, above - 1)), false))
        for below, above in zip(values.bounds[1::2], values.bounds[2::2])
    ]
