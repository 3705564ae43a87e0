"""The map from SAT variables back to a model's outputs, in plain lists that JSON can carry."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from fznopt.flatzinc.model import Expr, Model, elements
from fznopt.flatzinc.writer import spell
from fznopt.sat.encodings.integers import Unary, Weighted
from fznopt.sat.translation.variables import Variables, assigned

COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="


class Output(NamedTuple):
    """One cell for a variable, and one for each member of an array, which also has a shape.

    A cell is a constant and (weight, literal) pairs. A set's weights are its members, and a float is
    its constant.
    """

    name: str
    type: str
    shape: Sequence[Sequence[int]] | None
    cells: Sequence[Any]


def output_items(model: Model) -> Iterator[tuple[Output, tuple[Expr, ...]]]:
    """Each output, as yet without cells, and the flat expressions that fill them."""
    for variable in model.variables:
        if "output_var" in variable.annotations:
            yield Output(variable.name, variable.type, None, ()), (variable,)
    for array in model.arrays:
        if array.shape is not None:
            yield Output(array.name, array.type, array.shape, ()), elements(array)


def _cell(variables: Variables, base_type: str, expr: Expr) -> tuple[float, list[tuple[int, int]]]:
    if base_type == "set":
        return 0, list(variables.flat_set(expr).items())
    if base_type == "float":
        return float(assigned(expr)), []
    return variables.flat_integer(expr).reading()


def map_outputs(variables: Variables) -> list[Output]:
    return [
        output._replace(cells=[_cell(variables, output.type, expr) for expr in exprs])
        for output, exprs in output_items(variables.problem.model)
    ]


def value_of(cell: Weighted, true: Container[int]) -> int:
    """`true` has the true literals, negative ones included."""
    return cell[0] + sum([weight for weight, literal in cell[1] if literal in true])


def _spelled(base_type: str, cell: Weighted, true: Container[int]) -> str:
    if base_type == "set":
        return "{" + ", ".join([str(member) for member, literal in cell[1] if literal in true]) + "}"
    value = value_of(cell, true)
    return spell(bool(value) if base_type == "bool" else value)


def solution_text(outputs: Sequence[Output], true: Container[int]) -> str:
    """One solution as a FlatZinc solver prints it."""
    lines = []
    for name, base_type, shape, cells in outputs:
        text = ", ".join([_spelled(base_type, cell, true) for cell in cells])
        if shape is not None:
            ranges = "".join(f"{low}..{high}, " for low, high in shape)
            text = f"array{len(shape)}d({ranges}[{text}])"
        lines.append(f"{name} = {text};\n")
    return "".join(lines) + "----------\n"


def blocking_clause(variables: Variables, true: Container[int]) -> list[int]:
    """Rules out these values of the outputs."""
    literals: list[int] = []
    for output, exprs in output_items(variables.problem.model):
        for expr in exprs:
            if output.type == "set":
                literals += variables.flat_set(expr).values()
            elif output.type != "float":
                x = variables.flat_integer(expr)
                value = value_of(x.reading(), true)
                literals += (x.ge(value), x.ge(value + 1)) if isinstance(x, Unary) else x.bits()
    return [-literal if literal in true else literal for literal in dict.fromkeys(literals)]
