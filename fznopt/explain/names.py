"""What the modeller calls each variable. Names that we make up start with `$`, which no identifier can."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product

from fznopt.flatzinc.model import Array, Expr, Model, Variable

_COMPILER_NAME = re.compile(r"X_INTRODUCED_(\d+)_?|(?:INT|BOOL|FLOAT|SET)____\d+")


def is_compilers(name: str) -> bool:
    return _COMPILER_NAME.fullmatch(name) is not None


def is_modellers(item: Variable | Array) -> bool:
    if type(item) is Array and item.shape is not None:
        return True  # even where the compiler has replaced its name
    if not item.name.isidentifier():
        return True  # such as load[2,1], which we have given it
    return "var_is_introduced" not in item.annotations and not is_compilers(item.name)


def shape_of(array: Array) -> tuple[tuple[int, int], ...]:
    return array.shape or ((1, len(array.elements)),)


def cells(array: Array) -> Iterator[tuple[str, Expr]]:
    """Each element, with a name such as m[2,3]."""
    name = stand_in(array)
    indices = product(*[map(str, range(low, high + 1)) for low, high in shape_of(array)])
    for index, element in zip(indices, array.elements):
        yield f"{name}[{','.join(index)}]", element


def slices(array: Array) -> Iterator[tuple[str, tuple[Expr, ...]]]:
    """The lists that have a short name: the whole array, and a matrix's rows and columns."""
    shape, members = shape_of(array), array.elements
    yield (stand_in(array) if shape == ((1, len(members)),) else f"array1d({stand_in(array)})"), members
    if len(shape) == 2 and members:
        (top, bottom), (left, right) = shape
        width = right - left + 1
        # A slice keeps its index set, and our lists count from 1.
        for row in range(bottom - top + 1) if left == 1 else ():
            yield f"{stand_in(array)}[{top + row},..]", members[row * width : (row + 1) * width]
        for column in range(width) if top == 1 else ():
            yield f"{stand_in(array)}[..,{left + column}]", members[column::width]


def modellers_arrays(model: Model) -> list[Array]:
    """Those whose shape is known come first."""
    arrays = [array for array in model.arrays if array.is_var and is_modellers(array)]
    return sorted(arrays, key=lambda array: array.shape is None)


def modellers_names(model: Model) -> dict[Variable, str]:
    """The best name of each variable that has one, best first."""
    names = {variable: variable.name for variable in model.variables if is_modellers(variable)}
    for array in modellers_arrays(model):
        for name, element in cells(array):
            if type(element) is Variable:
                names.setdefault(element, name)
    return names


def stand_in(item: Variable | Array) -> str:
    """A short name that can still be looked up in the file: $x17 is X_INTRODUCED_17_."""
    match = _COMPILER_NAME.fullmatch(item.name)
    letter = "a" if type(item) is Array else "x"
    return f"${letter}{match[1]}" if match and match[1] else item.name
