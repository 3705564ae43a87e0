"""Reads MiniZinc with the lark grammar."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fznopt.flatzinc.misreadings import error_at
from fznopt.mzn.tree import BINDING, COMPREHENSIONS, Expr, name, where
from fznopt.system.grammars import parser_for

_SYNONYMS = {"==": "=", "¬": "not", "∧": "/\\", "∨": "\\/", "→": "->", "←": "<-", "↔": "<->", "⟷": "<->"}
_SYNONYMS |= dict(
    zip("∈⊻≠≤≥∪∩⊆⊇", ("in", "xor", "!=", "<=", ">=", "union", "intersect", "subset", "superset"))
)


def _chain(children: Sequence[Any]) -> Expr:
    """Operands and operators in turn. A range may lack its last operand."""
    values, waiting = [children[0]], list[str]()
    rest: Sequence[Any] = [*children[1:], Expr("literal")] if len(children) % 2 == 0 else children[1:]
    for op, operand in (*zip(rest[::2], rest[1::2]), ("", None)):
        op = "`" if op.startswith("`") else _SYNONYMS.get(op, str(op))
        while waiting and BINDING[waiting[-1]] >= BINDING.get(op, 0):
            own, right, left = waiting.pop(), values.pop(), values.pop()
            args = (left, Expr("neg", (right,), "", right.start, right.end) if own == "-" else right)
            values.append(
                Expr("+" if own == "-" else own, args, "", left.start, right.end or children[-1].end_pos)
            )
        waiting.append(op)
        values.append(operand)
    return values[0]  # type: ignore[no-any-return]


def _clauses(members: Sequence[Expr]) -> list[Expr]:
    """`a, b in S` is two loops over one source. `a = value` stays as it is."""
    clauses, source = list[Expr](), name("")
    for member in reversed(members):
        if member.op == "filtered":
            member, condition = member.args
            clauses.append(where(condition))
        if member.op == "in":
            source = member.args[1]
        if member.op in ("in", "name"):
            own = (member.args or (member,))[0]
            member = Expr("loop", (source,), own.word, member.start, member.end)
        clauses.append(member)
    return clauses[::-1]


def _built(rule: str, children: list[Any]) -> Expr:
    parts = [each for each in children if isinstance(each, Expr)]
    tokens = [each for each in children if not isinstance(each, Expr)]
    first = _SYNONYMS.get(tokens[0], str(tokens[0])) if tokens else ""
    if rule == "expr":
        return _chain(children)
    if rule == "group" and len(children) == 3 and parts[0].op != "pair":
        return parts[0].over(parts[0].args)
    if rule == "group" or (rule == "call" and parts[0].word == "record"):
        for pair in (each for each in parts if each.op == "pair"):
            pair.args[rule == "call"].op = "field"  # so that it is no variable's name
    if rule == "prefixed":
        return Expr({"-": "neg", "not": "not"}.get(first, rule), tuple(parts))
    if rule in COMPREHENSIONS:
        return Expr(rule, (parts[0], *_clauses(parts[1:])))
    if rule == "call" and parts[0].op == "name":
        return Expr(rule, tuple(parts[1:]), parts[0].word)
    if rule == "call" and parts[0].op == "call":
        return parts[0].over([Expr("list_of", (*parts[1:2], *_clauses(parts[0].args)))])
    if rule == "field":
        return Expr(rule, tuple(parts), first)
    if rule == "number" and not first.isdecimal():
        return Expr("literal", (), first)
    return Expr(rule, tuple(parts), next((str(each) for each in tokens if each.type == "NAME"), first))


def parse(text: str, file: str = "") -> tuple[Expr, ...]:
    """The items. Each node that stands for a stretch of the text knows where that starts and ends."""
    from lark import Tree, UnexpectedInput

    try:
        top = parser_for("minizinc", keep_all_tokens=True).parse(text)
    except UnexpectedInput as error:
        raise error_at(file, text, error.pos_in_stream or 0, "fznopt cannot read this as MiniZinc") from None
    built: dict[int, Expr] = {}
    for tree in top.iter_subtrees():
        children: list[Any] = [built[id(each)] if isinstance(each, Tree) else each for each in tree.children]
        expr = built[id(tree)] = _built(str(tree.data), children)
        if children:
            first, last = children[0], children[-1]
            expr.start = first.start if isinstance(first, Expr) else first.start_pos
            expr.end = last.end if isinstance(last, Expr) else last.end_pos
    return built[id(top)].args
