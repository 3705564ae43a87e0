"""From a decision tree to elements, minima and maxima."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.cases.finding import Grower, Tree, find_cases, implied_equations
from fznopt.optimiser.structure.solve_item import ranked_by_domain
from fznopt.optimiser.structure.views import Views
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import function_range
from fznopt.terms.nodes import EQ, LE, Element, Function, Max, Min, Node, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import sign_of, unsigned, variable_of

_WORK: Final = 100_000

Linear = tuple[tuple[tuple[int, int], ...], int]  # terms in order, and a constant


def _solved(equation: Sum, target: int) -> Linear:
    sign = equation.coefficient(target)
    return tuple(
        sorted([(ref, -sign * a) for ref, a in equation.terms() if ref != target])
    ), sign * equation.rhs


def _difference(first: Linear, second: Linear) -> Linear:
    terms = dict(first[0])
    for ref, a in second[0]:
        terms[ref] = terms.get(ref, 0) - a
    return tuple(sorted([(ref, a) for ref, a in terms.items() if a])), first[1] - second[1]


def _is_writable(problem: Problem, tree: Tree, target: int, widest: int) -> bool:
    if tree.equation is not None:
        terms, constant = _solved(tree.equation, target)
        return problem.range.covers_terms([(ref, 2 * a) for ref, a in terms], 2 * constant)
    domain = problem.domains[tree.selector]
    if not problem.range.covers(domain) or dom.span(domain) > dom.MAX_SPAN_WITH_HOLES:
        return False
    is_lookup = all(each.equation is not None and len(each.equation.args) == 1 for each in tree.branches)
    if is_lookup and dom.span(problem.domains[target]) > widest:
        return False
    return all(_is_writable(problem, branch, target, widest) for branch in tree.branches)


def _takes_lesser(problem: Problem, tree: Tree, target: int) -> bool | None:
    """None unless the selector compares the two values that it chooses between."""
    values = [_solved(branch.equation, target) for branch in tree.branches if branch.equation is not None]
    if len(values) != 2 or not dom.is_boolean(problem.domains[tree.selector]):
        return None
    for user in problem.users[variable_of(tree.selector)][:20]:
        test = problem.current(user)
        if not test.alive or test.half or unsigned(test.result) != tree.selector:
            continue
        if isinstance(test, Sum) and test.relation == LE:
            if_true, if_false = values[1 - sign_of(test.result)], values[sign_of(test.result)]
            excesses = [(tuple(sorted(test.terms())), -test.rhs - strict) for strict in (0, 1)]
            if _difference(if_true, if_false) in excesses:
                return True
            if _difference(if_false, if_true) in excesses:
                return False
    return None


class _Writer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._names: dict[Linear, int] = {}

    def _name(self, linear: Linear, position: int) -> int:
        problem, (terms, constant) = self.problem, linear
        if not terms:
            return problem.constant(constant)
        if len(terms) == 1 and terms[0][1] == 1 and not constant:
            return terms[0][0]
        if linear not in self._names:
            low, high = dom.linear_bounds(problem.domains, terms)
            self._names[linear] = problem.new_variable((low + constant, high + constant))
            refs, coefficients = zip(*terms, (self._names[linear], -1))
            problem.add(Sum(EQ, refs, coefficients, -constant), position)
        return self._names[linear]

    def _item(self, tree: Tree, target: int, position: int) -> int:
        if tree.equation is not None:
            return self._name(_solved(tree.equation, target), position)
        node = self.function(tree, target, position)
        values = function_range(node, self.problem.domains)
        return self.problem.add(self.problem.with_result(node, (values[0], values[-1])), position).result

    def function(self, tree: Tree, target: int, position: int) -> Function:
        items = [self._item(branch, target, position) for branch in tree.branches]
        takes_lesser = _takes_lesser(self.problem, tree, target)
        if takes_lesser is not None:
            self.problem.count("minima and maxima made")
            return Min(tuple(items), target) if takes_lesser else Max(tuple(items), target)
        self.problem.count("elements made")
        values = dom.values(self.problem.domains[tree.selector])
        # An index starts at 1, and the places that it cannot reach are padded.
        shift = 0 if 1 <= values[0] <= 2 * len(values) else 1 - values[0]
        by_place = {value + shift: item for value, item in zip(values, items)}
        last = values[-1] + shift
        index = self._name((((tree.selector, 1),), shift), position)
        return Element(
            (index, *[by_place.get(at, items[0]) for at in range(1, last + 1)]), ((1, last),), target
        )


def _rivals(problem: Problem, context: Context) -> dict[int, int]:
    """By reference, the search in which it competes by its domain.

    An element leaves a result with fewer values than its selector has, so `first_fail` would take it first.
    """
    is_search_kept = context.options.keep != "optimum" and context.effort == 1
    return {
        problem.ref_of(variable): number
        for number, group in enumerate(ranked_by_domain(problem.model) if is_search_kept else [])
        for variable in group
        if variable in problem.sources
    }


def run(problem: Problem, context: Context) -> None:
    equations = implied_equations(problem) if context.target.tuning.cases else {}
    if not equations:
        return
    views, work = Views(problem), _WORK * context.effort
    planned: list[tuple[Tree, int, list[Node]]] = []
    taken: set[Node] = set()
    rivals = _rivals(problem, context)
    for (root, target), cases in find_cases(views, equations, work).items():
        if len(cases) < 2 or views.work > 2 * work or rivals.get(target, -1) == rivals.get(root):
            continue
        grower = Grower(views)
        tree = grower.grow(
            [case for case in cases if case.node not in taken and case.equation not in taken], root
        )
        replaced = grower.replaced()
        if (
            tree is not None
            and replaced
            and _is_writable(problem, tree, target, context.target.tuning.widest_lookup)
        ):
            taken.update(replaced)
            planned.append((tree, target, replaced))
    writer = _Writer(problem)
    for tree, target, replaced in planned:
        problem.global_step("cases made a function", count=0)
        problem.add(writer.function(tree, target, replaced[0].position), replaced[0].position)
    problem.global_step("cases dropped", count=0)
    for node in [node for _, _, replaced in planned for node in replaced]:
        problem.remove(node)
