"""The least or greatest value of a sum, as an expression in the model's parameters."""

from __future__ import annotations

from fznopt.mzn.items import ModelText
from fznopt.mzn.tree import Expr, apply, call, looped, names_in, number, under
from fznopt.mzn.writer import is_writable

_ZERO, _ONE = number(0), number(1)


def is_fixed(text: ModelText, expr: Expr) -> bool:
    reached = text.reached_from(names_in(expr))
    return not any(item.kind == "callable" or text.is_variable(item) for item in reached)


def _of_product(text: ModelText, weight: Expr, factor: Expr, is_upper: bool) -> Expr | None:
    """The weight's sign may change with the data."""
    ends = [end for side in (False, True) if (end := extreme(text, factor, side))]
    products = [_ZERO if end == _ZERO else weight if end == _ONE else apply("*", weight, end) for end in ends]
    return call("max" if is_upper else "min", *products) if ends[1:] and is_fixed(text, weight) else None


def extreme(text: ModelText, expr: Expr, is_upper: bool) -> Expr | None:
    """None unless the declared domains give it."""
    if is_fixed(text, expr):
        return expr
    if expr.op in ("name", "access"):
        item = text.declaration((expr.args[0] if expr.args else expr).word)
        domain = item.domain if item else None
        return domain.args[is_upper] if domain and domain.op == ".." and is_writable(domain) else None
    if expr.op in ("+", "neg"):
        ends = [extreme(text, each, is_upper != (expr.op == "neg")) for each in expr.args]
        terms = [each for each in ends if each and each != _ZERO]
        return None if not all(ends) else expr.over(terms) if terms else _ZERO
    if expr.op == "*":
        weight, factor = expr.args if is_fixed(text, expr.args[0]) else expr.args[::-1]
        return _of_product(text, weight, factor, is_upper)
    if comprehension := looped(expr, "sum"):
        term, *clauses = comprehension
        if all(is_fixed(text, each) for each in clauses) and (end := extreme(text, term, is_upper)):
            return under(tuple(clauses), end, "sum")
    return None
