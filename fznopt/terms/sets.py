"""A set as a literal for each value that it may contain."""

from __future__ import annotations

from fznopt.flatzinc.model import Expr, IntSet, Variable
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import TRUE
from fznopt.terms.problem import Problem

Members = dict[int, int]


def assigned(expr: Expr) -> Expr:
    """The end of a chain of declared aliases."""
    while type(expr) is Variable and expr.value is not None:
        expr = expr.value
    return expr


def universe_of(expr: Expr) -> Domain:
    """The values that a set, constant or variable, may contain."""
    values = expr if type(expr) is IntSet else expr.domain
    bounds: Domain = dom.UNBOUNDED if values is None else values.bounds
    return bounds[:]


def members_of(problem: Problem, expr: Expr) -> Members:
    """In rising order. A variable gets its literals when they are first asked for."""
    expr = assigned(expr)
    if type(expr) is IntSet:
        return dict.fromkeys(dom.values(expr.bounds), TRUE)
    if expr not in problem.set_literals:
        problem.set_literals[expr] = {value: problem.new_literal() for value in dom.values(universe_of(expr))}
    return {value: problem.rep[literal] for value, literal in problem.set_literals[expr].items()}
