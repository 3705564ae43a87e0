"""Rewrites what only Gecode or Chuffed spells into nodes that the encoder knows."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

from fznopt.flatzinc.model import Expr
from fznopt.normalise import settle
from fznopt.rebuild.shapes import Misfit, Shapes
from fznopt.structure.search import assumptions
from fznopt.terms import elements
from fznopt.terms.builtins import plain_name
from fznopt.terms.nodes import COUNT, ELEMENT, EQ, FALSE, IN, NE, OPAQUE, OR, TRUE, Node
from fznopt.terms.problem import Problem

Arguments = tuple[Expr, ...]


def _number_from_one(problem: Problem, node: Node) -> None:
    """Give an element a single index that starts at 1."""
    items = elements.items(node)
    place = problem.new_variable((1, len(items)))
    strides = (1,) if len(node.data) == 1 else (node.data[1][1] - node.data[1][0] + 1, 1)
    first = sum([stride * low for stride, (low, _) in zip(strides, node.data)])
    problem.add(Node(EQ, (*elements.indices(node), place), TRUE, (*strides, -1), first - 1), node.position)
    node.args, node.data = (place, *items), ((1, len(items)),)
    problem.rewritten(node)


def _count_holds(shapes: Shapes, args: Arguments, control: int, half: bool) -> list[Node]:
    counted, value, total = args
    items = shapes.refs(counted)
    times = shapes.problem.new_variable((0, len(items)))
    return [
        Node(COUNT, (shapes.ref(value), *items), times),
        Node(EQ, (times, shapes.ref(total)), control, (1, -1), 0, half),
    ]


def _all_differ(shapes: Shapes, args: Arguments, control: int, _half: bool) -> list[Node]:
    (items,) = args
    return [Node(NE, pair, control, (1, -1), 0, True) for pair in combinations(shapes.refs(items), 2)]


def _element_holds(shapes: Shapes, args: Arguments, control: int, _half: bool) -> list[Node]:
    index, items, result = shapes.ref(args[0]), shapes.refs(args[1]), shapes.ref(args[2])
    nodes = [
        Node(IN, (index,), control, (1, len(items)), 0, True) if items else Node(OR, (control ^ 1, FALSE))
    ]
    for place, item in enumerate(items, 1):
        elsewhere, equal = shapes.problem.new_literal(), shapes.problem.new_literal()
        nodes += (
            Node(NE, (index,), elsewhere, (1,), place, True),
            Node(EQ, (item, result), equal, (1, -1), 0, True),
            Node(OR, (control ^ 1, elsewhere, equal)),
        )
    return nodes


# Reified forms of nodes that have none, with their numbers of arguments.
_CONDITIONS: dict[tuple[str, int], Callable[[Shapes, Arguments, int, bool], list[Node]]] = {
    **{
        (f"{name}_{control}", 4): _count_holds
        for name in ("count", "count_eq")
        for control in ("reif", "imp")
    },
    ("all_different_int_imp", 2): _all_differ,
    ("array_var_int_element_imp", 4): _element_holds,
}


def _decompose(problem: Problem, shapes: Shapes, node: Node) -> None:
    assert node.origin is not None
    name, args = plain_name(node.origin.name), node.origin.args
    if decompose := _CONDITIONS.get((name, len(args))):
        try:
            parts = decompose(shapes, args[:-1], shapes.ref(args[-1]), name.endswith("_imp"))
        except Misfit:
            return
        problem.remove(node)
        for part in parts:
            problem.add(part, node.position)


def respell(problem: Problem) -> None:
    """Also makes constraints of the solve item's assumptions. Raises Unsatisfiable."""
    shapes = Shapes(problem)
    for node in problem.live():
        if node.kind == ELEMENT and (len(node.data) > 1 or node.data[0][0] != 1):
            _number_from_one(problem, node)
        elif node.kind == OPAQUE:
            _decompose(problem, shapes, node)
    for literal in assumptions(problem.model):
        problem.assume(problem.ref_of(literal))
    settle(problem)
