"""Disequalities between differences, `a - b != c - d`, become shared differences under one alldifferent.

MiniZinc moves all four terms to one side, which hides the differences from every kind of CSE.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import REASONING, Advice, Pass
from fznopt.optimiser.structure.cliques import Graph, connect, cover_with_cliques, is_disequality
from fznopt.terms import domains as dom
from fznopt.terms.nodes import (
    EQ,
    FALSE,
    LE,
    NE,
    TRUE,
    AllDifferent,
    Node,
    Sum,
)
from fznopt.terms.problem import Problem

Difference = tuple[int, int]  # the first minus the second; FALSE, the constant 0, fills a missing term
Form = tuple[tuple[int, ...], tuple[int, ...]]
_SMALLEST: Final = 5


def _form(plus: list[int], minus: list[int]) -> Form:
    """A key for `sum(plus) != sum(minus)`, whichever way round it is written."""
    for ref in plus[:]:
        if ref in minus:
            plus.remove(ref)
            minus.remove(ref)
    first, second = (tuple(sorted(ref for ref in side if ref != FALSE)) for side in (plus, minus))
    return (first, second) if first <= second else (second, first)


def _read(node: Sum) -> Form | None:
    if node.rhs or sum(map(abs, node.coefficients)) > 4:
        return None
    sides = [
        [ref for ref, a in zip(node.args, node.coefficients) for _ in range(sign * a)] for sign in (1, -1)
    ]
    return _form(sides[0], sides[1]) if all(1 <= len(side) <= 2 for side in sides) else None


def _splits(form: Form) -> Iterator[tuple[Difference, Difference]]:
    """The ways to read a form as two differences that both go from a later variable to an earlier."""
    (a, b), (c, d) = ((*side, FALSE)[:2] for side in form)
    for first, second in (((a, c), (d, b)), ((a, d), (c, b))):
        if first[0] > first[1] and second[0] > second[1]:
            yield first, second
        elif first[0] < first[1] and second[0] < second[1]:
            yield first[::-1], second[::-1]


class _Known:
    """Which forms are sure to hold."""

    def __init__(self, problem: Problem, nodes: list[Node], forms: dict[Form, Node]) -> None:
        self.domains = problem.domains
        self.forms = forms
        refs = {ref for form in forms for side in form for ref in side}
        self.scopes = [
            set(node.args) for node in nodes if isinstance(node, AllDifferent) and refs & set(node.args)
        ]
        self.below: dict[int, set[int]] = {ref: set() for ref in refs}
        steps = [
            node.args[:: node.coefficients[0]]
            for node in nodes
            if isinstance(node, Sum)
            and node.relation == LE
            and node.result == TRUE
            and node.rhs < 0
            and node.is_difference()
        ]
        for x, y in sorted(step for step in steps if refs.issuperset(step)):
            self.below[y] |= {x, *self.below[x]}

    def less(self, x: int, y: int) -> bool:
        return self.domains[x][-1] < self.domains[y][0] or x in self.below.get(y, ())

    def holds(self, form: Form) -> bool:
        if form in self.forms:
            return True
        (a, b), (c, d) = ((*side, FALSE, FALSE)[:2] for side in form)
        if b == d == FALSE and any(a in scope and c in scope for scope in self.scopes):
            return True
        for left, right in (((a, b), (c, d)), ((a, b), (d, c)), ((c, d), (a, b)), ((c, d), (b, a))):
            unequal = [(x, y) for x, y in zip(left, right) if x != y]
            if unequal and all(self.less(x, y) for x, y in unequal):
                return True
        low, high = dom.linear_bounds(self.domains, ((a, 1), (b, 1), (c, -1), (d, -1)))
        return low > 0 or high < 0


def _between(first: Difference, second: Difference) -> Form:
    return _form([first[0], second[1]], [first[1], second[0]])


def _name(problem: Problem, known: _Known, difference: Difference, position: int) -> int:
    x, y = difference
    if y == FALSE:
        return x
    low, high = dom.linear_bounds(problem.domains, ((x, 1), (y, -1)))
    low, high = max(low, 1) if known.less(y, x) else low, min(high, -1) if known.less(x, y) else high
    name = problem.new_variable((low, max(low, high)))
    problem.add(Sum(EQ, (x, y, name), (1, -1, -1)), position)
    return name


def run(problem: Problem, context: Context) -> None:
    nodes = problem.live()
    unequal = [node for node in problem.live_of(Sum) if node.relation == NE and node.result == TRUE]
    if not any(len(node.args) > 2 for node in unequal):
        return
    forms: dict[Form, Node] = {}
    for node in unequal:
        if (form := _read(node)) and problem.range.covers_sum(node):
            forms[form] = node
    edges = [pair for form, node in forms.items() if not is_disequality(node) for pair in _splits(form)]
    vertices = sorted({difference for pair in edges for difference in pair})
    # A clique has about half the square of its size in constraints.
    if len(vertices) < _SMALLEST or len(vertices) ** 2 > 40 * len(forms):
        return
    known = _Known(problem, nodes, forms)
    number = {difference: place for place, difference in enumerate(vertices)}
    graph: Graph = {}
    for first, second in combinations(vertices, 2):
        if known.holds(_between(first, second)):
            connect(graph, number[first], number[second])
    names: dict[Difference, int] = {}
    for clique in cover_with_cliques([(number[x], number[y]) for x, y in edges], graph, _SMALLEST):
        members = [vertices[place] for place in sorted(clique)]
        inside = {forms.get(_between(first, second)) for first, second in combinations(members, 2)}
        covered = [node for node in inside if node is not None and node.alive]
        if len(covered) < len(members):
            continue
        problem.global_step("disequalities over shared differences", len(covered))
        position = min(node.position for node in covered)
        for difference in members:
            if difference not in names:
                names[difference] = _name(problem, known, difference, position)
                part = Sum(EQ, difference, (1, -1))
                problem.record_shared(part, "terms", [part] * (len(members) - 1))
        scope = tuple([names[difference] for difference in members])
        if AllDifferent in context.target.natives:
            problem.add(AllDifferent(scope), position)
        else:
            for pair in combinations(scope, 2):
                problem.add(Sum(NE, pair, (1, -1)), position)
        for old in covered:
            problem.remove(old)


PASS = Pass(
    "differences",
    "share the differences in a - b != c - d",
    run,
    "recover",
    level=2,
    worth=REASONING,
    advice=Advice(
        "{these} {are} {made} on shared differences",
        "Give each difference a variable, positive if the order is known, and state `alldifferent` on those.",
        "merged",
    ),
)
