"""Dead definitions: a variable that nothing uses goes with its definition, if that restricts nothing."""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import SIZE, Pass
from fznopt.optimiser.structure.uses import binding_sides, count_uses
from fznopt.terms.arithmetic import only_defines, sum_bounds
from fznopt.terms.nodes import (
    EQ,
    LE,
    TRUE,
    Function,
    Node,
    Or,
    Sum,
    Xor,
)
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of


def _drop_name_of_sum(problem: Problem, node: Sum, uses: list[int]) -> bool:
    """True if the equation only names a sum. If the name bounds it on one side, keep just that bound."""
    bounds = None
    for place, ref in enumerate(node.args):
        if uses[variable_of(ref)] != 1:
            continue
        bounds = bounds or sum_bounds(node, problem.domains)
        sides = binding_sides(problem.domains, node, place, bounds)
        if sides == (False, False):
            return True
        if sides in ((True, False), (False, True)):
            sign = 1 if sides[0] else -1
            terms = [(arg, sign * a) for arg, a in zip(node.args, node.coefficients) if arg != ref]
            rhs = sign * node.rhs - min(
                sign * node.coefficients[place] * bound for bound in problem.domains[ref]
            )
            if abs(rhs) <= problem.range.largest and problem.range.covers_terms(terms):
                problem.global_step("bounded names inlined")
                problem.rewrite_sum(node, terms, rhs, LE)
            return False
    return False


def _is_dead(problem: Problem, node: Node, uses: list[int]) -> bool:
    if isinstance(node, Function):
        return uses[variable_of(node.result)] == 1 and only_defines(node, problem.domains)
    if node.result != TRUE:
        return uses[variable_of(node.result)] == 1
    if isinstance(node, Sum) and node.relation == EQ:
        return _drop_name_of_sum(problem, node, uses)
    # A literal that occurs nowhere else can satisfy these on its own.
    return isinstance(node, (Or, Xor)) and any(uses[variable_of(ref)] == 1 for ref in node.args)


def run(problem: Problem, context: Context) -> None:
    nodes = problem.live()
    uses = count_uses(problem, nodes)
    lonely = [variable for variable, count in enumerate(uses) if count == 1]
    # Long nodes wait for the short ones, so that each is looked at a few times only.
    long_nodes: dict[Node, None] = {}
    while lonely or long_nodes:
        if lonely:
            candidates = []
            for node in problem.users_of(lonely.pop()):
                if len(node.args) > 32:
                    long_nodes[node] = None
                else:
                    candidates.append(node)
        else:
            candidates, long_nodes = list(long_nodes), {}
        for node in candidates:
            if node.alive and _is_dead(problem, node, uses):
                problem.global_step("definitions dropped")
                problem.remove(node)
                for ref in (*node.args, node.result):
                    uses[variable_of(ref)] = uses[variable_of(ref)] - 1
                    if uses[variable_of(ref)] == 1:
                        lonely.append(variable_of(ref))


PASS = Pass(
    "dead",
    "drop definitions that nothing uses",
    run,
    "clean",
    level=1,
    worth=SIZE,
)
