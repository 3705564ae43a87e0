"""A value goes if another is as good for the objective and for every constraint. This loses solutions."""

from __future__ import annotations

from typing import Final

from fznopt.context import Context
from fznopt.structure.moves import Move, Moves
from fznopt.structure.preference import Preference
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.problem import Problem

_WORK: Final = 300_000


def _kept(domain: Domain, free: list[Move], direction: int) -> Domain:
    """Of values that are as good as each other, the one that the search tries first."""
    for move in sorted(free, key=lambda move: move.step * direction < 0):
        if move.target is None:
            return dom.subtract(domain, move.source)
        if dom.contains(domain, move.target):
            domain = dom.subtract(domain, move.source)
    return domain


def run(problem: Problem, context: Context) -> None:
    moves, preference = Moves(problem), Preference(problem)
    narrowed: dict[int, Domain] = {}
    for root in dict.fromkeys(
        [*preference.ranks, *[ref & ~1 for node in problem.live() for ref in node.args]]
    ):
        if moves.work > _WORK * context.effort or context.out_of_time():
            break
        footprint = moves.footprint(root) if moves.is_movable(root) else None
        if footprint is not None:
            free = [move for move in moves.of(footprint) if not move.objections]
            domain = problem.domains[root]
            kept = _kept(domain, free, preference.directions.get(root, -1))
            if kept != domain and dom.can_write(domain, kept):
                narrowed[root] = kept
    # A decision that only its own half-reification holds back may as well be true whenever it can.
    for node in problem.live():
        if node.half and node.result & ~1 in preference.ranks and moves.is_movable(node.result & ~1):
            if moves.locks.objections_to_rising(node.result) == 1 and node.result & ~1 not in narrowed:
                node.half = False
                problem.rewritten(node)
                problem.rules["half-reifications completed"] += 1
    for root, kept in narrowed.items():
        problem.rules["variables fixed" if dom.size(kept) == 1 else "domains narrowed"] += 1
        problem.restrict(root, kept)
