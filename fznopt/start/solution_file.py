"""Reads the last solution of an earlier run's output, into trees that know their places."""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.flatzinc.misreadings import MAX_NESTING, TOO_DEEP, error_at
from fznopt.system.grammars import parser_for
from fznopt.system.text import whole_text

_SEPARATOR = re.compile(r"(?m)^[ \t]*-{10}[ \t]*$")
_STATUS = re.compile(r"(?m)^[ \t]*={5}\w*={5}[ \t]*$")


class Node(NamedTuple):
    """`kind` is a rule of the grammar. A name, a number and a string have a word, without its quotes."""

    kind: str
    word: str
    parts: tuple[Node, ...]
    offset: int

    @property
    def spelling(self) -> str:
        """As MiniZinc shows an index or a member of an enum."""
        fields = {key.word: each.spelling for key, each in (p.parts for p in self.parts if p.kind == "pair")}
        if fields.keys() in ({"c", "e"}, {"e", "i"}):
            return ("{c}({e})" if "c" in fields else "to_enum({e},{i})").format_map(fields)
        if self.kind == "call":
            return f"{self.parts[0].word}({','.join(each.spelling for each in self.parts[1:])})"
        return fields.get("e", self.word)


def _last_of_stream(text: str) -> str:
    """Of --json-stream's messages. The lines before it stay, empty, so that its place is right."""
    lines = text.split("\n")
    for number in reversed(range(len(lines))):
        if lines[number].startswith('{"type": "solution"') and lines[number].rstrip().endswith("}"):
            output = json.loads(lines[number])["output"]
            solution = json.dumps(output["json"]) if "json" in output else output.get("dzn", "")
            return "\n" * number + solution.replace("\n", " ")
    return ""


class SolutionFile:
    def __init__(self, path: str) -> None:
        self.path, text = path, whole_text(path)
        try:
            text = _last_of_stream(text) if text.lstrip().startswith('{"type": "') else text
        except (ValueError, KeyError):
            raise FznoptError(f"{path}: its last solution is not whole") from None
        self._text = _STATUS.sub(lambda found: " " * len(found[0]), text)
        lines = [(0, 0), *(each.span() for each in _SEPARATOR.finditer(self._text)), (len(text), 0)]
        self.values: dict[str, tuple[Node, Node]] = {}  # each name, with its value
        # What follows the last separator is an edit, or a solution that has lost its own.
        for (_, start), (end, _) in list(zip(lines, lines[1:]))[-2:]:
            self.values |= self._assignments(start, end)
        if not self.values:
            raise FznoptError(f"{path}: it holds no solution")

    def error(self, node: Node, cause: str) -> FznoptError:
        return error_at(self.path, self._text, node.offset, cause)

    def _node(self, tree: Any, start: int, depth: int = 0) -> Node:
        offset = start + getattr(tree.meta, "start_pos", 0)
        if depth > MAX_NESTING:
            raise error_at(self.path, self._text, offset, TOO_DEEP)
        if tree.data not in ("name", "number", "string"):
            return Node(
                tree.data, "", tuple(self._node(each, start, depth + 1) for each in tree.children), offset
            )
        word = str(tree.children[0])
        word = json.loads(word, strict=False) if tree.data == "string" else word
        return Node(tree.data, word.strip("'"), (), offset)

    def _assignments(self, start: int, end: int) -> dict[str, tuple[Node, Node]]:
        from lark import UnexpectedInput

        try:
            top = self._node(
                parser_for("solution", propagate_positions=True).parse(self._text[start:end]), start
            )
        except (UnexpectedInput, json.JSONDecodeError) as error:
            cause = "this is not a solution as --output-mode dzn or json prints it"
            raise error_at(
                self.path, self._text, start + (getattr(error, "pos_in_stream", 0) or 0), cause
            ) from None
        found: dict[str, tuple[Node, Node]] = {}
        for item in top.parts[0].parts if top.parts and top.parts[0].kind == "braces" else top.parts:
            if item.kind not in ("assignment", "pair"):
                raise self.error(item, "a name must come before this value")
            name, value = item.parts
            if name.word in found:
                raise self.error(name, f"{name.word} is given twice")
            if name.word not in ("_objective", "_output", "_checker"):
                found[name.word] = name, value
        return found
