"""Splitting the nodes for which a target has no single constraint."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint
from fznopt.normalise import settle
from fznopt.rebuild.shapes import Misfit, Shapes
from fznopt.targets.conditions import has_half_form
from fznopt.targets.target import Target
from fznopt.terms import domains as dom
from fznopt.terms.builtins import plain_name
from fznopt.terms.nodes import (
    AND,
    EQ,
    FALSE,
    IN,
    INTACT,
    MAX,
    MIN,
    NE,
    OPAQUE,
    OR,
    REWRITTEN,
    TRUE,
    XOR,
    Node,
)
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem


def origin_is_readable(node: Node, target: Target) -> bool:
    origin = node.origin
    if origin is None or node.state == REWRITTEN or origin.name not in target.reads:
        return False
    return len(origin.args) != 2 or origin.name not in ("bool_or", "bool_xor", "bool_and")


def _lacks_half_form(node: Node, target: Target) -> bool:
    """Whether full reification is the cheapest way to write a half-reified node, where it is allowed."""
    if not node.half or node.kind == OR or (node.kind == AND and target.tuning.cheap_clauses):
        return False
    if node.kind <= NE and has_half_form(node, target):
        return False
    return node.state != INTACT or not origin_is_readable(node, target)


def legalise(problem: Problem, target: Target) -> None:
    nodes = problem.live()
    polarity = Polarity(problem, nodes) if any(_lacks_half_form(node, target) for node in nodes) else None
    for node in nodes:
        kind = node.kind
        if kind == OPAQUE and node.origin and node.origin.name not in target.reads:
            _split_precedence(problem, node, node.origin)
        if kind not in (AND, XOR, IN, MIN, MAX) and not _lacks_half_form(node, target):
            continue
        if (node.state == INTACT or kind == IN) and origin_is_readable(node, target):
            continue
        if polarity and _lacks_half_form(node, target) and polarity.may_complete(node):
            node.half = False
            problem.rewritten(node)
        if node.half and kind == AND:
            problem.remove(node)
            for literal in node.args:
                problem.add(Node(OR, (node.result ^ 1, literal)), node.position)
            continue
        if node.half:
            control, node.result, node.half = node.result, problem.new_literal(), False
            problem.rewritten(node)
            problem.add(Node(OR, (control ^ 1, node.result)), node.position)
        if kind in (XOR, MIN, MAX) and kind not in target.natives:
            _chain(problem, node, 3 if kind == XOR and node.result == TRUE else 2)
    settle(problem)


def _split_precedence(problem: Problem, node: Node, origin: Constraint) -> None:
    """Clauses for `value_precede`: the second value needs the first before it."""
    if plain_name(origin.name) != "value_precede" or len(origin.args) != 3:
        return
    first, second, array = origin.args
    try:
        items = Shapes(problem).refs(array)
    except Misfit:
        return
    if type(first) is not int or type(second) is not int:
        return

    def takes(ref: int, value: int) -> int:
        return problem.add(Node(EQ, (ref,), problem.new_literal(), (1,), value), node.position).result

    problem.remove(node)
    seen = FALSE
    for place, ref in enumerate(items, 1):
        problem.add(Node(OR, (takes(ref, second) ^ 1, seen)), node.position)
        if place < len(items):
            earlier, seen = seen, problem.new_literal()
            problem.add(Node(OR, (earlier, takes(ref, first)), seen), node.position)


def _chain(problem: Problem, node: Node, width: int) -> None:
    if len(node.args) <= width:
        return
    operands = list(node.args)
    while len(operands) > width:
        pair = (operands.pop(), operands.pop())
        domain = dom.BOOLEAN
        if node.kind != XOR:
            pick = min if node.kind == MIN else max
            first, second = (problem.domains[ref] for ref in pair)
            domain = (pick(first[0], second[0]), pick(first[-1], second[-1]))
        operands.append(problem.new_variable(domain))
        problem.add(Node(node.kind, pair, operands[-1]), node.position)
    node.args = tuple(operands)
    problem.rewritten(node)
