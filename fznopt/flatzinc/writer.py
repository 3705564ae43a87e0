"""Writes a flat model as FlatZinc text, in the forms that both Gecode and Chuffed read."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from fznopt.errors import FznoptError
from fznopt.files import FilePath, atomic_output, split_compression
from fznopt.flatzinc.header import LIBRARY_COMMENT
from fznopt.flatzinc.holes import false_variable, hole_constraints, hull, is_too_wide_to_list, size
from fznopt.flatzinc.literals import ListedBounds, ranges
from fznopt.flatzinc.model import Array, Call, Constraint, Expr, FloatSet, IntSet, Model, Text, Variable

MAX_LISTED_VALUES = 10_000_000
_SLICE = 10_000

# Gecode ends a string at the first quote, escaped or not.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': "\\x22", "\n": "\\n", "\r": "\\x0d", "\t": "\\t", "\0": "\\x00"})


def write(model: Model, path: FilePath) -> None:
    """Write a file atomically: JSON if it ends in .json, packed if in .gz or .xz. "-" is standard output."""
    if split_compression(path)[0].endswith(".json"):
        from fznopt.flatzinc.json_writer import json_lines

        lines = json_lines(model)
    else:
        lines = _lines(model)
    with atomic_output(path) as stream:
        while batch := "".join(islice(lines, 2000)):
            stream.write(batch)


def to_text(model: Model) -> str:
    return "".join(_lines(model))


def _int_set(values: IntSet) -> str:
    bounds = values.bounds
    if len(bounds) <= 2:
        return f"{bounds[0]}..{bounds[1]}" if bounds else "1..0"
    if type(bounds) is not ListedBounds and size(values) > MAX_LISTED_VALUES:
        raise FznoptError(
            f"a set with holes in {bounds[0]}..{bounds[-1]} has more than {MAX_LISTED_VALUES} values, "
            "which FlatZinc text would have to list; write a .json file instead"
        )
    return "{" + ",".join([",".join(map(str, range(low, high + 1))) for low, high in ranges(values)]) + "}"


def _float_set(values: FloatSet) -> str:
    if len(values.bounds) > 2 and values.bounds[::2] == values.bounds[1::2]:
        return "{" + ",".join(map(repr, values.bounds[::2])) + "}"
    return " union ".join(f"{low!r}..{high!r}" for low, high in ranges(values)) or "1.0..0.0"


def _listed(values: tuple[Expr, ...]) -> str:
    # Nearly all of the writer's time goes here, so the common kinds avoid a call.
    words = []
    for value in values:
        if type(value) is Variable:
            words.append(value.name)
        elif type(value) is int:
            words.append(f"{value}")
        elif type(value) is tuple:
            words.append(f"[{_listed(value)}]")
        else:
            words.append(_SPELLERS[type(value)](value))
    return ",".join(words)


_SPELLERS: dict[type, Callable[[Any], str]] = {
    Array: repr,
    float: repr,
    str: str,
    bool: ("false", "true").__getitem__,
    IntSet: _int_set,
    FloatSet: _float_set,
    Text: lambda text: f'"{text.value.translate(_ESCAPES)}"',
    Call: lambda call: f"{call.name}({_listed(call.args)})",
}


def spell(value: Expr) -> str:
    """One expression as FlatZinc text."""
    return _listed((value,))


def _annotated(annotations: tuple[Expr, ...]) -> str:
    return "".join([" :: " + (a if type(a) is str else spell(a)) for a in annotations])


def _type(base: str, domain: IntSet | FloatSet | None) -> str:
    values = spell(domain) if domain is not None else "int" if base == "set" else base
    return f"set of {values}" if base == "set" else values


def _array(array: Array) -> str:
    annotations = _annotated(array.annotations) if array.annotations else ""
    if array.shape is not None:
        annotations += f" :: output_array([{','.join(f'{low}..{high}' for low, high in array.shape)}])"
    member = "var " * array.is_var + _type(array.type, array.domain)
    members = array.elements
    # In slices, because the words of a long array take twenty times the memory of its text.
    listed = ",".join([_listed(members[start : start + _SLICE]) for start in range(0, len(members), _SLICE)])
    return f"array [1..{len(members)}] of {member}: {array.name}{annotations} = [{listed}];\n"


def _variables(variables: list[Variable], holes: list[Constraint], false: Variable | None) -> Iterator[str]:
    # Keyed by identity, which is cheap: the reader shares equal domains and annotations.
    types: dict[int, str] = {}
    marks: dict[int, str] = {}
    for variable in variables:
        domain = variable.domain
        if domain is None or variable.type == "set":
            declared = "bool" if variable.type == "bool" else _type(variable.type, domain)
        elif id(domain) in types:
            declared = types[id(domain)]
        elif false and type(domain) is IntSet and is_too_wide_to_list(domain):
            declared = spell(hull(domain))
            holes += hole_constraints(variable, domain, false)
        else:
            declared = types[id(domain)] = spell(domain)
        annotations = marks.get(id(variable.annotations))
        if annotations is None:
            annotations = marks[id(variable.annotations)] = _annotated(variable.annotations)
        if variable.value is None:
            yield f"var {declared}: {variable.name}{annotations};\n"
        else:
            yield f"var {declared}: {variable.name}{annotations} = {spell(variable.value)};\n"


def _constraints(constraints: list[Constraint], false: Variable | None = None) -> Iterator[str]:
    for constraint in constraints:
        name, args = constraint.name, constraint.args
        if false and name == "set_in" and is_too_wide_to_list(args[1]):
            member, values = args
            yield from _constraints(
                [Constraint(name, (member, hull(values))), *hole_constraints(member, values, false)]
            )
            continue
        annotations = _annotated(constraint.annotations) if constraint.annotations else ""
        if constraint.defines is not None:
            annotations = f"{annotations} :: defines_var({constraint.defines.name})"
        yield f"constraint {name}({_listed(args)}){annotations};\n"


def _lines(model: Model) -> Iterator[str]:
    if model.library:
        yield f"{LIBRARY_COMMENT}{model.library}\n"
    for name, parameters in model.predicates.items():
        yield f"predicate {name}({parameters});\n"
    yield from (_array(array) for array in model.arrays if not array.is_var)
    holes: list[Constraint] = []
    false = false_variable(model)
    yield from _variables([*model.variables, false] if false else model.variables, holes, false)
    yield from (_array(array) for array in model.arrays if array.is_var)
    yield from _constraints(holes)
    yield from _constraints(model.constraints, false)
    goal, objective, annotations = model.solve
    yield f"solve{_annotated(annotations)} {goal}{'' if goal == 'satisfy' else ' ' + spell(objective)};\n"
