"""Arithmetic on 0/1 variables that is really a connective becomes that connective."""

from __future__ import annotations

from fznopt.normalise.outcomes import become
from fznopt.passes.base import Context
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import AND, EQ, LE, MAX, MIN, NE, OR, TIMES, TRUE, XOR, Node
from fznopt.terms.problem import Problem


def _connective_of_sum(problem: Problem, node: Node) -> tuple[int, tuple[int, ...]] | None:
    low, high = dom.linear_bounds(problem.domains, zip(node.args, node.data))
    smallest = min(map(abs, node.data))
    # The literals that raise the sum.
    raising = tuple([ref ^ (a < 0) for ref, a in zip(node.args, node.data)])
    lowering = tuple([ref ^ 1 for ref in raising])
    if node.kind == LE:
        if high - smallest <= node.rhs:
            return OR, lowering
        return (AND, lowering) if low + smallest > node.rhs else None
    if node.rhs in (low, high):
        required = lowering if node.rhs == low else raising
        return (AND, required) if node.kind == EQ else (OR, tuple([ref ^ 1 for ref in required]))
    if high - low == 2 == len(raising):
        return XOR, (raising[0], raising[1] ^ (node.kind == NE))
    return None


def _convert(problem: Problem, nodes: list[Node]) -> None:
    domains = problem.domains
    declared: set[int] | None = None  # the variables that the input has as Booleans
    # Sums come first: narrowing a function's result takes them out of normal form.
    for node in sorted(nodes, key=lambda node: node.kind > NE):
        kind = node.kind
        if kind > NE and kind not in (TIMES, MIN, MAX):
            continue
        if domains[node.args[0]] != BOOLEAN or not all(domains[ref] == BOOLEAN for ref in node.args):
            continue
        if kind <= NE:
            found = _connective_of_sum(problem, node)
        else:
            problem.restrict(node.result, BOOLEAN)
            found = (OR if kind == MAX else AND, node.args)
        if found and found[0] == OR and kind <= NE and node.result == TRUE:
            # A plain sum is as quick as a clause, and not worth a bool2int.
            declared = declared or {0, *(problem.ref_of(v) >> 1 for v in problem.sources if v.type == "bool")}
            found = found if declared.issuperset([ref >> 1 for ref in node.args]) else None
        if found:
            become(problem, node, *found, problem.rep[node.result])
            problem.rules["connectives made"] += 1


def _is_reified_count(node: Node) -> bool:
    return node.kind <= NE and node.result != TRUE and node.data.count(node.data[0]) == len(node.data)


def run(problem: Problem, context: Context) -> None:
    """Leaves reified counts for AC-CSE, which may find them inside longer sums."""
    _convert(problem, [node for node in context.changed_nodes(problem) if not _is_reified_count(node)])


def finish(problem: Problem, context: Context) -> None:
    _convert(problem, [node for node in problem.live() if _is_reified_count(node)])
