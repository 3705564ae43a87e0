"""Owns the output: prints each solution once and only if it improves, and says when the race is decided.

It knows nothing of processes, nor of who runs when.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from fznopt.errors import FznoptError
from fznopt.solvers.output import COMPLETE, SEPARATOR, UNSATISFIABLE, Solution
from fznopt.system.hint import give_hint
from fznopt.system.records import NamedTuple

# What is kept of an enumeration, to know a repeat. Beyond it, one runner goes on alone.
MEMORY_BYTES = 32 << 20
_BYTES_PER_ENTRY = 100


class Entrant:
    """What the referee knows of a runner."""

    def __init__(
        self, name: str, can_prove: bool = True, bound: float = math.inf, searches: bool = True
    ) -> None:
        self.name = name
        self.searches = searches  # else it only stands for a bound
        self.can_prove = can_prove
        self.bound = bound  # the greatest cost that its file allows
        self.found = 0
        self.gained = 0.0  # by how much it has improved the best cost; for want of one, its new solutions
        self.cost = math.inf  # of its best solution
        self.best: Solution | None = None


class Dispute(NamedTuple):
    """Two runners' answers cannot both be right."""

    finder: Entrant
    solution: Solution
    prover: Entrant  # its complete search should have found that solution


class Rules(NamedTuple):
    sign: int | None  # turns the objective into a cost; None for a satisfaction problem
    wanted: int | None = None  # the race ends with this many solutions
    prints_each: bool = True  # else only the last
    is_exact: bool = True  # two runners' floats differ in their last digits


