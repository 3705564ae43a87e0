"""What the modeller calls each variable. Names that we make up start with `$`, which no identifier can."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product

from fznopt.flatzinc.model import Array, Model, Variable
from fznopt.flatzinc.model import Expr as Flat
from fznopt.mzn.tree import Expr, apply, call, number

OBJECTIVE = "_objective"  # MiniZinc's own name for it
_ROOT = re.compile(r"(?:(?:deopt|occurs)\()?('[^']*'|[$\w]+(?:@\d+)?)")
_CELL = re.compile(r"(.+)\[([-\d,]+)\]")
_COMPILER_NAME = re.compile(r"X_INTRODUCED_(\d+)_?|(?:INT|BOOL|FLOAT|SET)____\d+")


def root_of(name: str) -> str:
    """The declaration that a variable's name leads to."""
    match = _ROOT.match(name)
    return match[1] if match else name


def reference(name: str) -> Expr:
    """A variable's name as an expression."""
    if cell := _CELL.fullmatch(name):
        return apply("access", reference(cell[1]), *(number(int(each)) for each in cell[2].split(",")))
    root, (whole, dot, field) = root_of(name), name.rpartition(".")
    if dot and whole.startswith(root) and field.replace("_", "").isalnum():
        return Expr("field", (reference(whole),), dot + field)
    return Expr("name" if root == name and (name[0] == "'" or name.isidentifier()) else "label", (), name)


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


def cells(array: Array) -> Iterator[tuple[str, Flat]]:
    """Each element, with a name such as m[2,3]."""
    name = stand_in(array)
    indices = product(*[map(str, range(low, high + 1)) for low, high in shape_of(array)])
    for index, element in zip(indices, array.elements):
        yield f"{name}[{','.join(index)}]", element


def slices(array: Array) -> Iterator[tuple[Expr, tuple[Flat, ...]]]:
    """The lists that have a short name: the whole array, and a matrix's rows and columns."""
    shape, members, whole = shape_of(array), array.elements, reference(stand_in(array))
    yield whole if shape == ((1, len(members)),) else call("array1d", whole), members
    if len(shape) == 2 and members:
        (top, bottom), (left, right) = shape
        width, every = right - left + 1, Expr("literal", (), "..")
        # A slice keeps its index set, and our lists count from 1.
        for row in range(bottom - top + 1) if left == 1 else ():
            yield apply("access", whole, number(top + row), every), members[row * width : (row + 1) * width]
        for column in range(width) if top == 1 else ():
            yield apply("access", whole, every, number(left + column)), members[column::width]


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
