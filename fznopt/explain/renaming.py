"""Gives a flat model the modeller's names back, from the .ozn file and the path annotations."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from math import prod

from fznopt.explain.names import is_compilers, modellers_names
from fznopt.explain.places import SourceMap, variable_paths
from fznopt.flatzinc.model import Array, Model, Variable

_NAME = r"\w+|'[^'\n]*'"
_DECLARATION = re.compile(rf"^(?!output|function|annotation)[^=\n]*?: *({_NAME}) *= *(.*);$", re.MULTILINE)
_RESHAPED = re.compile(r"array\dd\(((?:-?\d{1,18}\.\.-?\d{1,18}, ?)+)(.*)\)")
_OPTIONAL = re.compile(r"reverse_map_var_opt\((\w+), ?(\w+)\)")
_DEEPEST = 20

Shape = tuple[tuple[int, int], ...]


class _Namer:
    """Follows each of the modeller's declarations in the .ozn down to the file's own names."""

    def __init__(self, model: Model, ozn: str) -> None:
        self._values: dict[str, str] = dict(_DECLARATION.findall(ozn))
        self._arrays = {array.name: array for array in model.arrays if array.shape is not None}
        self._variables = {variable.name: variable for variable in model.variables}

    def run(self) -> None:
        for name, value in list(self._values.items()):
            if not is_compilers(name):
                self._follow(name, value, None, _DEEPEST)

    def _follow(self, label: str, value: str, shape: Shape | None, depth: int) -> None:
        if not depth:
            return
        if reshaped := _RESHAPED.fullmatch(value):
            ranges = re.findall(r"(-?\d+)\.\.(-?\d+)", reshaped[1])
            self._follow(label, reshaped[2], tuple((int(a), int(b)) for a, b in ranges), depth - 1)
        elif optional := _OPTIONAL.fullmatch(value):
            self._follow(f"occurs({label})", optional[1], None, depth - 1)
            self._follow(f"deopt({label})", optional[2], None, depth - 1)
        elif re.fullmatch(r"\[[^][()]*\]", value):
            members = value[1:-1].split(",")
            for name, member in zip(_cell_names(label, shape, len(members)), members):
                self._follow(name, member.strip(), None, depth - 1)
        elif re.fullmatch(r"\([^][()]*\)", value):
            for number, member in enumerate(value[1:-1].split(","), 1):
                field, _, member = member.rpartition(":")
                self._follow(f"{label}.{field.strip() or number}", member.strip(), None, depth - 1)
        elif is_compilers(value):
            self._give(label, value, shape, depth)

    def _give(self, label: str, name: str, shape: Shape | None, depth: int) -> None:
        if name in self._values:
            self._follow(label, self._values[name], shape, depth - 1)
        elif variable := self._variables.pop(name, None):
            variable.name = label
        elif (array := self._arrays.pop(name, None)) and _fits(shape, len(array.elements)):
            array.name, array.shape = label, shape or array.shape


def _fits(shape: Shape | None, count: int) -> bool:
    return shape is None or prod(max(0, high - low + 1) for low, high in shape) == count


def _cell_names(label: str, shape: Shape | None, count: int) -> list[str]:
    if not _fits(shape, count):
        return []
    indices = product(*[map(str, range(low, high + 1)) for low, high in shape or ((1, count),)])
    return [f"{label}[{','.join(index)}]" for index in indices]


def apply_ozn(model: Model, ozn: str) -> None:
    _Namer(model, ozn).run()


def belongs_to(model: Model, ozn: str) -> bool:
    """Whether the .ozn expects exactly the compiler's names that the file prints."""
    printed: list[Array | Variable] = [array for array in model.arrays if array.shape is not None]
    printed += [variable for variable in model.variables if "output_var" in variable.annotations]
    expected = re.findall(r"^(?!output|function)[^=\n]*: *(X_INTRODUCED_\d+_);$", ozn, re.MULTILINE)
    return {item.name for item in printed if is_compilers(item.name)} == set(expected)


def unnamed_declarations(model: Model, sources: SourceMap) -> list[str]:
    """The model's top-level names that variables without a name come from."""
    named = modellers_names(model)
    firsts = {
        path.partition(";")[0] + ";" for variable, path in sources.paths.items() if variable not in named
    }
    frames = [frame for first in firsts for frame in sources.own_frames(first)]
    return sorted({f.what[3:] for f in frames if f.what.startswith("id|") and not is_compilers(f.what[3:])})


def adopt_names(model: Model, sources: SourceMap, twin: Model) -> None:
    """`twin` is the same instance, compiled with more output. Equal paths are the same variable."""
    paths, names = variable_paths(twin), modellers_names(twin)
    counts = Counter([*paths.values(), *sources.paths.values()])
    by_path = {path: names[variable] for variable, path in paths.items() if variable in names}
    named = modellers_names(model)
    taken = set(named.values())
    for variable, path in sources.paths.items():
        if variable not in named and counts[path] == 2 and path in by_path and by_path[path] not in taken:
            variable.name = by_path[path]


def name_the_rest(model: Model, sources: SourceMap) -> None:
    """A decision of a `let`, or of an array whose shape is unknown, gets its name and a number."""
    named = modellers_names(model)
    counts: Counter[str] = Counter()
    for variable, path in sources.paths.items():
        if variable in named or "is_defined_var" in variable.annotations:
            continue
        frames = sources.frames(path)
        while frames and not frames[-1].line:
            frames.pop()
        if not frames or frames[-1:] != sources.own_frames(path)[-1:]:
            continue
        last = frames[-1]
        declared = re.search(rf"(?<!:): *({_NAME})", sources.text_at(last)) if last.what == "vd" else None
        name = declared[1] if declared else last.what[3:] if last.what.startswith("id|") else ""
        if name and not is_compilers(name):
            counts[name] += 1
            variable.name = f"{name}@{counts[name]}"


@contextmanager
def plain_names(model: Model) -> Iterator[None]:
    """Meanwhile the model can be written as FlatZinc again."""
    items: list[Variable | Array] = [*model.variables, *model.arrays]
    names = [item.name for item in items]
    for number, item in enumerate(items):
        item.name = f"X_INTRODUCED_{number}_"
    try:
        yield
    finally:
        for item, name in zip(items, names):
            item.name = name
