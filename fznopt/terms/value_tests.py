"""The literals that say whether a variable has a value."""

from __future__ import annotations

from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import FALSE, TRUE, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation


def value_tests(problem: Problem) -> dict[tuple[int, int], int]:
    """Those that the problem has, by reference and value."""
    return {
        (node.args[0], node.rhs): node.tested_literal()
        for node in problem.live_of(Sum)
        if node.is_value_test() and node.coefficients[0] == 1
    }


def known_answer(ref: int, domain: Domain, value: int) -> int | None:
    """The literal, if it needs no constraint."""
    if not dom.contains(domain, value):
        return FALSE
    if domain[0] == domain[-1]:
        return TRUE
    return None if not dom.is_boolean(domain) else ref if value else negation(ref)
