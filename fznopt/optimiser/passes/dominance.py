"""Nogoods for two variables' values, where changing both gives a better solution. This loses solutions."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import PRUNING, Advice, Pass
from fznopt.optimiser.structure.locks import Quantity
from fznopt.optimiser.structure.moves import Footprint, Move, Moves, objects
from fznopt.optimiser.structure.preference import Preference, first_affected
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import TRUE, Member, Or
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, variable_of

_WORK: Final = 600_000
_NOGOODS_PER_MOVE: Final = 4  # most of the others follow from those with its nearest partners


class _Finder:
    def __init__(self, problem: Problem, work: int) -> None:
        self.moves = Moves(problem)
        self.preference = Preference(problem)
        self.limit = work
        self.footprints: dict[int, Footprint] = {}
        self.first_affected = first_affected(self.preference, self.moves.locks.defined)

    def all_moves(self) -> list[Move]:
        found: list[Move] = []
        for root in self.preference.ranks:
            if 2 * self.moves.work > self.limit:
                break
            footprint = self.moves.footprint(root) if self.moves.is_movable(root) else None
            if footprint is not None:
                self.footprints[root] = footprint
                found += self.moves.of(footprint)
        return found

    def _is_preferred(self, one: Move, other: Move) -> bool:
        """Whether the first decision that changes is sure to change for the better."""
        ranks = self.preference.ranks
        first = one if ranks[one.root] < ranks[other.root] else other
        rank = ranks[first.root]
        for ref in self.footprints[one.root].refs + self.footprints[other.root].refs:
            if ranks.get(ref, rank) < rank or self.first_affected.get(variable_of(ref), rank) < rank:
                return False
        return first.step * self.preference.directions[first.root] > 0

    def improves(self, one: Move, other: Move) -> bool:
        self.moves.work += 2
        if one.root == other.root:
            return False
        for own, partner in ((one, other), (other, one)):
            for quantity in own.objections:
                self.moves.work += 1
                if objects(quantity, own.changes[quantity] + partner.changes.get(quantity, 0)):
                    return False
        self.moves.work += len(one.changes) + len(other.changes)
        if any(table in self.footprints[other.root].supports for table in self.footprints[one.root].supports):
            return False
        quantities = [*one.changes, *other.changes]
        is_cheaper = any(q.is_cost and one.changes.get(q, 0) + other.changes.get(q, 0) for q in quantities)
        return is_cheaper or self._is_preferred(one, other)

    def pairs(self) -> list[tuple[Move, Move]]:
        moves = self.all_moves()
        helpers: dict[tuple[Quantity, bool], list[Move]] = {}  # by quantity, and whether they raise it
        for move in moves:
            for quantity, change in move.changes.items():
                helpers.setdefault((quantity, change > 0), []).append(move)
        ranks, found = self.preference.ranks, []
        for move in moves:
            if self.moves.work > self.limit:
                break
            self.moves.work += len(move.objections)
            lists = [helpers.get((quantity, move.changes[quantity] < 0), []) for quantity in move.objections]
            partners = [other for other in min(lists, key=len) if self.improves(move, other)] if lists else []
            distances = sorted([(abs(ranks[p.root] - ranks[move.root]), at) for at, p in enumerate(partners)])
            found += [(move, partners[at]) for _, at in distances[:_NOGOODS_PER_MOVE]]
        return found


def _forbid(problem: Problem, pairs: list[tuple[Move, Move]]) -> None:
    problem.global_step("nogoods added", count=0)
    position = len(problem.model.constraints) - 1
    tests: dict[tuple[int, Domain], int] = {}
    clauses: dict[tuple[int, ...], None] = {}
    for pair in pairs:
        for move in pair:
            if (move.root, move.source) not in tests:
                test = Member(move.root, move.source, problem.new_literal())
                tests[move.root, move.source] = problem.add(test, position).result
        clauses[tuple(sorted([negation(tests[move.root, move.source]) for move in pair]))] = None
    for literals in clauses:
        problem.add(Or(literals, TRUE), position)
        problem.count("nogoods added")


def run(problem: Problem, context: Context) -> None:
    pairs = _Finder(problem, _WORK * context.effort).pairs()
    context.postponed.append((problem.journal.stage, lambda problem, _: _forbid(problem, pairs)))


PASS = Pass(
    "dominance",
    "forbid pairs of values that another pair beats",
    run,
    "prune",
    level=2,
    is_linear=False,
    worth=PRUNING,
    advice=Advice(
        "some pairs of values are beaten by another pair, which {these} rule{s} out",
        "If one best solution is enough, add such constraints.",
        "solve",
    ),
)
