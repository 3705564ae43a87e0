"""FlatZinc text, edited without being parsed.

The race needs a new file for each runner, in a small part of the time that the solver takes to read it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property

from fznopt.records import NamedTuple

# Output arrays through which the race sees a solution. It takes them out of what the user sees.
OWN_PREFIX = "FZNOPT_RACE_"
WATCHED_OBJECTIVE, WATCHED_INTS, WATCHED_BOOLS = (OWN_PREFIX + name for name in ("goal", "ints", "bools"))

_STRING = rb'"(?:[^"\\\n]|\\.)*"'


class Declared(NamedTuple):
    type: str  # as written, with its domain
    is_defined: bool  # the compiler says that it follows from others


class Search(NamedTuple):
    """One `int_search` or `bool_search`, with only the variables among its array's members."""

    type: str
    variables: list[str]
    variable_choice: str
    value_choice: str


def _is_code(text: bytes, position: int) -> bool:
    before = text[text.rfind(b"\n", 0, position) + 1 : position]
    if b'"' in before:
        before = re.sub(_STRING, b"", before)
    return b"%" not in before and b'"' not in before


def _is_word_character(byte: bytes) -> bool:
    return byte.isalnum() or byte == b"_"


def _find_word(
    text: bytes, word: bytes, last: bool = False, suits: Callable[[int], bool] = lambda _: True
) -> int:
    """Where the word stands outside comments and strings, or -1."""
    at = text.rfind(word) if last else text.find(word)
    while at >= 0:
        neighbours = text[max(0, at - 1) : at], text[at + len(word) : at + len(word) + 1]
        if not any(map(_is_word_character, neighbours)) and suits(at) and _is_code(text, at):
            break
        at = text.rfind(word, 0, at) if last else text.find(word, at + 1)
    return at


def _without_comments(text: bytes) -> str:
    if b"%" in text:
        text = re.sub(rb"(%s)|%%[^\n]*" % _STRING, rb"\1", text)
    return text.decode("latin-1")


def _numeric_type(domain: bytes) -> str:
    return "float" if re.search(rb"float|\d\.\d|\d[eE][-+]?\d", domain) else "int"


def _members(literal: str) -> list[str]:
    return literal.strip("[]").replace(",", " ").split()


def output_array(name: str, type: str, members: Sequence[str]) -> str:
    count = len(members)
    return (
        f"array [1..{count}] of var {type}: {name} :: output_array([1..{count}]) = [{','.join(members)}];\n"
    )


class Outline:
    """A file as its declarations, its constraints and its solve item. Raises ValueError on any other text."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self._solve_at = _find_word(text, b"solve", last=True)
        if self._solve_at < 0:
            raise ValueError("no solve item")
        item = _without_comments(text[self._solve_at + len(b"solve") :]).rstrip()
        # Only the end is matched, since an annotation can be megabytes long.
        goal = re.search(r"\b(?:satisfy|(minimize|maximize)\s+(\w+))\s*;$", item[-1000:])
        if not goal:
            raise ValueError("the objective is not a variable's name")
        self.annotations = item[: -len(goal[0])].strip()
        self.goal: str = goal[1] or "satisfy"
        self.objective: str | None = goal[2]
        first = _find_word(text, b"constraint")
        self._constraints_at = first if first >= 0 else self._solve_at
        self._objective_domain = self._domain_of(self.objective) if self.objective else b""
        self.objective_type = _numeric_type(self._objective_domain) if self.objective else None

    def _domain_of(self, name: str) -> bytes:
        text = self.text
        at = _find_word(
            text, name.encode(), suits=lambda at: text[max(0, at - 80) : at].rstrip()[-1:] == b":"
        )
        declared = text[text.rfind(b";", 0, max(0, at)) + 1 : max(0, at)].rpartition(b"var")
        if not declared[1] or b"bool" in declared[2] or b"set" in declared[2]:
            raise ValueError("the objective is not a numeric variable")
        return declared[2]

    @property
    def sign(self) -> int:
        """Turns the objective into a cost, of which less is better."""
        return -1 if self.goal == "maximize" else 1

    @cached_property
    def least_cost(self) -> float:
        """That an integer objective's domain allows."""
        values = re.findall(rb"-?\b\d+\b", self._objective_domain)
        return min((self.sign * int(value) for value in values), default=float("-inf"))

    @cached_property
    def _declarations(self) -> str:
        return _without_comments(self.text[: self._constraints_at])

    @cached_property
    def _arrays(self) -> dict[str, str]:
        found = re.findall(r"of\s+var\s[^:;]*:\s*(\w+)[^=;]*=\s*(\[[^;]*\])\s*;", self._declarations)
        return dict(found)

    @cached_property
    def variables(self) -> dict[str, Declared]:
        found = re.findall(r"\bvar\s([^:;]*):\s*(\w+)([^;]*)", self._declarations)
        return {
            name: Declared(type, "is_defined_var" in rest)
            for type, name, rest in found
            if name not in self._arrays
        }

    def members(self, array: str) -> list[str]:
        return _members(self._arrays.get(array, ""))

    @cached_property
    def searches(self) -> list[Search]:
        """Those of the annotation, in order, without the objective."""
        calls = re.findall(
            r"\b(int|bool)_search\s*\(\s*(\[[^\[\]]*\]|\w+)\s*,\s*(\w+)\s*,\s*(\w+)", self.annotations
        )
        found = []
        for type, array, variable_choice, value_choice in calls:
            members = _members(array) if array.startswith("[") else self.members(array)
            names = [name for name in members if name in self.variables and name != self.objective]
            if names:
                found.append(Search(type, names, variable_choice, value_choice))
        return found

    def searched(self, type: str) -> list[str]:
        names = (name for search in self.searches if search.type == type for name in search.variables)
        return list(dict.fromkeys(names))

    def watch_objective(self) -> str:
        """The declaration that makes a solver print the objective."""
        if not self.objective or not self.objective_type:
            return ""
        return output_array(WATCHED_OBJECTIVE, self.objective_type, [self.objective])

    def watch_decisions(self) -> str:
        arrays = (WATCHED_INTS, "int", self.searched("int")), (WATCHED_BOOLS, "bool", self.searched("bool"))
        return "".join(output_array(*array) for array in arrays if array[2])

    def values(self, watched: Sequence[int]) -> dict[str, int]:
        """By this file's names. The optimiser keeps output arrays, so they may be another file's values."""
        names = self.members(WATCHED_INTS) + self.members(WATCHED_BOOLS)
        return dict(zip(names, watched)) if len(names) == len(watched) else {}

    def bound(self, cost: int) -> str:
        """The constraint that allows no greater cost."""
        sides = (self.objective, cost) if self.sign > 0 else (-cost, self.objective)
        return "constraint int_le({},{});\n".format(*sides)

    def edited(
        self, declarations: str = "", constraints: str = "", annotations: str | None = None
    ) -> list[bytes | memoryview]:
        """The pieces of the text with these added, and with other annotations on the solve item."""
        text = memoryview(self.text)
        item: bytes | memoryview = text[self._solve_at :]
        if annotations is not None:
            item = f"solve {annotations} {self.goal} {self.objective or ''};\n".encode("latin-1")
        declared, constrained = text[: self._constraints_at], text[self._constraints_at : self._solve_at]
        return [declared, declarations.encode(), constrained, constraints.encode(), item]
