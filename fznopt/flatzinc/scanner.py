"""The fast path: reads the items that MiniZinc writes with string methods and table look-ups.

An item that misses in the tables is read again token by token, and the builder says what is wrong with it.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from sys import intern
from typing import Final, Literal, cast, final

from fznopt.flatzinc.builder import Annotations, Builder, DeclaredType, split_defines, type_with_domain
from fznopt.flatzinc.expressions import NUMBER, SPACE, ExpressionReader, Irregular, is_name
from fznopt.flatzinc.lookup import Miss, Plan, Tables
from fznopt.flatzinc.model import BaseType, Call, Constraint, FloatSet, IntSet, Solve, Variable, elements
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


@final
class _Form:
    """A variable's declaration without its name. The next of its type is likely to look the same."""

    def __init__(self, before: str, declared: DeclaredType, after: str, annotations: Annotations) -> None:
        self.before = before
        self.base: BaseType = declared.base
        self.domain: IntSet | FloatSet | None = declared.domain
        self.after = after
        self.annotations = annotations


@final
class Scanner:
    def __init__(self, builder: Builder, irregular: Callable[[str], None]) -> None:
        self._builder = builder
        self._symbols = builder.symbols
        self._model = builder.model
        self._irregular = irregular
        self._expressions = ExpressionReader(builder)
        self._tables = Tables(builder.symbols, self._expressions.atom)
        self._plans: dict[str, Plan] = {}
        self._last_plan: Plan | None = None
        self._forms: dict[str, _Form] = {}  # by the text before the first colon
        self._last_form: _Form | None = None
        self._types: dict[str, tuple[int | None, DeclaredType]] = {}
        self._annotations: dict[str, Annotations] = {"": ()}
        self._constraint_annotations: dict[str, Annotations] = {"": ()}
        self.index = 0

    def read(self, items: list[str]) -> None:
        """Add items, given without their semicolons. After a fault, `index` is that of its item."""
        for index, item in enumerate(items):
            self.index = index
            try:
                if self._read_constraint(item) or self._read_variable(item) or self._read_declaration(item):
                    continue
            except (Miss, Irregular):
                pass
            try:
                self._read_by_tokens(item)
            except Irregular:
                self._irregular(item)

    def _read_constraint(self, item: str) -> bool:
        plan = self._last_plan
        if plan is None:
            return False
        if not item.startswith(plan.opening):
            plan = self._plans.get(item[: item.find("(") + 1])
            if plan is None:
                return False
            self._last_plan = plan
        closed = item.find(")")
        args = plan.arguments(item, closed)
        if plan.paired and len(elements(args[0])) != len(elements(args[1])):
            raise Miss
        constraint = Constraint(plan.name, args)
        if closed + 1 < len(item):
            self._annotate(constraint, item, closed + 1)
        self._model.constraints.append(constraint)
        return True

    def _annotate(self, constraint: Constraint, item: str, start: int) -> None:
        hint = item.find(_DEFINES, start)
        tail = item[start:] if hint < 0 else item[start:hint]
        annotations = self._constraint_annotations.get(tail)
        defines = self._symbols.get(item[hint + len(_DEFINES) : -1]) if hint >= 0 else None
        if annotations is None or (hint >= 0 and not (type(defines) is Variable and item.endswith(")"))):
            if '"' not in tail and "(" not in tail:
                self._constraint_annotations[tail] = self._read_annotations(tail)
            annotations, defines = split_defines(self._read_annotations(item[start:]))
        constraint.annotations, constraint.defines = annotations, defines

    def _read_variable(self, item: str) -> bool:
        form = self._last_form
        if form is None or not item.startswith(form.before):
            form = self._last_form = self._forms.get(item[: item.find(":")])
            if form is None or not item.startswith(form.before):
                return False
        name = item[len(form.before) : len(item) - len(form.after)]
        return item.endswith(form.after) and self._declare(name, form)

    def _declare(self, name: str, form: _Form) -> bool:
        if not is_name(name):
            return False
        variable = Variable(name, form.base, form.domain, form.annotations)
        if self._symbols.setdefault(name, variable) is not variable:
            return False
        self._model.variables.append(variable)
        return True

    def _read_declaration(self, item: str) -> bool:
        head, _, rest = item.partition(":")
        if not head.lstrip(SPACE).startswith("var"):
            return "array" in head and self._read_array(head, rest)
        declared = self._declared_type(head)[1]
        if "=" in rest or (declared.domain is not None and not declared.domain.bounds):
            return False
        spaced, colon, tail = rest.partition(":")
        name = spaced.strip(SPACE)
        start = len(head) + 1 + spaced.find(name)
        annotations = self._read_annotations(colon + tail)
        form = _Form(item[:start], declared, item[start + len(name) :], annotations)
        if not self._declare(name, form):
            return False
        if colon + tail in self._annotations:
            self._forms[head] = self._last_form = form
        return True

    def _read_array(self, head: str, rest: str) -> bool:
        length, declared = self._declared_type(head)
        equals = rest.find("= [")
        name, colon, tail = rest[:equals].partition(":")
        name = name.strip(SPACE)
        if length is None or equals < 0 or not rest.endswith("]") or not is_name(name):
            return False
        annotations = self._read_annotations(colon + tail)
        table = self._tables.of(ArgumentType(declared.base, declared.is_var, True))
        assert table.members is not None
        members = table.members.values(rest, equals + 3, len(rest) - 1)
        self._builder.add_typed_array(name, length, declared, annotations, members)
        table.known[name] = self._symbols[name]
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
        opening = head + "("
        if opening not in self._plans:
            self._plans[opening] = self._last_plan = self._tables.plan(opening, name, len(args))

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
            declared = DeclaredType(cast(BaseType, intern(word)), is_var)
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
