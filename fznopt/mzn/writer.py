"""Writes a tree as MiniZinc."""

from __future__ import annotations

from collections.abc import Iterable

from fznopt.mzn.tree import BINDING, COMPARISONS, DEEPEST, Expr, looped, walk

_LEAVES = ("name", "number", "literal", "label", "member")
_CONNECTIVES = ("<->", "->", "<-", "\\/", "xor", "/\\")
_ASSOCIATIVE = ("\\/", "/\\", "*", "++", "union")
_AGGREGATES = ("forall", "exists", "xorall", "sum", "product", "count", "min", "max")
_ATOM = max(BINDING.values()) + 1
_BINDING = BINDING | dict.fromkeys(_CONNECTIVES, 1) | dict.fromkeys(("not", "in"), BINDING["="])
_BINDING |= {"neg": BINDING["+"], "let": 0}
_WRITABLE = {
    *_LEAVES,
    *_CONNECTIVES,
    *COMPARISONS,
    *_ASSOCIATIVE,
    "+",
    "neg",
    "not",
    "div",
    "mod",
    "..",
    "in",
}
_WRITABLE |= {"call", "access", "field", "list", "set", "list_of", "loop", "where"}


def is_writable(expr: Expr) -> bool:
    """The reader does not keep all that the other forms say."""
    return expr.depth < DEEPEST and all(each.op in _WRITABLE and "$" not in each.word for each in walk(expr))


def _within(expr: Expr, binding: int) -> str:
    """As an operand that must bind at least this tightly."""
    own = BINDING["+"] if expr.word.startswith("-") else _BINDING.get(expr.op, _ATOM)
    return text_of(expr) if own >= binding else f"({text_of(expr)})"


def _listed(members: Iterable[Expr], comma: str = ", ") -> str:
    return comma.join(map(text_of, members))


def _clauses(clauses: Iterable[Expr]) -> str:
    return "".join(
        f" where {text_of(each.args[0])}"
        if each.op == "where"
        else f", {each.word} in {text_of(each.args[0])}"
        for each in clauses
    ).removeprefix(", ")


def _summand(term: Expr) -> str:
    if term.op == "neg":
        return f" - {_within(term.args[0], BINDING['*'])}"
    return f" + {_within(term, BINDING['*'])}"


def text_of(expr: Expr) -> str:
    op, args, word = expr.op, expr.args, expr.word
    if op in _LEAVES:
        return word
    match op:
        case "+":
            return _within(args[0], BINDING["+"]) + "".join(map(_summand, args[1:]))
        case "neg":
            return f"-{_within(args[0], BINDING['*'])}"
        case "not":
            return f"not {_within(args[0], _ATOM)}"
        case "call" if word in _AGGREGATES and (comprehension := looped(expr, word)):
            return f"{word}({_clauses(comprehension[1:])})({text_of(comprehension[0])})"
        case "call":
            return f"{word}({_listed(args)})"
        case "access":
            return f"{_within(args[0], _ATOM)}[{_listed(args[1:], ', ' if args[0].args else ',')}]"
        case "field":
            return _within(args[0], _ATOM) + word
        case "list":
            return f"[{_listed(args)}]"
        case "set":
            return f"{{{_listed(args, ',')}}}"
        case "list_of":
            return f"[{text_of(args[0])} | {_clauses(args[1:])}]"
        case "matrix":
            return f"[| {' | '.join(_listed(row.args) for row in args)} |]"
        case "if":
            return "if {} then {} endif".format(*map(text_of, args))
        case "let":  # one variable, with its domain and its value
            return f"let {{ var {text_of(args[0])}: {word} = {text_of(args[1])} }} in {word}"
    operands = (_within(each, _BINDING[op] + (each.op != op or op not in _ASSOCIATIVE)) for each in args)
    return (op if op == ".." else f" {op} ").join(operands)
