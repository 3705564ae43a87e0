"""The normal form, which holds between any two passes.

- Arguments and results are representatives, and a fixed variable is its constant.
- Constants are folded out of sums, connectives, min and max. A sum has distinct even references,
  no zero coefficient and a GCD of 1. A connective has two or more distinct variables.
- A node that is decided, or that says no more than a domain or a merge can, is gone.
- A condition's result is TRUE or a free literal. TRUE goes with LE, EQ, NE, OR, XOR or IN, never `half`.
- An element's index is in range, as far as a declaration can say so.
"""

from __future__ import annotations

from collections.abc import Callable

from fznopt.normalise import boolean, functions, linear, scopes
from fznopt.terms import nodes as kinds
from fznopt.terms.nodes import Node
from fznopt.terms.problem import Problem

_RULES: dict[int, Callable[[Problem, Node], None]] = {
    kinds.LE: linear.normalise_sum,
    kinds.EQ: linear.normalise_sum,
    kinds.NE: linear.normalise_sum,
    kinds.IN: linear.normalise_membership,
    kinds.OR: boolean.normalise_junction,
    kinds.AND: boolean.normalise_junction,
    kinds.XOR: boolean.normalise_parity,
    kinds.TIMES: functions.normalise_product,
    kinds.DIV: functions.normalise_partial,
    kinds.MOD: functions.normalise_partial,
    kinds.POW: functions.normalise_partial,
    kinds.ABS: functions.normalise_absolute,
    kinds.MIN: functions.normalise_extremum,
    kinds.MAX: functions.normalise_extremum,
    kinds.ELEMENT: functions.normalise_element,
    kinds.COUNT: scopes.substitute,
    kinds.ALLDIFFERENT: scopes.normalise_alldifferent,
    kinds.LEX: scopes.normalise_lex,
    kinds.CARDINALITY: scopes.substitute,
    kinds.TABLE: scopes.normalise_table,
    kinds.DISJUNCTIVE: scopes.substitute,
    kinds.INVERSE: scopes.substitute,
    kinds.OPAQUE: scopes.substitute,
}
_LONG = 64


def settle(problem: Problem) -> None:
    """Restore the normal form after changes."""
    visited = problem.visits
    # Long nodes wait until the short ones are quiet, so that a cascade does not rescan them at each step.
    waiting: list[Node] = []
    while True:
        narrowed, problem.narrowed = problem.narrowed, {}
        for variable in narrowed:
            for node in problem.users[variable]:
                if not node.queued and node.kind:
                    node.queued = True
                    problem.pending.append(node)
        batch, problem.pending = problem.pending, []
        longest = _LONG
        if not batch:
            if not waiting:
                return
            batch, waiting, longest = waiting, [], 1 << 62
        for node in batch:
            if len(node.args) > longest:
                waiting.append(node)
                continue
            node.queued = False
            if node.kind:
                _RULES[node.kind](problem, node)
                visited.append(node)
