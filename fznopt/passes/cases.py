"""`x = 1 -> y = a`, `x = 2 -> y = b` and so on for all of x's values is the element `y = [a, b, ...][x]`.

It bounds y before x is known. An if-then-else is the same with a Boolean for x.
"""

from __future__ import annotations

from typing import Final

from fznopt.context import Context
from fznopt.structure.views import Views
from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, LE, NE, TRUE, Element, Max, Min, Node, Or, Sum, is_clause
from fznopt.terms.problem import Problem

_LONGEST_CLAUSE: Final = 5
_LONGEST_EQUATION: Final = 4
_WORK: Final = 500_000


class _Case:
    """Where the root has a value at one of these places, the equation holds."""

    def __init__(self, equation: Sum, guards: list[int], clause: Node | None) -> None:
        self.equation = equation
        self.guards = guards  # literals, of which one holds at every other place
        self.clause = clause


def _equations(problem: Problem) -> dict[int, Sum]:
    """By literal: an equation that it implies."""
    found = {}
    for node in problem.live_of(Sum):
        if node.result != TRUE and len(node.args) <= _LONGEST_EQUATION:
            if node.relation == EQ:
                found[node.result] = node
            elif node.relation == NE and not node.half:
                found[node.result ^ 1] = node
    return found


def _cases(views: Views, equations: dict[int, Sum]) -> dict[tuple[int, int], list[_Case]]:
    """By root and by the variable that they give a value."""
    found: dict[tuple[int, int], list[_Case]] = {}

    def note(equation: Sum, guards: list[int], clause: Node | None) -> None:
        root = views.root_of(guards[0])
        if all(views.root_of(ref) == root for ref in guards):
            for ref, a in zip(equation.args, equation.coefficients):
                if abs(a) == 1 and views.root_of(ref) == ref != root:
                    found.setdefault((root, ref), []).append(_Case(equation, guards, clause))

    for node in views.problem.live_of(Or):
        if is_clause(node) and len(node.args) <= _LONGEST_CLAUSE:
            for literal in node.args:
                if literal in equations:
                    note(equations[literal], [ref for ref in node.args if ref != literal], node)
    for literal, equation in equations.items():
        if equation.half and literal ^ 1 in equations:
            note(equation, [literal ^ 1], None)
    return found


def _choose(views: Views, root: int, cases: list[_Case]) -> list[_Case] | None:
    """For each value of the root, its one case."""
    chosen: list[_Case | None] = [None] * len(views.cells(root))
    for case in cases:
        views.work += len(chosen) * len(case.guards)
        columns = [views.cells(ref) for ref in case.guards]
        places = [place for place in range(len(chosen)) if not any(column[place] for column in columns)]
        if all(chosen[place] is None for place in places):
            for place in places:
                chosen[place] = case
    complete = [case for case in chosen if case is not None]
    return complete if len(complete) == len(chosen) else None


def _solved(
    views: Views, equation: Sum, target: int, root: int, place: int
) -> tuple[list[tuple[int, int]], int]:
    """The target's value as terms and a constant, with the root's value at this place filled in."""
    sign = equation.coefficient(target)
    terms, constant = [], sign * equation.rhs
    for ref, a in zip(equation.args, equation.coefficients):
        if ref != target and views.root_of(ref) == root:
            constant -= sign * a * views.cells(ref)[place]
        elif ref != target:
            terms.append((ref, -sign * a))
    return terms, constant


def _extremum(problem: Problem, root: int, items: list[int], target: int) -> Node | None:
    """If the root compares the two items that it chooses between."""
    for node in problem.users_of(root >> 1)[:20] if len(items) == 2 else ():
        if node.alive and isinstance(node, Sum) and node.result & ~1 == root and not node.half:
            if node.relation == LE and node.is_difference() and node.rhs in (0, -1):
                if set(node.args) == set(items):
                    smaller = node.args[0 if node.coefficients[0] > 0 else 1]
                    if_true = items[0 if node.result & 1 else 1]
                    return Min(node.args, target) if if_true == smaller else Max(node.args, target)
    return None


class _Writer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names: dict[tuple[tuple[tuple[int, int], ...], int], int] = {}

    def name(self, terms: list[tuple[int, int]], constant: int, position: int) -> int:
        problem, key = self.problem, (tuple(terms), constant)
        if not terms:
            return problem.constant(constant)
        if len(terms) == 1 and terms[0][1] == 1 and not constant:
            return terms[0][0]
        if key not in self.names:
            low, high = dom.linear_bounds(problem.domains, terms)
            self.names[key] = problem.new_variable((low + constant, high + constant))
            refs, coefficients = zip(*terms, (self.names[key], -1))
            problem.add(Sum(EQ, refs, coefficients, -constant), position)
        return self.names[key]

    def element(self, root: int, items: list[int], target: int, position: int) -> Node:
        values = dom.values(self.problem.domains[root])
        shift = 0 if 1 <= values[0] <= 2 * len(values) else 1 - values[0]
        by_place = {value + shift: item for value, item in zip(values, items)}
        last = values[-1] + shift
        index = self.name([(root, 1)], shift, position)
        return Element(
            (index, *[by_place.get(at, items[0]) for at in range(1, last + 1)]), ((1, last),), target
        )


def run(problem: Problem, context: Context) -> None:
    equations = _equations(problem) if context.target.tuning.lookups else {}
    if not equations:
        return
    views, domains = Views(problem), problem.domains
    planned = []
    taken: set[Node] = set()
    for (root, target), cases in _cases(views, equations).items():
        if len(cases) < 2 or dom.is_boolean(domains[target]) or views.work > _WORK * context.effort:
            continue
        if not dom.in_range(domains[root]) or domains[root][-1] - domains[root][0] > dom.MAX_SPAN_WITH_HOLES:
            continue
        chosen = _choose(views, root, [case for case in cases if (case.clause or case.equation) not in taken])
        if chosen is None:
            continue
        solved = [_solved(views, case.equation, target, root, place) for place, case in enumerate(chosen)]
        if all(dom.sum_in_range(domains, [(ref, 2 * a) for ref, a in terms], 2 * k) for terms, k in solved):
            replaced = list(dict.fromkeys([case.clause or case.equation for case in chosen]))
            taken.update(replaced)
            planned.append((root, target, solved, replaced))
    writer = _Writer(problem)
    for root, target, solved, replaced in planned:
        position = replaced[0].position
        items = [writer.name(terms, constant, position) for terms, constant in solved]
        node = _extremum(problem, root, items, target) or writer.element(root, items, target, position)
        problem.add(node, position)
        problem.rules["elements made" if isinstance(node, Element) else "minima and maxima made"] += 1
        for old in replaced:
            problem.remove(old)
