"""A model's files as top-level items, and edited copies of them for MiniZinc to run."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from fznopt.mzn.includes import own_files
from fznopt.mzn.tree import Expr, names_in
from fznopt.system.text import whole_text
from fznopt.toolchain.models import Workshop
from fznopt.toolchain.registered import SAT_LIBRARY, Solver, library_folder


class Edit(NamedTuple):
    file: str
    start: int
    end: int
    text: str = ""


class Item:
    """`kind` is its rule of the grammar. `value` is what follows its `=`, or a solve item's objective."""

    def __init__(self, file: str, source: str, tree: Expr) -> None:
        self.file, self._source, self.tree, self.kind = file, source, tree, tree.op
        self.name = "" if tree.op in ("constraint", "solve", "output", "include") else tree.word
        self.tail = next((each for each in tree.args if each.op in ("value", "goal")), None)
        self.value = self.tail.args[0] if self.tail and self.tail.args else None
        self.type = tree.args[0] if tree.op == "declaration" else Expr("literal")

    def text_of(self, part: Expr | None) -> str:
        return self._source[part.start : part.end] if part else ""

    def line_of(self, place: int) -> int:
        return self._source.count("\n", 0, place) + 1

    @cached_property
    def line(self) -> int:
        return self.line_of(self.tree.start)

    @property
    def domain(self) -> Expr | None:
        """What follows `var` in a declaration, unless that is optional."""
        type = self.type.args[-1] if self.type.op == "array_type" else self.type
        is_plain = type.op == "qualified" and type.word == "var" and type.args[0].op != "qualified"
        return type.args[0] if is_plain else None

    @property
    def index_sets(self) -> tuple[Expr, ...]:
        return self.type.args[:-1] if (self.type.op, self.type.word) == ("array_type", "array") else ()

    def replacing(self, part: Expr, text: str) -> Edit:
        return Edit(self.file, part.start, part.end, text)

    def removal(self) -> Edit:
        return self.replacing(self.tree, "constraint true")

    def edited(self, part: Expr, edits: Iterable[Edit]) -> str:
        return _edited(self.text_of(part), edits, part.start)


def _edited(text: str, edits: Iterable[Edit], offset: int = 0) -> str:
    for _, start, end, new in sorted(edits, reverse=True):
        text = text[: start - offset] + new + text[end - offset :]
    return text


class ModelText:
    """The files that were given, and those beside them or under `-I` that they include."""

    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self.items: list[Item] = []
        self.sources: dict[str, str] = {}
        self._own_includes: list[Edit] = []
        pairs = list(zip(["", *shop.arguments], shop.arguments))
        folders = [word for flag, word in pairs if flag == "-I"]
        given = [word for flag, word in pairs if flag not in ("-I", "-D") and word.endswith(".mzn")]
        self._others = [word for word in shop.arguments if word not in given]
        own = library_folder(shop.solver) if shop.solver else SAT_LIBRARY
        for file in own_files(given, folders, (own, library_folder(Solver("", (), "", {})))):
            self.sources[file.path] = file.text
            self.items += [Item(file.path, file.text, each) for each in file.items]
            self._own_includes += [Edit(file.path, e.start, e.end, "constraint true") for e in file.includes]
        self._definitions: dict[str, list[Item]] = {}
        for item in self.items:
            self._definitions.setdefault(item.name, []).append(item)

    def of_kind(self, *kinds: str) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

    def declaration(self, name: str) -> Item | None:
        found = (item for item in self._definitions.get(name, ()) if item.kind in ("declaration", "enum"))
        return next(found, None)

    def with_aliases(self, type: Expr) -> set[str]:
        """Its words, and those of the types that it names, which brings in the word "type"."""
        words = self._closure(names_in(type), "type")
        return words | {
            item.kind for word in words for item in self._definitions.get(word, ()) if item.kind == "type"
        }

    def _closure(self, words: set[str], kind: str = "") -> set[str]:
        found = list(words)
        for word in found:
            for item in self._definitions.get(word, ()):
                found += names_in(item.tree).difference(found) if kind in ("", item.kind) else ()
        return set(found)

    def reached_from(self, words: set[str]) -> list[Item]:
        """The definitions of these names, and of the names in those."""
        return [item for word in self._closure(words) for item in self._definitions.get(word, ())]

    def is_variable(self, item: Item) -> bool:
        return not {"var", "any"}.isdisjoint(self.with_aliases(item.type))

    @cached_property
    def model_files(self) -> set[str]:
        """The others only give values, so another instance may come with other files in their place."""
        return {
            item.file
            for item in self.items
            if item.kind not in ("assignment", "include", "declaration", "enum")
            or (item.kind != "include" and not item.value)
            or self.is_variable(item)
        }

    @cached_property
    def model_declarations(self) -> list[Item]:
        """Of the names that every instance has, since the model's files declare or use them."""
        used = names_in(*(item.tree for item in self.items if item.file in self.model_files))
        return [item for item in self.of_kind("declaration", "enum") if item.name in used]

    def data(self) -> str:
        """All that `-D` and the .dzn and .json files say."""
        pairs = zip(["", *self._others], self._others)
        given = [(flag, word) for flag, word in pairs if flag != "-I" and word not in ("-I", "-D")]
        return "\n".join(word if flag == "-D" else whole_text(word) for flag, word in given)

    def copy(self, edits: Iterable[Edit], addition: str) -> list[str]:
        """MiniZinc's arguments for the model with these edits, which must not overlap, and with its data."""
        changes, folder = [*edits, *self._own_includes], Path(tempfile.mkdtemp(dir=self.shop.folder))
        texts = [
            _edited(text, (each for each in changes if each.file == file))
            for file, text in self.sources.items()
        ]
        paths = [folder / f"copy{number}.mzn" for number in range(len(texts) + 1)]
        for path, text in zip(paths, (*texts, addition)):
            path.write_text(text, encoding="utf-8")
        return [*map(str, paths), *self._others]
