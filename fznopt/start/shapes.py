"""Asks MiniZinc for the types, index sets and enums of a model's variables."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.toolchain.registered import run_driver

_TOLD = "fznopt-shapes "
_OUTPUT_ONLY = re.compile(r"(\w+)\s*(?:::\s*\w+\s*)*::\s*output_only\b")


class Shape(NamedTuple):
    type: str  # as --model-types-only names it
    is_set: bool
    is_optional: bool
    enum: str
    members: list[str]  # of the enum
    axes: list[dict[str, str]]  # each index as it is shown, and as a model can write it
    fields: dict[str, Shape]  # a tuple's are numbered

    @property
    def element(self) -> Shape:
        return self._replace(axes=[])


def quoted(name: str) -> str:
    return name if name.isdecimal() else f"'{name}'"


def _fields(type: Any) -> dict[str, Any]:
    fields = type.get("field_types", {})
    return fields if isinstance(fields, dict) else {str(n): each for n, each in enumerate(fields, 1)}


def _index_sets(path: str, type: Any) -> list[str]:
    count = type.get("dim", 0)
    return [f"index_set{f'_{n}of{count}' * (count > 1)}({path})" for n in range(1, count + 1)]


def _field_path(path: str, type: Any, field: str) -> str:
    """The elements of an array are all alike."""
    return f"{f'array1d({path})[1]' if 'dim' in type else path}.{quoted(field)}"


def _sets_in(path: str, type: Any) -> Iterator[str]:
    yield from _index_sets(path, type)
    yield from (
        quoted(each) for each in (*type.get("dims", ()), type.get("enum_type")) if each not in ("int", None)
    )
    for field, inner in _fields(type).items():
        yield from _sets_in(_field_path(path, type, field), inner)


def _shape(path: str, type: Any, shown: dict[str, list[str]]) -> Shape:
    axes = []
    for index_set, enum in zip(_index_sets(path, type), type.get("dims", ())):
        written = {
            each: f"to_enum({quoted(enum)},{n})" for n, each in enumerate(shown.get(quoted(enum), ()), 1)
        }
        axes.append({each: written.get(each, each) for each in shown[index_set]})
    fields = {
        name: _shape(_field_path(path, type, name), each, shown) for name, each in _fields(type).items()
    }
    enum = quoted(type["enum_type"]) if "enum_type" in type else ""
    return Shape(type["type"], "set" in type, "optional" in type, enum, shown.get(enum, []), axes, fields)


class Model:
    """`commands` are MiniZinc with each solver's library, of which the model may need one."""

    def __init__(self, commands: Iterable[Sequence[str]], words: Sequence[str]) -> None:
        self._words, errors = words, []
        for self._command in map(tuple, commands):
            done = run_driver("--model-types-only", *words, minizinc=self._command)
            if not done.returncode:
                self.types: dict[str, Any] = json.loads(done.stdout)["var_types"]["vars"]
                return
            errors.append(done.stderr.strip())
        raise FznoptError(errors[0])

    def output_only(self) -> set[str]:
        """These are worked out from a solution, and no constraint can name them."""
        models = [Path(each) for each in self._words if each.endswith(".mzn") and Path(each).is_file()]
        texts = [each.read_text("utf-8", "replace") for each in models]
        return {name for text in texts if "output_only" in text for name in _OUTPUT_ONLY.findall(text)}

    def shapes(self, names: Collection[str], scratch: str) -> dict[str, Shape]:
        """The probe comes first and aborts, so that nothing is compiled."""
        sets = list(
            dict.fromkeys(each for name in names for each in _sets_in(quoted(name), self.types[name]))
        )
        shown: dict[str, list[str]] = {}
        if sets:
            told = "".join(
                f' ++ "\\n{_TOLD}" ++ showJSON([show(i) | i in {each}] default [])' for each in sets
            )
            Path(scratch).write_text(f'bool: fznopt_probe = trace(""{told} ++ "\\n", abort(""));\n', "utf-8")
            errors = run_driver("-c", scratch, *self._words, minizinc=self._command).stderr
            lists = [json.loads(each) for each in re.findall(f"(?m)^{_TOLD}(.*)$", errors)]
            if not lists:
                raise FznoptError(errors.strip())
            shown = {name: [each.replace("'", "") for each in members] for name, members in zip(sets, lists)}
        return {name: _shape(quoted(name), self.types[name], shown) for name in names}
