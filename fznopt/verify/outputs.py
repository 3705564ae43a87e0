"""What a model shows of a solution."""

from __future__ import annotations

from typing import Any

from fznopt.flatzinc.model import Array, Expr, Model, Variable

OBJECTIVE = "_objective"

# (name, value) pairs in the order of the names. An array's value is a flat tuple, a set's a frozenset.
Solution = tuple[tuple[str, Any], ...]


def outputs(model: Model) -> dict[str, Variable | Array]:
    shown: list[Variable | Array] = [v for v in model.variables if "output_var" in v.annotations]
    shown += [array for array in model.arrays if array.shape is not None]
    return {item.name: item for item in shown}


def projection(model: Model) -> dict[str, Expr]:
    """The outputs and the objective, in a solution's order."""
    shown: dict[str, Expr] = dict(outputs(model))
    if model.solve.goal != "satisfy":
        shown[OBJECTIVE] = model.solve.objective
    return dict(sorted(shown.items()))


def interface(model: Model) -> dict[str, str]:
    """The type and shape of each output, and the goal: what two equivalent files must declare alike."""
    declared = {"the goal": str(model.solve.goal)}
    for name, item in outputs(model).items():
        declared[name] = item.type
        if isinstance(item, Array):
            ranges = ", ".join(f"{low}..{high}" if low <= high else "{}" for low, high in item.shape or ())
            declared[name] = f"array [{ranges}] of {item.type}"
    return declared


def interface_difference(first: Model, second: Model) -> str | None:
    before, after = interface(first), interface(second)
    for name in sorted(before.keys() | after.keys()):
        if before.get(name) != after.get(name):
            was, now = (declared.get(name, "not an output") for declared in (before, after))
            return f"{name} is {was} in the first file and {now} in the second"
    return None


def _show(value: Any) -> str:
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_show, value)) + "]"
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    return str(value).lower()


def show(solution: Solution) -> str:
    return " ".join(f"{name} = {_show(value)};" for name, value in solution) or "(no outputs)"
