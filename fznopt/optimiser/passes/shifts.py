"""A decision that could be 1 lower, at no cost, must be held where it is by something. This loses solutions.

So a task starts at its earliest time or when another ends, and the search skips the schedules in between.
"""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import PRUNING, Advice, Pass
from fznopt.optimiser.structure.locks import Locks
from fznopt.optimiser.structure.moves import objects
from fznopt.optimiser.structure.preference import Preference, first_affected, searched_refs
from fznopt.terms import domains as dom
from fznopt.terms.nodes import EQ, LE, Boxes, Node, Or, Refs, Resource, Sum, columns
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_FEWEST_VALUES: Final = 10
_MOST_STOPS: Final = 130
_STOPS_IN_ALL: Final = 15_000
_WORK: Final = 1_000_000
_LONGEST_SUM: Final = 4

Stop = tuple[tuple[tuple[int, int], ...], int]  # terms and a constant


class _Stops:
    """The values at which a variable may be unable to fall by 1."""

    def __init__(self, locks: Locks, ref: int) -> None:
        self.locks = locks
        self.problem = locks.problem
        self.root = ref
        self.found: dict[Stop, None] = {}
        self.work = 0

    def _note(self, terms: list[tuple[int, int]], constant: int) -> None:
        domains = self.problem.domains
        constant += sum([a * domains[ref][0] for ref, a in terms if self.problem.is_fixed(ref)])
        self.found[
            tuple(sorted([term for term in terms if not self.problem.is_fixed(term[0])])), constant
        ] = None

    def gather(self, ref: int, offset: int) -> bool:
        """For the root, or a name for the root plus the offset. False if they are not known."""
        domain = self.problem.domains[ref]
        if len(domain) > 2 or not self.problem.range.covers(domain):
            return False
        self._note([], domain[0] - offset)
        if ref == self.locks.objective and objects(self.locks.cost, -1):
            return False
        nodes = [node for node in dict.fromkeys(self.problem.users_of(variable_of(ref))) if node.alive]
        return all(self._of_node(node, ref, offset) for node in nodes if self.locks.defined.get(node) != ref)

    def _of_node(self, node: Node, ref: int, offset: int) -> bool:
        self.work += 4 + len(node.args)
        changes = [(q, -a) for q in self.locks.quantities[node] for arg, a in q.terms if arg == ref]
        if not any(objects(quantity, change) for quantity, change in changes):
            return True
        if len(changes) > 1 or len(self.found) > _MOST_STOPS:
            return False
        if isinstance(node, Sum):
            return self._of_sum(node, ref, offset)
        if isinstance(node, Resource):
            starts, durations, _ = node.tasks()
            return self._of_ends(starts, durations, ref, offset)
        if isinstance(node, Boxes):
            xs, widths, ys, heights = columns(node.args, 4)
            return self._of_ends(xs, widths, ref, offset) or self._of_ends(ys, heights, ref, offset)
        return False

    def _of_sum(self, node: Sum, ref: int, offset: int) -> bool:
        sign, defined = node.coefficient(ref), self.locks.defined.get(node)
        if node.is_equation() and node.is_difference() and defined is not None and ref == self.root:
            return self.gather(defined, offset - sign * node.rhs)
        if node.relation != LE or abs(sign) != 1 or len(node.args) > _LONGEST_SUM:
            return False
        # The comparison turns from true to false, or from false to true.
        threshold = node.rhs if sign < 0 else node.rhs + 1
        self._note([(arg, -sign * a) for arg, a in node.terms() if arg != ref], sign * threshold - offset)
        return True

    def _of_ends(self, starts: Refs, lengths: Refs, ref: int, offset: int) -> bool:
        if ref not in starts or any(self.problem.domains[length][0] < 0 for length in lengths):
            return False
        for start, length in zip(starts, lengths):
            if start != ref:
                self._note([(start, 1), (length, 1)], -offset)
        return True


def _hold(problem: Problem, planned: list[_Stops]) -> None:
    """As a clause. A maximum or a count would prune more, but can creep up a long horizon in steps."""
    position = len(problem.model.constraints) - 1
    for stops in planned:
        problem.global_step("decisions held to their stops")
        literals = []
        for terms, constant in stops.found:
            refs, coefficients = zip(*terms, (stops.root, -1))
            test = Sum(EQ, refs, coefficients, -constant, problem.new_literal(), half=True)
            literals.append(problem.add(test, position).result)
        problem.add(Or(tuple(literals)), position)


def run(problem: Problem, context: Context) -> None:
    if not context.target.tuning.shifts:
        return
    preference, domains = Preference(problem), problem.domains
    candidates = [
        ref
        for ref in dict.fromkeys([ref for ref, _ in searched_refs(problem)])
        if dom.size(domains[ref]) >= _FEWEST_VALUES and preference.directions[ref] < 0
    ]
    if not candidates:
        return
    locks = Locks(problem)
    affected = first_affected(preference, locks.defined)
    planned, left, work = [], _STOPS_IN_ALL * context.effort, _WORK * context.effort
    for ref in candidates:
        if left <= 0 or work <= 0:
            break
        rank, stops = preference.ranks[ref], _Stops(locks, ref)
        is_known = (
            ref != locks.objective and affected.get(variable_of(ref), rank) >= rank and stops.gather(ref, 0)
        )
        work -= stops.work
        if (
            is_known
            and len(stops.found) <= _MOST_STOPS
            and all(problem.range.covers_terms(*s) for s in stops.found)
        ):
            left -= len(stops.found)
            planned.append(stops)
    context.postponed.append((problem.journal.stage, lambda problem, _: _hold(problem, planned)))


PASS = Pass(
    "shifts",
    "start a task only at its earliest or when another ends",
    run,
    "prune",
    level=2,
    is_linear=False,
    worth=PRUNING,
    advice=Advice(
        "a task need only start at its earliest or when another ends, as {these} say{s}",
        "If one best solution is enough, add such constraints.",
        "solve",
    ),
    hinders_neighbourhoods=True,  # with its tasks held to each other's ends, one has few solutions left
)
