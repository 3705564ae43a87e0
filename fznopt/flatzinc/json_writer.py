"""Writes a flat model as JSON FlatZinc, one entry a line."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

from fznopt.flatzinc.json_reader import FLAGS, VERSION
from fznopt.flatzinc.literals import ranges
from fznopt.flatzinc.model import Array, Call, Constraint, Expr, FloatSet, IntSet, Model, Text, Variable


def _as_json(value: Expr) -> Any:
    if isinstance(value, (Variable, Array)):
        return value.name
    if isinstance(value, (IntSet, FloatSet)):
        return {"set": list(ranges(value))}
    if isinstance(value, Text):
        return {"string": value.value}
    return {"id": value.name, "args": value.args}


_encode = json.JSONEncoder(default=_as_json, check_circular=False).encode


def _declaration(item: Variable | Array, record: dict[str, Any], extra: tuple[Expr, ...] = ()) -> str:
    record.update((key, True) for key, mark in FLAGS.items() if mark in item.annotations)
    implied = (*FLAGS.values(), "output_var")
    if annotations := [a for a in item.annotations + extra if a not in implied]:
        record["ann"] = annotations
    return f"{_encode(item.name)}: {_encode(record)}"


def _variable(variable: Variable) -> str:
    record: dict[str, Any] = {"type": "set of int" if variable.type == "set" else variable.type}
    if variable.domain is not None:
        record["domain"] = list(ranges(variable.domain))
    if variable.value is not None:
        record["rhs"] = variable.value
    return _declaration(variable, record)


def _array(array: Array) -> str:
    if array.shape is None or array.shape == ((1, len(array.elements)),):
        return _declaration(array, {"a": array.elements})
    # The format has no field for index sets, so the annotation carries them.
    index_sets = tuple(IntSet((low, high) if low <= high else ()) for low, high in array.shape)
    return _declaration(array, {"a": array.elements}, (Call("output_array", (index_sets,)),))


def _constraint(constraint: Constraint) -> str:
    record: dict[str, Any] = {"id": constraint.name, "args": constraint.args}
    if constraint.annotations:
        record["ann"] = constraint.annotations
    if constraint.defines is not None:
        record["defines"] = constraint.defines
    return _encode(record)


def _section(key: str, brackets: str, entries: Iterable[str]) -> Iterator[str]:
    yield f'  "{key}": {brackets[0]}'
    separator = "\n"
    for entry in entries:
        yield f"{separator}    {entry}"
        separator = ",\n"
    yield f"\n  {brackets[1]},\n"


def json_lines(model: Model) -> Iterator[str]:
    yield "{\n"
    yield from _section("variables", "{}", map(_variable, model.variables))
    yield from _section("arrays", "{}", map(_array, sorted(model.arrays, key=lambda array: array.is_var)))
    yield from _section("constraints", "[]", map(_constraint, model.constraints))
    output = [variable.name for variable in model.variables if "output_var" in variable.annotations]
    output += [array.name for array in model.arrays if array.shape is not None]
    goal, objective, annotations = model.solve
    solve: dict[str, Any] = {"method": goal}
    if goal != "satisfy":
        solve["objective"] = objective
    if annotations:
        solve["ann"] = annotations
    yield f'  "output": {_encode(output)},\n  "solve": {_encode(solve)},\n  "version": "{VERSION}"\n}}\n'
