"""The fast path: reads the items that MiniZinc writes with string methods and table look-ups.

An item that misses in the tables is read again token by token, and the builder says what is wrong with it.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from operator import getitem
from typing import Final, Literal, cast

from fznopt.flatzinc.builder import Annotations, Builder, DeclaredType, split_defines, type_with_domain
from fznopt.flatzinc.expressions import NUMBER, SPACE, ExpressionReader, Irregular, is_name
from fznopt.flatzinc.lookup import Miss, Plan, Table, Tables, arguments_with_arrays, split_list
from fznopt.flatzinc.model import BaseType, Call, Constraint, FloatSet, IntSet, Solve, Variable
from fznopt.flatzinc.signatures import (
    ArgumentType,
)

_TYPE = re.compile(
    r"\s*(?:array\s*\[\s*1\s*\.\.\s*(\d{1,18})\s*\]\s*of\s+)?(var\s+)?(set\s+of\s+)?([^:]*)", re.ASCII
)
_NAME = re.compile(r"\s*(\w*)", re.ASCII)
_KEYWORD_AND_NAME = re.compile(r"\s*(\w+)\s+(\w+)\s*", re.ASCII)
_PARAMETER = (
    r"\s*(?:array\s*\[\s*(?:int(?:\s*,\s*int)*|1\.\.\d{1,18})\s*\]\s*of\s+)?(?:var\s+)?(?:set\s+of\s+)?"
    rf"(?:int|bool|float|{NUMBER}\.\.{NUMBER})\s*:\s*([A-Za-z_]\w*)\s*(?:::\s*promise_\w+\s*)*(?:,(?!\s*\Z)|\Z)"
)
_DEFINES: Final = ":: defines_var("
_MAX_CACHED: Final = 100_000

_VariableType = tuple[BaseType, IntSet | FloatSet | None, Table]


class Scanner:
    def __init__(self, builder: Builder, irregular: Callable[[str], None]) -> None:
        self._builder = builder
        self._irregular = irregular
        self._expressions = ExpressionReader(builder)
        self._tables = Tables(self._expressions.atom)
        self._plans: dict[str, Plan] = {}
        self._variable_types: dict[str, _VariableType] = {}
        self._types: dict[str, tuple[int | None, DeclaredType]] = {}
        self._annotations: dict[str, Annotations] = {"": ()}
        self._constraint_annotations: dict[str, Annotations] = {"": ()}
        self.index = 0

    def read(self, items: list[str]) -> None:
        """Add items, given without their semicolons. After a fault, `index` is that of its item."""
        plans, variable_types = self._plans, self._variable_types
        known_annotations, constraint_annotations = self._annotations, self._constraint_annotations
        symbols = self._builder.symbols
        constraints, variables = self._builder.model.constraints, self._builder.model.variables
        for index, item in enumerate(items):
            self.index = index
            try:
                head, _, rest = item.partition("(")
                plan = plans.get(head)
                if plan is not None:
                    name, tables, members, paired = plan
                    inside, closed, tail = rest.partition(")")
                    if "[" in inside:
                        args = arguments_with_arrays(inside, tables, members)
                    else:
                        words = inside.split(",")
                        if len(words) != len(tables):
                            raise Miss
                        args = tuple(map(getitem, tables, words))
                    if paired:
                        first, second = args[0], args[1]
                        if len(first if type(first) is tuple else first.elements) != len(
                            second if type(second) is tuple else second.elements
                        ):
                            raise Miss
                    tail, hinted, hint = tail.partition(_DEFINES)
                    annotations = constraint_annotations.get(tail)
                    defines = symbols.get(hint[:-1]) if hint[-1:] == ")" else None
                    if annotations is None or (hinted and type(defines) is not Variable):
                        annotations, defines = self._constraint_tail(tail, hinted + hint)
                    if not closed:
                        raise Miss
                    constraints.append(Constraint(name, args, annotations, defines))
                    continue
                head, _, rest = item.partition(":")
                variable_type = variable_types.get(head) or self._variable_type(head)
                if variable_type is not None and "=" not in rest:
                    name, colon, tail = rest.partition(":")
                    name = name.strip(SPACE)
                    annotations = known_annotations.get(colon + tail) or self._read_annotations(colon + tail)
                    if name not in symbols and is_name(name):
                        base, domain, table = variable_type
                        table[name] = symbols[name] = variable = Variable(name, base, domain, annotations)
                        variables.append(variable)
                        continue
                elif "array" in head and self._read_array(head, rest):
                    continue
            except (Miss, Irregular):
                pass
            try:
                self._read_by_tokens(item)
            except Irregular:
                self._irregular(item)

    def _variable_type(self, head: str) -> _VariableType | None:
        if not head.lstrip(SPACE).startswith("var"):
            return None
        _, (base, _, domain) = self._declared_type(head)
        if domain is not None and not domain.bounds:
            return None
        self._variable_types[head] = (base, domain, self._tables.of(ArgumentType(base, True)))
        return self._variable_types[head]

    def _read_array(self, head: str, rest: str) -> bool:
        length, declared = self._declared_type(head)
        left, _, right = rest.partition("= [")
        name, colon, tail = left.partition(":")
        name = name.strip(SPACE)
        if length is None or right[-1:] != "]" or not is_name(name):
            return False
        annotations = self._read_annotations(colon + tail)
        member = self._tables.of(ArgumentType(declared.base, declared.is_var)).__getitem__
        members = tuple(map(member, split_list(right[:-1])))
        self._builder.add_typed_array(name, length, declared, annotations, members)
        if declared.is_var:
            self._tables.of(ArgumentType(declared.base, True, True))[name] = self._builder.symbols[name]
        return True

    def _read_annotations(self, text: str) -> Annotations:
        annotations = self._annotations.get(text)
        if annotations is None:
            self._expressions.start(text)
            annotations = self._expressions.annotations()
            self._expressions.finish()
            if len(self._annotations) < _MAX_CACHED and _is_settled(annotations):
                self._annotations[text] = annotations
        return annotations

    def _constraint_tail(self, tail: str, hint: str) -> tuple[Annotations, Variable | None]:
        if '"' not in tail and "(" not in tail:
            self._constraint_annotations[tail] = self._read_annotations(tail)
        return split_defines(self._read_annotations(tail + hint))

    def _read_by_tokens(self, item: str) -> None:
        start = _NAME.match(item)
        assert start is not None
        if start[1] == "constraint":
            self._constraint(item)
        elif start[1] == "solve":
            self._solve(item[start.end() :])
        elif start[1] == "predicate":
            self._predicate(item)
        else:
            self._declaration(item)

    def _constraint(self, item: str) -> None:
        head, name, rest = _split_call(item)
        expressions = self._expressions
        expressions.start(rest)
        args = expressions.sequence(")", 1)
        annotations = expressions.annotations()
        expressions.finish()
        self._builder.add_constraint(name, args, annotations)
        if head not in self._plans:
            self._plans[head] = self._tables.plan(name, len(args))

    def _solve(self, rest: str) -> None:
        expressions = self._expressions
        expressions.start(rest)
        annotations = expressions.annotations()
        goal = expressions.take()
        if goal not in ("satisfy", "minimize", "maximize"):
            raise Irregular
        objective = None if goal == "satisfy" else expressions.expression()
        expressions.finish()
        self._builder.set_solve(
            Solve(cast(Literal["satisfy", "minimize", "maximize"], goal), objective, annotations)
        )

    def _predicate(self, item: str) -> None:
        _, name, rest = _split_call(item)
        parameters, closed, after = rest.partition(")")
        if not closed or after.strip(SPACE):
            raise Irregular
        pattern = re.compile(_PARAMETER, re.ASCII)
        position = 0
        while position < len(parameters):
            parameter = pattern.match(parameters, position)
            if parameter is None or not is_name(parameter[1]):
                raise Irregular
            position = parameter.end()
        self._builder.add_predicate(name, parameters)

    def _declaration(self, item: str) -> None:
        head, _, rest = item.partition(":")
        length, declared = self._declared_type(head)
        expressions = self._expressions
        expressions.start(rest)
        name = expressions.take()
        if not is_name(name):
            raise Irregular
        annotations = expressions.annotations()
        follower = expressions.take()
        if follower not in ("=", ""):
            raise Irregular
        value = expressions.expression() if follower else None
        expressions.finish()
        if length is None:
            self._builder.add_scalar(name, declared, annotations, value)
        else:
            self._builder.add_array(name, length, declared, annotations, value)

    def _declared_type(self, head: str) -> tuple[int | None, DeclaredType]:
        if head in self._types:
            return self._types[head]
        match = _TYPE.fullmatch(head)
        assert match is not None
        length, is_var, is_set, word = match[1], bool(match[2]), bool(match[3]), match[4].strip(SPACE)
        if word in ("int", "bool", "float"):
            declared = DeclaredType(cast(BaseType, word), is_var)
        else:
            domain = None if is_name(word) else self._expressions.atom(word)
            if not isinstance(domain, (IntSet, FloatSet)):
                raise Irregular
            declared = type_with_domain(domain, is_var)
        if is_set:
            if declared.base != "int":
                raise Irregular
            declared = declared._replace(base="set")
        self._types[head] = (None if length is None else int(length), declared)
        return self._types[head]


def _split_call(item: str) -> tuple[str, str, str]:
    """The text before the first bracket, the name that ends it, and the text after the bracket."""
    head, opened, rest = item.partition("(")
    match = _KEYWORD_AND_NAME.fullmatch(head)
    if not opened or match is None or not is_name(match[2]):
        raise Irregular
    return head, match[2], rest


def _is_settled(annotations: Annotations, nested: bool = False) -> bool:
    """Whether no later declaration can change what these annotations mean."""
    for annotation in annotations:
        if type(annotation) is str and nested:
            return False
        inner = annotation.args if type(annotation) is Call else annotation
        if type(inner) is tuple and not _is_settled(inner, True):
            return False
    return True
