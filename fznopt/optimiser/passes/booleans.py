"""Arithmetic on 0/1 variables that is really a connective becomes that connective."""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import SIZE, Advice, Pass
from fznopt.terms.arithmetic import sum_bounds
from fznopt.terms.domains import BOOLEAN, is_boolean
from fznopt.terms.nodes import (
    EQ,
    LE,
    NE,
    TRUE,
    And,
    Extremum,
    Max,
    Node,
    Or,
    Sum,
    Times,
    Xor,
)
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, variable_of


def _connective_of_sum(problem: Problem, node: Sum) -> Node | None:
    low, high = sum_bounds(node, problem.domains)
    smallest, result = min(map(abs, node.coefficients)), problem.rep[node.result]
    # The literals that raise the sum.
    raising = tuple([ref ^ (a < 0) for ref, a in zip(node.args, node.coefficients)])
    lowering = tuple([negation(ref) for ref in raising])
    if node.relation == LE:
        if high - smallest <= node.rhs:
            return Or(lowering, result)
        return And(lowering, result) if low + smallest > node.rhs else None
    if node.rhs in (low, high):
        required = lowering if node.rhs == low else raising
        return (
            And(required, result)
            if node.relation == EQ
            else Or(tuple([negation(ref) for ref in required]), result)
        )
    if high - low == 2 == len(raising):
        return Xor((raising[0], raising[1] ^ (node.relation == NE)), result)
    return None


def _is_over_literals(problem: Problem, node: Node) -> bool:
    domains = problem.domains
    return all(is_boolean(domains[ref]) for ref in node.args)


def _convert_sums(problem: Problem, sums: list[Sum]) -> None:
    declared: set[int] | None = None  # the variables that the input has as Booleans
    for node in sums:
        connective = _connective_of_sum(problem, node) if _is_over_literals(problem, node) else None
        if isinstance(connective, Or) and node.result == TRUE:
            # A plain sum is as quick as a clause, and not worth a bool2int.
            declared = declared or {
                0,
                *[variable_of(problem.ref_of(v)) for v in problem.sources if v.type == "bool"],
            }
            if not declared.issuperset([variable_of(ref) for ref in node.args]):
                continue
        if connective:
            problem.step("connectives made")
            problem.replace(node, connective)


def _convert_functions(problem: Problem, nodes: list[Node]) -> None:
    for node in nodes:
        if isinstance(node, (Times, Extremum)) and _is_over_literals(problem, node):
            problem.step("connectives made")
            problem.restrict(node.result, BOOLEAN)
            result = problem.rep[node.result]
            problem.replace(node, Or(node.args, result) if isinstance(node, Max) else And(node.args, result))


def _is_reified_count(node: Sum) -> bool:
    return node.result != TRUE and node.coefficients.count(node.coefficients[0]) == len(node.args)


def run(problem: Problem, context: Context) -> None:
    """Leaves reified counts for AC-CSE, which may find them inside longer sums."""
    nodes = context.changed_nodes(problem)
    # Sums come first: narrowing a function's result takes them out of normal form.
    _convert_sums(problem, [node for node in nodes if isinstance(node, Sum) and not _is_reified_count(node)])
    _convert_functions(problem, nodes)


def finish(problem: Problem, context: Context) -> None:
    _convert_sums(problem, [node for node in problem.live_of(Sum) if _is_reified_count(node)])


PASS = Pass(
    "booleans",
    "turn 0/1 arithmetic into connectives",
    run,
    "clean",
    level=2,
    worth=SIZE,
    advice=Advice(
        "{these} {are} logic on 0/1 integers",
        "Use `/\\`, `\\/` and `->` on `var bool` variables in place of the arithmetic.",
    ),
    finish=finish,
)
