"""Normalising the nodes that changes have touched, until none is left."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.normalise import boolean, functions, global_constraints, linear
from fznopt.terms.journal import NORMALISING
from fznopt.terms.nodes import (
    Abs,
    AllDifferent,
    Element,
    Extremum,
    Junction,
    Lex,
    Member,
    Node,
    Partial,
    Sum,
    Table,
    Times,
    Xor,
)
from fznopt.terms.problem import Problem

_LONG: Final = 64


def _normalise(problem: Problem, node: Node) -> None:
    if isinstance(node, Sum):
        linear.normalise_sum(problem, node)
    elif isinstance(node, Junction):
        boolean.normalise_junction(problem, node)
    elif isinstance(node, Element):
        functions.normalise_element(problem, node)
    elif isinstance(node, Xor):
        boolean.normalise_parity(problem, node)
    elif isinstance(node, Member):
        linear.normalise_membership(problem, node)
    elif isinstance(node, Times):
        functions.normalise_product(problem, node)
    elif isinstance(node, Extremum):
        functions.normalise_extremum(problem, node)
    elif isinstance(node, Partial):
        functions.normalise_partial(problem, node)
    elif isinstance(node, Abs):
        functions.normalise_absolute(problem, node)
    elif isinstance(node, AllDifferent):
        global_constraints.normalise_alldifferent(problem, node)
    elif isinstance(node, Lex):
        global_constraints.normalise_lex(problem, node)
    elif isinstance(node, Table):
        global_constraints.normalise_table(problem, node)
    else:
        global_constraints.substitute(problem, node)


def settle(problem: Problem) -> None:
    """Restore the normal form after changes."""
    # Long nodes wait until the short ones are quiet, so that a cascade does not rescan them at each step.
    waiting: list[Node] = []
    journal = problem.journal
    while True:
        narrowed, problem.narrowed = problem.narrowed, {}
        for variable in narrowed:
            for user in problem.users[variable]:
                node = problem.current(user)
                if node.alive:
                    problem.revisit(node)
        batch, problem.pending = problem.pending, []
        defers = bool(batch)
        if not defers:
            if not waiting:
                journal.end_step()
                return
            batch, waiting = waiting, []
        for entry in batch:
            node = problem.current(entry)
            if defers and len(node.args) > _LONG:
                waiting.append(node)
                continue
            node.queued = False
            if node.alive:
                if journal.is_on:
                    journal.begin_step(NORMALISING, (node,), False)
                _normalise(problem, node)
                problem.visits.append(node)
