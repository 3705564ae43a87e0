"""Where in the model each variable and constraint comes from, by MiniZinc's path annotations."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.explain.names import OBJECTIVE
from fznopt.flatzinc.model import Call, Constraint, Expr, Model, Text, Variable
from fznopt.system.text import whole_text

# A file, the first line and column, the last ones, and what stands there.
_FRAME = re.compile(r"(.*?)\|(\d{1,9})\|(\d{1,9})\|(\d{1,9})\|(\d{1,9})\|(.*)", re.DOTALL)
_LIBRARY = re.compile(r"/(?:share/minizinc|mznlib|std|fznopt-\w+/library)/")
_LANGUAGE = re.compile(r"/(?:stdlib\w*|builtins|redefinitions[\w.-]*)\.mzn$")
_OPERATOR = re.compile(r"'.*'|if_then_else\w*")  # a library may spell these out too, but they are no globals
_LONGEST_SEARCHED = 500  # characters of a line


class Place(NamedTuple):
    file: str
    line: int
    decomposed: str = ""  # the global constraint there, if a library has spelt it out


class Frame(NamedTuple):
    file: str
    line: int
    column: int
    last_line: int
    last_column: int
    what: str  # such as "id|load", "ca|forall" or "i=3"


def _frame(text: str) -> Frame | None:
    match = _FRAME.fullmatch(text)
    return match and Frame(match[1], int(match[2]), int(match[3]), int(match[4]), int(match[5]), match[6])


def _take_path(item: Variable | Constraint) -> str:
    """Removes the annotations, so that the passes see the file that they would otherwise get."""
    paths = [note for note in item.annotations if type(note) is Call and note.name == "mzn_path"]
    if not paths:
        return ""
    item.annotations = tuple(note for note in item.annotations if note not in paths)
    return max(
        (note.args[0].value for note in paths if note.args and type(note.args[0]) is Text),
        key=len,
        default="",
    )


def variable_paths(model: Model) -> dict[Variable, str]:
    return {variable: path for variable in model.variables if (path := _take_path(variable))}


class SourceMap:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.paths = variable_paths(model)
        self._constraint_paths = [_take_path(constraint) for constraint in model.constraints]
        self.is_empty = not self.paths and not any(self._constraint_paths)
        self._is_library = cache(self._in_library)
        self._frame, self.of_constraint = cache(_frame), cache(self._of_constraint)
        self.lines_of = cache(_source_lines)

    def _in_library(self, file: str) -> bool:
        library = self._model.library
        return not file or bool(
            _LIBRARY.search(file.replace("\\", "/")) or (library and file.startswith(library))
        )

    def frames(self, path: str) -> list[Frame]:
        return list(filter(None, map(self._frame, path.split(";")[:-1])))

    def _is_own(self, frame: Frame) -> bool:
        return bool(frame.line) and not self._is_library(frame.file)

    def own_frames(self, path: str) -> list[Frame]:
        return list(filter(self._is_own, self.frames(path)))

    def _place(self, path: str) -> Place | None:
        """The innermost place that the modeller wrote."""
        frames = self.frames(path)
        if not (last := next(filter(self._is_own, reversed(frames)), None)):
            return None
        below = [frame.file.replace("\\", "/") for frame in frames[frames.index(last) :]]
        # Its own file only checks a global's arguments. The decomposition is in the fzn_ one.
        is_decomposed = any("/fzn_" in file and not _LANGUAGE.search(file) for file in below)
        called = last.what.removeprefix("ca|").rpartition("@")[2] if last.what.startswith("ca|") else ""
        return Place(
            last.file, last.line, called if is_decomposed and not _OPERATOR.fullmatch(called) else ""
        )

    def of_variable(self, variable: Expr) -> Place | None:
        return self._place(self.paths.get(variable, "")) if type(variable) is Variable else None

    def declaration_of(self, variable: Variable, name: str) -> Place | None:
        """A variable that MiniZinc has merged with a term has that term's path, so `name` is looked up."""
        own = self.own_frames(self.paths.get(variable, ""))
        if name == OBJECTIVE:
            return self.of_solve
        if own and own[0].what.startswith("id|"):
            return Place(own[0].file, own[0].line)
        return self._declarations.get(re.split(r"[\[@.]", name)[0])

    def _of_constraint(self, position: int) -> Place | None:
        """MiniZinc gives no path to a constraint that it has rewritten, so its variables' may have to do."""
        if not 0 <= position < len(self._constraint_paths):
            return None
        if place := self._place(self._constraint_paths[position]):
            return place
        constraint = self._model.constraints[position]
        members = [constraint.defines]
        for arg in reversed(constraint.args):
            members += getattr(arg, "elements", arg if type(arg) is tuple else (arg,))
        introduced = (m for m in members if type(m) is Variable and "var_is_introduced" in m.annotations)
        return next(filter(None, map(self.of_variable, introduced)), None)

    def files(self) -> list[str]:
        """The modeller's files that something comes from."""
        firsts = dict.fromkeys(
            path.partition("|")[0] for path in (*self.paths.values(), *self._constraint_paths)
        )
        return [file for file in firsts if not self._is_library(file)]

    def _code(self) -> Iterator[tuple[Place, str]]:
        for file in self.files():
            for number, line in enumerate(self.lines_of(file), 1):
                yield Place(file, number), line[:_LONGEST_SEARCHED].partition("%")[0]

    @cached_property
    def _declarations(self) -> dict[str, Place]:
        found: dict[str, Place] = {}
        for place, line in self._code():
            for declaration in re.findall(r"\bvar\b[^;]*", line):
                for name in re.findall(r"(?<!:): *('[^']*'|\w+)", declaration):
                    found.setdefault(name, place)
        return found

    @cached_property
    def of_solve(self) -> Place | None:
        places = (place for place, line in self._code() if re.match(r"\s*solve\b", line))
        return next(places, None) or self.of_variable(self._model.solve.objective)

    def text_at(self, frame: Frame) -> str:
        lines = self.lines_of(frame.file)[frame.line - 1 : frame.last_line]
        if lines:
            lines[-1] = lines[-1][: frame.last_column]
            lines[0] = lines[0][frame.column - 1 :]
        return "\n".join(lines)


def _source_lines(file: str) -> list[str]:
    """Only a model is read, whatever a path annotation names."""
    try:
        is_model = file.lower().endswith(".mzn") and os.path.isfile(file)
        return whole_text(file).removesuffix("\n").split("\n") if is_model else []
    except (FznoptError, ValueError):
        return []