class Referee:
    """`settle` is told of each dispute, and must `discredit` one side or both."""

    def __init__(
        self,
        rules: Rules,
        original: Entrant,
        write: Callable[[bytes], None],
        settle: Callable[[Dispute], None],
    ) -> None:
        self._rules = rules
        self._original = original
        self._write = write
        self._settle = settle
        self._finders: list[Entrant] = []
        self._discredited: set[Entrant] = set()
        self.leader: Entrant | None = None  # who found the best solution, or the latest new one
        self.winner: Entrant | None = None  # who decided the race
        self.refuter: Entrant | None = (
            None  # of those that found no solution within a bold bound, the least bold
        )
        self.accepted = 0
        self._status: bytes | None = None
        self._printed: Solution | None = None
        self._printed_cost = math.inf
        self._seen: dict[bytes, int] = {}  # with a bit for each of `_finders` that has found it
        self._seen_bytes = 0
        self._is_closed = False
        self._is_only_source = True  # the leader found every solution that was printed

    @property
    def cost(self) -> float:
        return self.leader.cost if self.leader else math.inf

    @property
    def floor(self) -> float:
        """The least cost that no bold runner has ruled out."""
        return self.refuter.bound + 1 if self.refuter else -math.inf

    @property
    def is_proved(self) -> bool:
        return self._status in (COMPLETE, UNSATISFIABLE)

    @property
    def memory_is_full(self) -> bool:
        """From here on only the leader may report, since another's repeats would pass for new."""
        return self._seen_bytes > MEMORY_BYTES

    def take(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        if self.winner or self._is_closed or (self.memory_is_full and entrant is not self.leader):
            return
        if not entrant.found:
            self._finders.append(entrant)
        entrant.found += len(solutions)
        if self._rules.sign is None:
            self._enumerate(entrant, solutions)
        else:
            self._improve(entrant, solutions, self._rules.sign)
        if self.refuter and entrant.best and entrant.cost < self.floor:
            self._settle(Dispute(entrant, entrant.best, self.refuter))
        if self.leader and self.cost == self.floor:
            self.winner, self._status = self.leader, COMPLETE
        elif self.accepted == self._rules.wanted and entrant not in self._discredited:
            self.winner = entrant

    def _enumerate(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        texts = [solution.text for solution in solutions]
        # A sole source repeats nothing that the solver alone would not.
        if not (self.memory_is_full and self._is_only_source):
            bit = 1 << self._finders.index(entrant)
            texts = [text for text in texts if self._is_new(text, bit)]
        if self._rules.wanted is not None:
            del texts[self._rules.wanted - self.accepted :]
        if texts:
            self._is_only_source = self._is_only_source and self.leader in (None, entrant)
            self.leader = entrant
            self.accepted += len(texts)
            entrant.gained += len(texts)
            self._write(SEPARATOR.join(texts) + SEPARATOR)

    def _is_new(self, text: bytes, finder: int) -> bool:
        # The order of the variables follows the file, and statistics differ from run to run.
        lines = text.replace(b" ", b"").split(b"\n")
        key = b"".join(sorted([line for line in lines if line[:1] != b"%"] if b"%" in text else lines))
        finders = self._seen.get(key, 0)
        if finders or not self.memory_is_full:
            self._seen[key] = finders | finder
            self._seen_bytes += 0 if finders else len(key) + _BYTES_PER_ENTRY
        return not finders

    def _improve(self, entrant: Entrant, solutions: Sequence[Solution], sign: int) -> None:
        for solution in solutions:
            objective = solution.objective()
            if objective is None:
                raise FznoptError("it printed a solution without the objective")
            cost, record = sign * objective, self.cost
            if cost < entrant.cost:
                entrant.cost, entrant.best = cost, solution
            if cost < record:
                self.leader = entrant
                self.accepted += 1
                entrant.gained += record - cost if record < math.inf else 1
                if self._rules.prints_each and cost < self._printed_cost:
                    self.print_best()
                if self.accepted == self._rules.wanted:
                    break

    def print_best(self) -> None:
        if self.leader and self.leader.best and self.leader.best is not self._printed:
            self._printed, self._printed_cost = self.leader.best, self.leader.cost
            self._write(self._printed.text + SEPARATOR)

    def _dispute(self, prover: Entrant) -> Dispute | None:
        """If another runner has found what this one's complete search should have."""
        if self._rules.sign is None:
            rivals = [each for each in self._finders if each not in self._discredited]
            own = 1 << self._finders.index(prover) if prover.found else 0
            for rival in rivals if not self.memory_is_full else ():
                bit = 1 << self._finders.index(rival)
                for key, finders in self._seen.items():
                    if finders & bit and not finders & own:
                        return Dispute(rival, Solution(key.replace(b";", b";\n")), prover)
            return None
        is_missed = self.cost < prover.cost and self.cost <= prover.bound
        if self.leader and self.leader.best and is_missed and (self._rules.is_exact or not prover.found):
            return Dispute(self.leader, self.leader.best, prover)
        return None

    def conclude(self, entrant: Entrant, status: bytes | None) -> None:
        """A runner has ended with this status. The original ends the race even without a proof."""
        is_proof = entrant.can_prove and status in (COMPLETE, UNSATISFIABLE)
        if self.winner or self._is_closed or not (is_proof or entrant is self._original):
            return
        while is_proof and entrant not in self._discredited and (dispute := self._dispute(entrant)):
            self._settle(dispute)
        if entrant in self._discredited:
            return
        if not entrant.found and entrant.bound < self.cost - 1:  # it left out some improvements
            self.refuter = entrant if entrant.bound >= self.floor else self.refuter
            return
        self.winner = entrant if is_proof and entrant.searches else self.leader or entrant
        if is_proof:
            self._status = COMPLETE if self.leader else UNSATISFIABLE
        elif not self.leader:
            self._status = status

    def discredit(self, entrant: Entrant, keeps_solutions: bool) -> None:
        """What is printed stays, but the last word is another's."""
        self._discredited.add(entrant)
        self.refuter = None if self.refuter is entrant else self.refuter
        if keeps_solutions:
            return
        entrant.best, entrant.cost = None, math.inf
        if self.leader is entrant:
            others = [each for each in self._finders if each.best or self._rules.sign is None]
            others = [each for each in others if each.best or each not in self._discredited]
            self.leader = min(others, key=lambda each: each.cost, default=None)
            self._printed_cost = math.inf

    def close(self, otherwise: bytes | None) -> None:
        """Print the best solution if it is still owed, and the status. `otherwise` is for an empty hand."""
        self.print_best()
        status = self._status or (None if self.leader or self.winner else otherwise)
        self._is_closed = True
        if status:
            self._write(status + b"\n")
        if status == UNSATISFIABLE:
            give_hint()
