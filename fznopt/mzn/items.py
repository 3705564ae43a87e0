"""A model's files as top-level items, and edited copies of them for MiniZinc to run."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from fznopt.mzn.includes import own_files
from fznopt.mzn.tokens import Token, Tokens, all_words, split, tokens_of, words_of
from fznopt.system.text import whole_text
from fznopt.toolchain.models import Workshop
from fznopt.toolchain.registered import SAT_LIBRARY, Solver, library_folder

_KEYWORDS = ("constraint", "solve", "output", "include", "enum", "type")
_GOALS = ("minimize", "maximize", "satisfy")
_CALLABLES = ("predicate", "function", "test", "annotation")


class Edit(NamedTuple):
    file: str
    start: int
    end: int
    text: str = ""


class Item:
    """`kind` is its keyword, or "callable", "declaration" or "assignment".

    `value` is what follows its `=`, or the objective of a solve item.
    """

    def __init__(self, file: str, source: str, tokens: Tokens, end: int) -> None:
        self.file = file
        self.tokens = tokens
        self._source = source
        self._end = end  # with the semicolon
        words = words_of(tokens)
        head = words[: words.index("=")] if "=" in words else words
        self.value = self.goal[1:] if words[0] == "solve" else tokens[len(head) + 1 :]
        after_type = head.index(":") + 1 if ":" in head[:-1] else 0
        self.type = tokens[: max(0, after_type - 1)]
        if words[0] in _KEYWORDS:
            self.kind, self.name = words[0], "".join(head[1:2]) if words[0] in ("enum", "type") else ""
        elif words[0] in _CALLABLES or head[after_type + 1 : after_type + 2] == ["("]:
            self.kind, self.name = "callable", "".join(head[after_type or 1 :][:1])
        else:
            self.kind, self.name = "declaration" if after_type else "assignment", words[after_type]

    def text_of(self, tokens: Tokens) -> str:
        return self._source[tokens[0].start : tokens[-1].end] if tokens else ""

    @cached_property
    def line(self) -> int:
        return self._source.count("\n", 0, self.tokens[0].start) + 1

    @property
    def lines(self) -> range:
        return range(self.line, self.line + self.text_of(self.tokens).count("\n") + 1)

    @property
    def domain(self) -> Tokens:
        """What follows `var` in a declaration."""
        return split(self.type, ("var", "opt"))[-1] if "var" in words_of(self.type) else ()

    @property
    def goal(self) -> Tokens:
        """Of a solve item, from `minimize`, `maximize` or `satisfy` on."""
        return self.tokens[len(split(self.tokens, _GOALS)[0]) :]

    @property
    def index_sets(self) -> list[Tokens]:
        return split(self.type[1].inner, (",",)) if words_of(self.type[:2]) == ["array", "["] else []

    def replacing(self, tokens: Tokens, text: str) -> Edit:
        return Edit(self.file, tokens[0].start, tokens[-1].end, text)

    def removal(self) -> Edit:
        return Edit(self.file, self.tokens[0].start, self._end)


def _items(file: str, source: str) -> Iterator[Item]:
    held: list[Token] = []
    for token in (*tokens_of(source), Token(";", len(source), len(source))):
        if token.word != ";":
            held.append(token)
        elif held:
            yield Item(file, source, held, token.end)
            held = []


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
            self.items += _items(file.path, file.text)
            self._own_includes += [Edit(file.path, e.start, e.end, "constraint true") for e in file.includes]
        self._definitions: dict[str, list[Item]] = {}
        for item in self.items:
            self._definitions.setdefault(item.name, []).append(item)

    def of_kind(self, *kinds: str) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

    def declaration(self, name: str) -> Item | None:
        found = (item for item in self._definitions.get(name, ()) if item.kind in ("declaration", "enum"))
        return next(found, None)

    def with_aliases(self, type: Tokens) -> set[str]:
        """Its words, and those of the types that it names."""
        words = list(all_words(type))
        for word in words:
            for alias in (item for item in self._definitions.get(word, ()) if item.kind == "type"):
                words += set(all_words(alias.tokens)).difference(words)
        return set(words)

    def is_variable(self, item: Item) -> bool:
        return item.kind == "declaration" and not {"var", "any"}.isdisjoint(self.with_aliases(item.type))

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
        used = {
            word for item in self.items if item.file in self.model_files for word in all_words(item.tokens)
        }
        return [item for item in self.of_kind("declaration", "enum") if item.name in used]

    def data(self) -> str:
        """All that `-D` and the .dzn and .json files say."""
        pairs = zip(["", *self._others], self._others)
        given = [(flag, word) for flag, word in pairs if flag != "-I" and word not in ("-I", "-D")]
        return "\n".join(word if flag == "-D" else whole_text(word) for flag, word in given)

    def reached_from(self, tokens: Tokens) -> list[Item]:
        """The definitions of the names here, and of the names in those."""
        names = dict.fromkeys(all_words(tokens))
        waiting, found = list(names), []
        for name in waiting:
            for item in self._definitions.get(name, ()):
                found.append(item)
                new = dict.fromkeys(word for word in all_words(item.tokens) if word not in names)
                waiting += new
                names |= new
        return found

    def copy(self, edits: Iterable[Edit], addition: str) -> list[str]:
        """MiniZinc's arguments for the model with these edits, which must not overlap, and with its data."""
        texts, folder = dict(self.sources), Path(tempfile.mkdtemp(dir=self.shop.folder))
        for file, start, end, text in sorted([*edits, *self._own_includes], reverse=True):
            texts[file] = texts[file][:start] + text + texts[file][end:]
        paths = [folder / f"copy{number}.mzn" for number in range(len(texts) + 1)]
        for path, text in zip(paths, (*texts.values(), addition)):
            path.write_text(text, encoding="utf-8")
        return [*map(str, paths), *self._others]
