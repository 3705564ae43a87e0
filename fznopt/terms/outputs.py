"""The map from an embedded solver's variables back to a model's outputs, in lists that JSON can carry."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from fznopt.flatzinc.model import Expr, Model, elements
from fznopt.flatzinc.writer import spell
from fznopt.terms.problem import Problem
from fznopt.terms.sets import assigned, members_of

# A constant, and weights for some of the solver's variables.
Weighted = tuple[int, list[tuple[int, int]]]
Values = Callable[[int], int]  # of the solver's variables, in one solution


class Output(NamedTuple):
    """One cell for a variable, and one for each member of an array, which also has a shape.

    A cell is Weighted. A set's weights are its members, and a float is its constant.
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


def map_outputs(
    problem: Problem, integer: Callable[[Expr], Weighted], literal: Callable[[int], int]
) -> list[Output]:
    """From the solver's forms of a flat int or bool, and of a reference to a literal."""

    def cell(base_type: str, expr: Expr) -> Any:
        if base_type == "set":
            return 0, [(value, literal(ref)) for value, ref in members_of(problem, expr).items()]
        if base_type == "float":  # in one expression with the next line, mypyc makes its integer a float
            return float(assigned(expr)), []
        return integer(expr)

    return [
        Output(output.name, output.type, output.shape, [cell(output.type, expr) for expr in exprs])
        for output, exprs in output_items(problem.model)
    ]


def value_of(cell: Weighted, values: Values) -> int:
    return cell[0] + sum([weight * values(variable) for weight, variable in cell[1]])


def _spelled(base_type: str, cell: Any, values: Values) -> str:
    if base_type == "set":
        return "{" + ", ".join([str(member) for member, literal in cell[1] if values(literal)]) + "}"
    if base_type == "float":
        return spell(cell[0])
    value = value_of((cell[0], cell[1]), values)
    return str(value) if base_type == "int" else spell(value != 0)


def solution_text(outputs: Sequence[Output], values: Values) -> str:
    """One solution as a FlatZinc solver prints it."""
    lines = []
    for name, base_type, shape, cells in outputs:
        text = ", ".join([_spelled(base_type, cell, values) for cell in cells])
        if shape is not None:
            ranges = "".join(f"{low}..{high}, " for low, high in shape)
            text = f"array{len(shape)}d({ranges}[{text}])"
        lines.append(f"{name} = {text};\n")
    return "".join(lines) + "----------\n"
