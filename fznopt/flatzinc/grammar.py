"""The general path: reads any item with the lark grammar, and words syntax errors."""

from __future__ import annotations

import re
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.lexer import PatternRE, TerminalDef

from fznopt.flatzinc import literals
from fznopt.flatzinc.builder import Builder, DeclaredType, type_with_domain
from fznopt.flatzinc.misreadings import ANY_STRING, NO_INFINITY, STRING, Fault, check_nesting, quoted
from fznopt.flatzinc.model import Call, Expr, Solve
from fznopt.system.grammars import parser_for

_TERMINAL_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "a string",
    "$END": "the end of the file",
}
_BASES = ("int", "bool", "float")
_LONG_ITEM = 20_000
_PLAIN_MEMBERS = rf"{ANY_STRING}|(?<=,)(?:\s*[-+.\w]+\s*,){{1,1000}}"


def parser() -> Lark:
    # The basic lexer keeps keywords reserved everywhere, as the fast path does.
    return parser_for("flatzinc", lexer="basic", maybe_placeholders=True, edit_terminals=_spare_memory)


def _spare_memory(terminal: TerminalDef) -> None:
    if terminal.name == "STRING":
        terminal.pattern = PatternRE(STRING)


def _expectation(terminals: set[str]) -> str:
    if "CONSTRAINT" in terminals:
        return "a declaration, a constraint or a solve item"
    if {"NAME", "NUMBER"} <= terminals:
        return "a value"
    words = sorted(_TERMINAL_WORDS.get(t) or repr(parser().get_terminal(t).pattern.value) for t in terminals)
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _parsed(item: str) -> Tree[Token]:
    try:
        return parser().parse(item)
    except UnexpectedCharacters as error:
        offset = error.pos_in_stream or 0
        if item.startswith(('"', "/*"), offset):
            cause = f"this {'string' if item[offset] == chr(34) else 'comment'} is not closed"
        elif item.startswith("-infinity", offset):
            cause = NO_INFINITY
        else:
            cause = f"unexpected character {quoted(item[offset])}"
        raise Fault(cause, offset=offset) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Fault("the file ends in the middle of an item; is it cut off?", offset=len(item)) from None
        cause = (
            f"expected {_expectation(set(error.accepts or error.expected))}, found {quoted(str(error.token))}"
        )
        raise Fault(cause, offset=error.token.start_pos or 0) from None


class GrammarReader:
    """Each public method below `read` gives the meaning of the grammar's rule of that name."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder

    def read(self, item: str) -> None:
        check_nesting(item)
        if len(item) > _LONG_ITEM:
            # lark is slow on long lists, and a syntax error shows just as well without their plain members.
            _parsed(
                re.sub(
                    _PLAIN_MEMBERS, lambda m: m[0] if m[0][0] == '"' else " " * len(m[0]), item, flags=re.A
                )
            )
        for tree in _parsed(item).children:
            assert isinstance(tree, Tree)
            if tree.data == "predicate":
                parameters = item[item.index("(") + 1 : item.rindex(")")]
                self._builder.add_predicate(str(tree.children[0]), parameters.rstrip().removesuffix(","))
            else:
                self._meaning(tree)

    def _meaning(self, node: Any) -> Any:
        if isinstance(node, Tree):
            return getattr(self, node.data)(*map(self._meaning, node.children))
        return None if node is None else str(node)

    def declaration(
        self, length: int | None, declared: DeclaredType, name: str, annotations: Expr, value: Expr
    ) -> None:
        if length is None:
            self._builder.add_scalar(name, declared, annotations, value)
        else:
            self._builder.add_array(name, length, declared, annotations, value)

    def array_of(self, low: Expr, high: Expr) -> int:
        if type(low) is not int or type(high) is not int or low != 1:
            raise Fault("an array's index set must be 1..n")
        return max(high, 0)

    def type(self, var: str | None, set_of: str | None, values: Expr) -> DeclaredType:
        is_var = var is not None
        declared = DeclaredType(values, is_var) if values in _BASES else type_with_domain(values, is_var)
        if set_of and declared.base != "int":
            raise Fault(f"only sets of int can be declared, not sets of {declared.base}", "set")
        return declared._replace(base="set") if set_of else declared

    def constraint(self, name: str, args: Expr, annotations: Expr) -> None:
        self._builder.add_constraint(name, args, annotations)

    def solve(self, annotations: Expr, goal: Any, objective: Expr = None) -> None:
        self._builder.set_solve(Solve(goal, objective, annotations))

    def expressions(self, *members: Expr) -> Expr:
        return members

    def reference(self, name: str) -> Expr:
        return self._builder.symbols.get(name, name)

    def element(self, name: str, index: Expr) -> Expr:
        return self._builder.element(name, index)

    def union(self, *sets: literals.NumberSet) -> Expr:
        return literals.union([piece for values in sets for piece in literals.ranges(values)])

    def listed_set(self, *values: Expr) -> Expr:
        return literals.listed_set(values)

    annotations = expressions
    word = staticmethod(str)
    call = staticmethod(Call)
    range = staticmethod(literals.number_range)
    number = staticmethod(literals.number)
    string = staticmethod(literals.string)
