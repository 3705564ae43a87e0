"""Splitting the nodes for which a target has no single constraint."""

from __future__ import annotations

from fznopt.normalise import settle
from fznopt.targets.profiles import Target
from fznopt.terms import domains as dom
from fznopt.terms.nodes import AND, IN, INTACT, MAX, MIN, OR, REWRITTEN, TRUE, XOR, Node
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem


def origin_is_readable(node: Node, target: Target) -> bool:
    origin = node.origin
    if origin is None or node.state == REWRITTEN or origin.name in target.unreadable:
        return False
    return len(origin.args) != 2 or origin.name not in ("bool_or", "bool_xor", "bool_and")


def extremum_name(node: Node, target: Target) -> str | None:
    """The predicate for a min or max of many operands: the input's own, else the target's."""
    name = node.origin.name if node.origin else ""
    if name.endswith("minimum" if node.kind == MIN else "maximum") and name not in target.unreadable:
        return name
    return target.natives.get(node.kind)


def _lacks_half_form(node: Node, target: Target) -> bool:
    """Whether full reification is the cheapest way to write a half-reified node, where it is allowed."""
    if not node.half or node.kind not in (AND, XOR, IN) or (node.kind == AND and target.learns):
        return False
    return node.state != INTACT or not origin_is_readable(node, target)


def legalise(problem: Problem, target: Target) -> None:
    nodes = problem.live()
    polarity = Polarity(problem, nodes) if any(_lacks_half_form(node, target) for node in nodes) else None
    for node in nodes:
        kind = node.kind
        if kind not in (AND, XOR, IN, MIN, MAX):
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
        if kind == XOR and XOR not in target.natives:
            _chain(problem, node, 3 if node.result == TRUE else 2)
        elif kind in (MIN, MAX) and extremum_name(node, target) is None:
            _chain(problem, node, 2)
    settle(problem)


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
