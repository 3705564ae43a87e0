"""AC-CSE on unions and intersections: the pair of operands that most of them share gets a variable."""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from typing import Final

from fznopt.flatzinc.model import Constraint, Expr, Variable
from fznopt.optimiser.passes.floats_and_sets.calls import Calls
from fznopt.optimiser.passes.floats_and_sets.ranges import only_defines, universe_after
from fznopt.terms.domains import UNBOUNDED
from fznopt.terms.nodes import Opaque
from fznopt.terms.sets import universe_of

_WORK: Final = 300_000  # pairs counted


class _Tree:
    """Nested calls of one operation. The first is the outermost."""

    def __init__(self, root: Opaque, inner: dict[Variable, Opaque]) -> None:
        self.nodes = [root]
        found: dict[Expr, None] = {}
        for node in self.nodes:
            for operand in node.call.args[:2]:
                if operand in inner:
                    self.nodes.append(inner[operand])
                else:
                    found[operand] = None
        self.operands = list(found)
        self.is_changed = False


def _trees(calls: Calls, name: str) -> list[_Tree]:
    nodes = [node for node in calls.nodes if node.call.name == name]
    uses = Counter([operand for node in nodes for operand in node.call.args[:2]])
    inner: dict[Variable, Opaque] = {}
    for node in nodes:
        result = node.call.args[2]
        is_passed_on = uses[result] == 1 and calls.is_private(result, node, other_users=1)
        if is_passed_on and only_defines(calls.problem, node.call, result):
            inner[result] = node
    trees = [_Tree(node, inner) for node in nodes if inner.get(node.call.args[2]) is not node]
    return [
        tree
        for tree in trees
        if tree.nodes[0].call.args[2] not in tree.operands
        and all(universe_of(operand) != UNBOUNDED for operand in tree.operands)
    ]


def _define(calls: Calls, name: str, first: Expr, second: Expr, position: int) -> Variable:
    result = calls.problem.new_set(universe_after(name, universe_of(first), universe_of(second)))
    calls.add(Constraint(name, (first, second, result), (), result), position)
    return result


def _commonest_pair(trees: list[_Tree]) -> list[Expr]:
    """A tree that is only a pair keeps its call, which identical CSE then joins to the new one."""
    counts = Counter([frozenset(pair) for tree in trees for pair in combinations(tree.operands, 2)])
    pairs = [pair for tree in trees if len(tree.operands) > 2 for pair in combinations(tree.operands, 2)]
    if not pairs:
        return []
    best = max(pairs, key=lambda pair: counts[frozenset(pair)])
    return list(best) if counts[frozenset(best)] > 1 else []


def _write(calls: Calls, tree: _Tree) -> None:
    root = tree.nodes[0]
    old, partial = root.call, tree.operands[0]
    calls.problem.step("parts shared", tree.nodes, count=0)
    for node in tree.nodes[1:]:
        calls.remove(node)
    for operand in tree.operands[1:-1]:
        partial = _define(calls, old.name, partial, operand, root.position)
    calls.rewrite(root, (partial, tree.operands[-1], old.args[2]), old.defines)


def share_parts(calls: Calls, effort: int) -> bool:
    changes = calls.problem.changes
    for name in ("set_union", "set_intersect"):
        trees = _trees(calls, name)
        pairs = sum([len(tree.operands) ** 2 for tree in trees])
        for _ in range(_WORK * effort // (pairs + 1)):
            pair = _commonest_pair(trees)
            if not pair:
                break
            users = [each for each in trees if len(each.operands) > 2 and set(pair) <= set(each.operands)]
            calls.problem.global_step("parts shared")
            part = _define(calls, name, pair[0], pair[1], min([each.nodes[0].position for each in users]))
            for tree in users:
                tree.operands = [part, *[operand for operand in tree.operands if operand not in pair]]
                tree.is_changed = True
        for tree in trees:
            if tree.is_changed:
                _write(calls, tree)
    return calls.problem.changes != changes
