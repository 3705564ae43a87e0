"""FlatZinc text, edited without being parsed.

The race needs a new file for each runner, in a small part of the time that the solver takes to read it.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from fznopt.flatzinc.words import (
    find_word,
    first_word,
    has_unusual_comments,
    item_up_to,
    last_word,
    without_comments,
    without_strings,
)

# Output arrays through which the race sees a solution. It takes them out of what the user sees.
OWN_PREFIX = "FZNOPT_RACE_"
WATCHED_OBJECTIVE, WATCHED_SEARCH = OWN_PREFIX + "goal", OWN_PREFIX + "search"
_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_LONG_NUMBER = r"(?:(?<![\w.])|(?<=\.\.))(?:0x[\da-fA-F]+|\d{9,}(?![\deE]|\.\d))"


class Declared(NamedTuple):
    type: str  # as written, with its domain
    is_defined: bool  # the compiler says that it follows from others


class Search(NamedTuple):
    """One `int_search` or `bool_search`."""

    type: str
    variables: list[str]
    members: list[str]  # also the constants, so they have the same places in every compilation
    variable_choice: str
    value_choice: str


def _numeric_type(domain: str) -> str:
    has_exponent = "e" in domain.lower() and "x" not in domain and "set" not in domain
    return "float" if "float" in domain or "." in domain.replace("..", "") or has_exponent else "int"


def _solve_item(item: str) -> tuple[str, str, str | None]:
    """The annotations, the goal and the objective."""
    rest = item.removesuffix(";").rstrip()
    last = (
        rest[len(rest.rstrip("-+.0123456789")) :] if not last_word(rest).isidentifier() else last_word(rest)
    )
    rest = rest.removesuffix(last).rstrip()
    goal, objective = (last, None) if last == "satisfy" else (last_word(rest), last)
    if not item.endswith(";") or not last or (objective and goal not in ("minimize", "maximize")):
        raise ValueError("the objective is not a variable's name")
    return (rest.removesuffix(goal) if objective else rest).strip(), goal, objective


def _members(literal: str) -> list[str]:
    return literal.strip("[]").replace(",", " ").split()


def output_array(name: str, type: str, members: Sequence[str]) -> str:
    """Without a line's end, so that a solver's messages give the lines of the user's file."""
    count = len(members)
    return f"array [1..{count}] of var {type}: {name} :: output_array([1..{count}]) = [{','.join(members)}];"


def cost_at_most(variable: str | None, sign: int, cost: float, type: str = "int") -> str:
    sides = (variable, cost) if sign > 0 else (-cost, variable)
    return "constraint {}_le({},{});\n".format(type, *sides)


