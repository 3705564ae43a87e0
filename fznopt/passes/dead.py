"""Dead definitions: a variable that nothing uses goes with its definition, if that restricts nothing."""

from __future__ import annotations

from fznopt.passes.base import Context
from fznopt.structure.uses import binding_sides, count_uses
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import only_defines
from fznopt.terms.nodes import COUNT, EQ, IN, LE, OR, TRUE, XOR, Node
from fznopt.terms.problem import Problem


def _drop_name_of_sum(problem: Problem, node: Node, uses: list[int]) -> bool:
    """True if the equation only names a sum. If the name bounds it on one side, keep just that bound."""
    bounds = None
    for place, ref in enumerate(node.args):
        if uses[ref >> 1] != 1:
            continue
        bounds = bounds or dom.linear_bounds(problem.domains, zip(node.args, node.data))
        sides = binding_sides(problem.domains, node, place, bounds)
        if sides == (False, False):
            return True
        if sides in ((True, False), (False, True)):
            sign = 1 if sides[0] else -1
            terms = [(arg, sign * a) for arg, a in zip(node.args, node.data) if arg != ref]
            rhs = sign * node.rhs - min(sign * node.data[place] * bound for bound in problem.domains[ref])
            if abs(rhs) <= dom.LIMIT and dom.sum_in_range(problem.domains, terms):
                node.kind, node.rhs = LE, rhs
                node.args, node.data = zip(*terms)
                problem.rewritten(node)
                problem.rules["bounded names inlined"] += 1
            return False
    return False


def _is_dead(problem: Problem, node: Node, uses: list[int]) -> bool:
    if node.result != TRUE or node.kind > IN:
        unused = uses[node.result >> 1] == 1
        return unused and (node.kind <= IN or (node.kind <= COUNT and only_defines(node, problem.domains)))
    if node.kind == EQ:
        return _drop_name_of_sum(problem, node, uses)
    # A literal that occurs nowhere else can satisfy these on its own.
    return node.kind in (OR, XOR) and any(uses[ref >> 1] == 1 for ref in node.args)


def run(problem: Problem, context: Context) -> None:
    nodes = problem.live()
    uses = count_uses(problem, nodes)
    lonely = [variable for variable, count in enumerate(uses) if count == 1]
    # Long nodes wait for the short ones, so that each is looked at a few times only.
    long_nodes: dict[Node, None] = {}
    while lonely or long_nodes:
        if lonely:
            candidates = problem.users[lonely.pop()]
            long_nodes.update({node: None for node in candidates if len(node.args) > 32})
            candidates = [node for node in candidates if len(node.args) <= 32]
        else:
            candidates, long_nodes = list(long_nodes), {}
        for node in candidates:
            if node.kind and _is_dead(problem, node, uses):
                problem.remove(node)
                problem.rules["definitions dropped"] += 1
                for ref in (*node.args, node.result):
                    uses[ref >> 1] -= 1
                    if uses[ref >> 1] == 1:
                        lonely.append(ref >> 1)
