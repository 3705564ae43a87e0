"""Matches a solution's values to the model's variables, one by one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product

from fznopt.start.given import Given, Start
from fznopt.start.shapes import Model, Shape, quoted
from fznopt.start.solution_file import Node, SolutionFile

_Cells = Iterator[tuple[tuple[str, ...], Node]]  # with their indices, as they are shown
_LARGEST_SET = 1_000_000
_WANTED = {"int": "a whole number", "float": "a number", "bool": "true or false"}


class _Matcher:
    def __init__(self, file: SolutionFile) -> None:
        self._error = file.error
        self._places: dict[str, dict[str, int]] = {}  # of each enum's members

    def _index(self, label: Node, axis: dict[str, str], name: str) -> str:
        if label.spelling not in axis:
            raise self._error(label, f"{name} has no index {label.spelling}")
        return label.spelling

    def _indices(
        self, node: Node, count: int, labels: Sequence[Node], axis: dict[str, str], name: str
    ) -> list[str]:
        """With a label each, some may be left out. One label says where they start."""
        indices = [self._index(each, axis, name) for each in labels]
        if labels and len(labels) == count:
            return indices
        if count != len(axis) or indices != [*axis][: len(indices)]:
            ends = f" ({next(iter(axis))} to {[*axis][-1]})" if axis else ""
            raise self._error(
                node, f"{name} has the wrong shape: {count} values here, {len(axis)} in the model{ends}"
            )
        return [*axis]

    def _in_list(self, node: Node, axes: Sequence[dict[str, str]], name: str) -> _Cells:
        labels = [each.parts[0] for each in node.parts if each.kind == "pair"]
        members = [each.parts[1] if each.kind == "pair" else each for each in node.parts]
        tuples = [each for each in labels if each.kind == "parens" and len(each.parts) == len(axes)]
        if tuples and len(tuples) == len(members):
            for label, member in zip(labels, members):
                yield tuple(self._index(*pair, name) for pair in zip(label.parts, axes)), member
        elif members or all(axes):
            for index, member in zip(self._indices(node, len(members), labels, axes[0], name), members):
                yield from (((index, *rest), cell) for rest, cell in self._cells(member, axes[1:], name))

    def _in_matrix(self, node: Node, down: dict[str, str], across: dict[str, str], name: str) -> _Cells:
        rows = list(node.parts)
        heads = rows.pop(0).parts if rows and rows[0].parts[-1].kind == "label" else ()
        labels = [row.parts[0].parts[0] for row in rows if row.parts[0].kind == "label"]
        for index, row in zip(
            self._indices(node, len(rows), labels, down, name) if rows or across else (), rows
        ):
            cells = [each for each in row.parts if each.kind != "label"]
            columns = self._indices(row, len(cells), [each.parts[0] for each in heads], across, name)
            yield from (((index, column), cell) for column, cell in zip(columns, cells))

    def _in_call(self, node: Node, axes: Sequence[dict[str, str]], name: str) -> _Cells:
        *index_sets, cells = node.parts[1:]
        for given, axis in zip(index_sets, axes):
            ends = [*axis][:1] + [*axis][-1:]
            if given.kind == "range" and axis and [each.spelling for each in given.parts] != ends:
                raise self._error(given, f"{name} has the wrong shape: the model has {'..'.join(ends)} here")
        size = math.prod(map(len, axes))
        if cells.kind != "list" or len(cells.parts) != size:
            raise self._error(cells, f"{name} has the wrong shape: the model has {size} values")
        return zip(product(*axes), cells.parts)

    def _cells(self, node: Node, axes: Sequence[dict[str, str]], name: str) -> _Cells:
        if not axes:
            return iter([((), node)])
        if node.kind == "list":
            return self._in_list(node, axes, name)
        if node.kind == "matrix" and len(axes) == 2:
            return self._in_matrix(node, axes[0], axes[1], name)
        if (
            node.kind == "call"
            and node.parts[0].word == f"array{len(axes)}d"
            and len(node.parts) == len(axes) + 2
        ):
            return self._in_call(node, axes, name)
        if node.word in ("_", "null"):
            return iter(())
        raise self._error(
            node, f"{name} has the wrong shape: the model has a {len(axes)}-dimensional array here"
        )

    def _scalar(self, node: Node, shape: Shape, name: str) -> float:
        """A member of an enum is its place."""
        if shape.enum and node.kind != "number":
            if shape.enum not in self._places:
                self._places[shape.enum] = {each: n for n, each in enumerate(shape.members, 1)}
            if node.spelling not in self._places[shape.enum]:
                raise self._error(
                    node, f"{name}: {shape.enum[1:-1]} has no member {node.spelling or 'like this'}"
                )
            return self._places[shape.enum][node.spelling]
        if shape.type == "bool" and node.word in ("true", "false"):
            return node.word == "true"
        if node.kind == "number" and shape.type == "float" and math.isfinite(float(node.word)):
            return float(node.word)
        whole = node.word.removesuffix(".0")  # as a table of floats writes it
        if node.kind == "number" and shape.type == "int" and whole.lstrip("-+").isdecimal():
            low, high = (1, len(shape.members)) if shape.enum else (1 - 2**63, 2**63 - 1)
            if len(whole) < 99 and low <= int(whole) <= high:
                return int(whole)
        raise self._error(
            node, f"{name} needs {f'a member of {shape.enum[1:-1]}' if shape.enum else _WANTED[shape.type]}"
        )

    def _set(self, node: Node, shape: Shape, name: str) -> Iterator[int]:
        inner = node.parts[0].parts if node.kind == "braces" and len(node.parts) == 1 else ()
        if inner and inner[0].word == "set":
            node = inner[1]
        if node.kind == "union":
            yield from (member for each in node.parts for member in self._set(each, shape, name))
        elif node.kind not in ("braces", "list", "range"):
            raise self._error(node, f"{name} needs a set")
        for member in node.parts if node.kind in ("braces", "list") else [node] * (node.kind == "range"):
            ends = member.parts if member.kind in ("range", "list") and member.parts else (member,)
            low, high = (int(self._scalar(each, shape, name)) for each in (ends[0], ends[-1]))
            if high - low > _LARGEST_SET:
                raise self._error(member, f"{name} has more than {_LARGEST_SET:,} members")
            yield from range(low, high + 1)

    def _fields(self, node: Node, shape: Shape, name: str) -> Iterator[tuple[str, Node]]:
        if shape.type == "tuple" and node.kind in ("parens", "list") and len(node.parts) == len(shape.fields):
            yield from zip(shape.fields, node.parts)
        elif (
            shape.type == "record"
            and node.kind in ("parens", "braces")
            and all(p.kind == "pair" for p in node.parts)
        ):
            for field, value in (each.parts for each in node.parts):
                if field.word not in shape.fields:
                    raise self._error(field, f"{name} has no field {field.word}")
                yield field.word, value
        else:
            raise self._error(node, f"{name} needs a {shape.type} with the fields {', '.join(shape.fields)}")

    def values(self, node: Node, shape: Shape, name: str, written: str) -> Iterator[Given]:
        """`_` leaves a value open, and so does JSON's null unless the variable is optional."""
        is_absent = node.kind == "name" and node.word in ("null", "<>")
        if shape.axes:
            for indices, cell in self._cells(node, shape.axes, name):
                access = ",".join(axis[index] for axis, index in zip(shape.axes, indices))
                yield from self.values(
                    cell, shape.element, f"{name}[{','.join(indices)}]", f"{written}[{access}]"
                )
        elif is_absent and shape.is_optional:
            yield Given(name, written, shape, None)
        elif (node.kind == "name" and node.word in ("_", "null")) or shape.type in ("string", "ann"):
            return
        elif shape.fields:
            for field, value in self._fields(node, shape, name):
                yield from self.values(
                    value, shape.fields[field], f"{name}.{field}", f"{written}.{quoted(field)}"
                )
        else:
            given = (
                frozenset(self._set(node, shape, name)) if shape.is_set else self._scalar(node, shape, name)
            )
            yield Given(name, written, shape, given)


def start_from(file: SolutionFile, model: Model, scratch: str, stays_close: bool) -> Start:
    for name, (node, _) in file.values.items():
        if name not in model.types:
            raise file.error(node, f"the model has no variable {name}")
    derived, matcher = model.output_only(), _Matcher(file)
    shapes = model.shapes([name for name in file.values if name not in derived], scratch)
    values = (
        matcher.values(file.values[name][1], shape, name, quoted(name)) for name, shape in shapes.items()
    )
    return Start(file.path, [each for some in values for each in some], stays_close)