class Outline:
    """A file as its declarations, its constraints and its solve item. Raises ValueError on any other text."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        if has_unusual_comments(text):
            raise ValueError("comments that only fznopt's own reader knows")
        self._solve_at = find_word(text, b"solve", last=True)
        if self._solve_at < 0:
            raise ValueError("no solve item")
        item = without_comments(text[self._solve_at + len(b"solve") :]).rstrip()
        self.annotations, self.goal, self.objective = _solve_item(item)
        self._body_at = 0  # past the header, which has MiniZinc's command line
        while text.startswith(b"%", self._body_at):
            self._body_at = text.index(b"\n", self._body_at) + 1
        first = find_word(text, b"constraint")
        self._constraints_at = first if first >= 0 else self._solve_at
        name = self.objective or ""
        self._objective_domain = self._domain_of(name) if name.isidentifier() else name
        self.objective_type = _numeric_type(self._objective_domain) if self.objective else None

    def _domain_of(self, name: str) -> str:
        """Predicates' parameters and annotations may have the name too."""

        def declared_type(at: int) -> str:
            head, colon, rest = item_up_to(self.text, at).strip().partition(":")
            return head[3:] if first_word(head) == "var" and colon and not rest else ""

        at = find_word(self.text, name.encode(), suits=lambda at: bool(declared_type(at)))
        domain = declared_type(at) if 0 <= at < self._constraints_at else ""
        if not domain or "bool" in domain or "set" in domain:
            raise ValueError("the objective is not a numeric variable")
        return domain

    def type_of(self, name: str) -> str:
        """Of a numeric variable."""
        return _numeric_type(self._domain_of(name))

    @property
    def sign(self) -> int:
        """Turns the objective into a cost, of which less is better."""
        return -1 if self.goal == "maximize" else 1

    @cached_property
    def least_cost(self) -> float:
        """That the objective's domain allows. Solvers differ on numbers such as 010."""
        words = self._objective_domain.replace("..", " ").replace(",", " ").strip("{} \t\r\n").split()
        if self.objective_type == "float" and all(re.fullmatch(r"[-+.\deE]+", each) for each in words):
            return min(self.sign * float(each) for each in words)
        if not words or not all(
            each.removeprefix("-").isdecimal() and str(int(each)) == each for each in words
        ):
            return float("-inf")
        return min(self.sign * int(each) for each in words)

    @cached_property
    def _declarations(self) -> tuple[dict[str, Declared], dict[str, str]]:
        """The variables, and for each array of variables all that follows its name."""
        variables, arrays = {}, {}
        for item in without_strings(without_comments(self.text[: self._constraints_at])).split(";"):
            head, _, rest = item.partition(":")
            name = first_word(rest.lstrip())
            if first_word(head.lstrip()) == "var":
                variables[name] = Declared(" ".join(head.lstrip()[3:].split()), "is_defined_var" in rest)
            elif first_word(head.lstrip()) == "array" and "var" in head and rest.rstrip().endswith("]"):
                arrays[name] = rest
        return variables, arrays

    @property
    def variables(self) -> dict[str, Declared]:
        return self._declarations[0]

    @cached_property
    def has_floats(self) -> bool:
        return (b"float" in self.text or self.objective_type == "float") and any(
            _numeric_type(each.type) == "float" for each in self.variables.values()
        )

    @property
    def has_unbounded_integers(self) -> bool:
        declarations = self.text[self._body_at : self._constraints_at]
        if (at := find_word(declarations, b"predicate", last=True)) >= 0:
            declarations = declarations[declarations.find(b";", at) :]
        if b"%" in declarations or b'"' in declarations:
            declarations = without_strings(without_comments(declarations)).encode("latin-1")
        _, *items = declarations.translate(None, b" \t\r\n").split(b"varint:")
        return any(b"=" not in item[: item.find(b";")] for item in items)

    @property
    def largest_integer(self) -> int:
        """0 if none has nine digits."""
        body = self.text[self._body_at :]
        shape = body.translate(_DIGITS)
        if b"0" * 9 not in shape and b"0x" not in shape:
            return 0
        code = without_strings(without_comments(body))
        return max(
            (int(each, 16 if "x" in each else 10) for each in re.findall(_LONG_NUMBER, code)), default=0
        )

    def members(self, array: str) -> list[str]:
        return _members(self._declarations[1].get(array, "").rpartition("=")[2].strip())

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Of the model's own output arrays."""
        arrays = self._declarations[1].items()
        return {
            name: tuple(int(high) - int(low) + 1 for low, high in re.findall(r"(-?\d+)\.\.(-?\d+)", found[1]))
            for name, rest in arrays
            if not name.startswith(OWN_PREFIX) and (found := re.search(r"output_array\(([^)]*)", rest))
        }

    @cached_property
    def searches(self) -> list[Search]:
        """Those of the annotation, in order, without the objective."""
        pieces = "".join(without_strings(self.annotations).split()).split("_search(")
        found = []
        for before, call in zip(pieces, pieces[1:]):
            is_listed = call.startswith("[")
            array, _, rest = call.partition("]," if is_listed else ",")
            type, choices = last_word(before), rest.split(",", 2)
            if type not in ("int", "bool") or "[" in array[1:] or not choices[0].isidentifier():
                continue
            members, variables = _members(array) if is_listed else self.members(array), self.variables
            names = [name for name in members if name in variables and name != self.objective]
            if names and choices[1:] and (value_choice := first_word(choices[1])):
                found.append(Search(type, names, members, choices[0], value_choice))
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
        return "".join(
            output_array(f"{WATCHED_SEARCH}{place}", each.type, each.members)
            for place, each in enumerate(self.searches)
        )

    def values(self, printed: Mapping[str, object]) -> dict[str, int]:
        """By this file's names. The outputs may be of another compilation of the model."""
        values = {name: value for name, value in printed.items() if name in self.variables}
        for name, array in printed.items():
            if isinstance(array, tuple) and len(members := self.members(name)) == len(array):
                values.update(zip(members, array))
        return {name: int(value) for name, value in values.items() if isinstance(value, int)}

    def bound(self, cost: int) -> str:
        """The constraint that allows no greater cost."""
        return cost_at_most(self.objective, self.sign, cost)

    def edited(
        self, declarations: str = "", constraints: str = "", annotations: str | None = None, goal: str = ""
    ) -> list[bytes | memoryview]:
        """The pieces of the text with these added. Other annotations may come with another goal."""
        text = memoryview(self.text)
        item: bytes | memoryview = text[self._solve_at :]
        if annotations is not None:
            goal = goal or f"{self.goal} {self.objective or ''}"
            item = f"solve {annotations} {goal};\n".encode("latin-1")
        declared, constrained = text[: self._constraints_at], text[self._constraints_at : self._solve_at]
        return [declared, declarations.encode(), constrained, constraints.encode(), item]
