"""Sums, conditions and domains as a modeller would write them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from fznopt.mzn.tree import COMPARISONS, Expr, apply, name, number, walk
from fznopt.terms.domains import UNBOUNDED, Domain, size, values

_OPPOSITES = {"=": "!=", "!=": "=", "<=": ">", "<": ">=", ">=": "<", ">": "<="}
_CONDITIONS = {*COMPARISONS, "in", "not", "\\/", "/\\", "xor", "->", "<->"}
Terms = list[tuple[Expr, int]]


def literal(text: str) -> Expr:
    return Expr("literal", (), text, is_boolean=text in ("true", "false"))


def label(text: str) -> Expr:
    return Expr("label", (), text)


def listed(members: Iterable[Expr]) -> Expr:
    return apply("list", *members)


def predicate(word: str, *args: Expr) -> Expr:
    return Expr("call", args, word, is_boolean=True)


def is_condition(expr: Expr) -> bool:
    return expr.is_boolean or expr.op in _CONDITIONS


def is_sayable(*exprs: Expr) -> bool:
    """Whether they are free of the names that we make up."""
    return not any(each.op == "label" for each in walk(*exprs))


def negated(expr: Expr) -> Expr:
    if expr.op in _OPPOSITES:
        return apply(_OPPOSITES[expr.op], *expr.args)
    if expr.op == "not":
        return expr.args[0]
    return apply("not", expr) if is_condition(expr) else linear([(expr, -1)], 1)


def natural_order(expr: Expr) -> list[tuple[str, int]]:
    return [("", int(each.word)) if each.op == "number" else (each.word, 0) for each in walk(expr)]


def linear(terms: Iterable[tuple[Expr, int]], constant: int = 0) -> Expr:
    def signed(term: Expr, a: int) -> Expr:
        term = term if abs(a) == 1 else apply("*", number(abs(a)), term)
        return apply("neg", term) if a < 0 else term

    summands = [signed(*term) for term in sorted(terms, key=lambda term: term[1] < 0)]
    if not summands:
        return number(constant)
    if constant:
        is_first = constant > 0 and summands[0].op == "neg"
        summands.insert(
            0 if is_first else len(summands), signed(number(abs(constant)), constant // abs(constant))
        )
    return apply("+", *summands) if summands[1:] else summands[0]


def relation(terms: Terms, operator: str, rhs: int) -> Expr:
    """`sum(terms) OPERATOR rhs`, with the negative terms moved to the right."""
    left, right = [(each, a) for each, a in terms if a > 0], [(each, -a) for each, a in terms if a < 0]
    if not left:
        return apply(">=" if operator == "<=" else operator, linear(right), number(-rhs))
    if operator == "<=" and right and rhs == -1:
        operator, rhs = "<", 0
    return apply(operator, linear(left), linear(right, rhs))


def is_tautology(expr: Expr) -> bool:
    """Whether it compares sums whose variables cancel. All advice is true, so it then says nothing."""
    if expr.op not in COMPARISONS:
        return False
    totals: Counter[Expr] = Counter()
    waiting = [(expr.args[0], 1), (expr.args[1], -1)]
    for term, a in waiting:
        if term.op in ("+", "neg"):
            waiting += [(each, -a if term.op == "neg" else a) for each in term.args]
        elif term.op == "*" and len(term.args) == 2 and term.args[0].op == "number":
            waiting.append((term.args[1], a * int(term.args[0].word)))
        elif term.op != "number":
            totals[term] += a
    return not any(totals.values())


def set_of(domain: Domain) -> Expr:
    if domain == UNBOUNDED:
        return name("int")
    if len(domain) != 2 and size(domain) <= max(len(domain), 8):
        return apply("set", *map(number, values(domain)))
    ends = [literal(f"{'-' * (end < 0)}infinity") if end in UNBOUNDED else number(end) for end in domain]
    ranges = [apply("..", *pair) for pair in zip(ends[::2], ends[1::2])]
    return apply("union", *ranges) if ranges[1:] else ranges[0]


def membership(term: Expr, domain: Domain) -> Expr:
    return apply("in", term, set_of(domain))
