"""Owns the output: prints each solution once and only if it improves, and says when the race is decided.

It knows nothing of processes, nor of who runs when.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from fznopt.errors import FznoptError
from fznopt.race.output import COMPLETE, SEPARATOR, UNSATISFIABLE, Solution
from fznopt.records import NamedTuple

# What is kept of an enumeration, to know a repeat. Beyond it, one runner goes on alone.
MEMORY_BYTES = 32 << 20
_BYTES_PER_ENTRY = 100


class Contradiction(FznoptError):
    """Two runners' answers cannot both be right."""


class Entrant:
    """What the referee knows of a runner."""

    def __init__(
        self, name: str, can_prove: bool = True, bound: float = math.inf, is_bold: bool = False
    ) -> None:
        self.name = name
        self.can_prove = can_prove
        self.is_bold = is_bold  # its bound leaves out some improvements
        self.bound = bound  # the greatest cost that its file allows
        self.found = 0
        self.gained = 0.0  # by how much it has improved the best cost; for want of one, its new solutions
        self.cost = math.inf  # of its best solution
        self.best: Solution | None = None


class Rules(NamedTuple):
    sign: int | None  # turns the objective into a cost; None for a satisfaction problem
    wanted: int | None = None  # the race ends with this many solutions
    prints_each: bool = True  # else only the last
    is_exact: bool = True  # two runners' floats differ in their last digits


class Referee:
    def __init__(self, rules: Rules, original: Entrant, write: Callable[[bytes], None]) -> None:
        self._rules = rules
        self._original = original
        self._write = write
        self.leader: Entrant | None = None  # who found the best solution, or the latest new one
        self.winner: Entrant | None = None  # who decided the race
        self.refuter: Entrant | None = None  # of the bold ones that found no solution, the least bold
        self.accepted = 0
        self._status: bytes | None = None
        self._printed: Solution | None = None
        self._printed_cost = math.inf
        self._seen: set[bytes] = set()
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
    def memory_is_full(self) -> bool:
        """From here on only the leader may report, since another's repeats would pass for new."""
        return self._seen_bytes > MEMORY_BYTES

    def take(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        if self.winner or self._is_closed or (self.memory_is_full and entrant is not self.leader):
            return
        entrant.found += len(solutions)
        if self._rules.sign is None:
            self._enumerate(entrant, solutions)
        else:
            self._improve(entrant, solutions, self._rules.sign)
        if self.accepted == self._rules.wanted:
            self.winner = entrant
        if self.refuter and entrant.cost < self.floor:
            refuter, self.refuter = self.refuter, None
            raise Contradiction(f"{entrant.name} found a solution that {refuter.name} has ruled out")

    def _enumerate(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        texts = [solution.text for solution in solutions]
        # A sole source repeats nothing that the solver alone would not.
        if not (self.memory_is_full and self._is_only_source):
            texts = [text for text in texts if self._is_new(text)]
        if self._rules.wanted is not None:
            del texts[self._rules.wanted - self.accepted :]
        if texts:
            self._is_only_source = self._is_only_source and self.leader in (None, entrant)
            self.leader = entrant
            self.accepted += len(texts)
            entrant.gained += len(texts)
            self._write(SEPARATOR.join(texts) + SEPARATOR)

    def _is_new(self, text: bytes) -> bool:
        # The order of the variables follows the file, and statistics differ from run to run.
        lines = text.replace(b" ", b"").split(b"\n")
        key = b"".join(sorted([line for line in lines if line[:1] != b"%"] if b"%" in text else lines))
        if key in self._seen:
            return False
        if not self.memory_is_full:
            self._seen.add(key)
            self._seen_bytes += len(key) + _BYTES_PER_ENTRY
        return True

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
                    self._print_best()
                if self.accepted == self._rules.wanted:
                    break

    def _print_best(self) -> None:
        if self.leader and self.leader.best and self.leader.best is not self._printed:
            self._printed, self._printed_cost = self.leader.best, self.leader.cost
            self._write(self._printed.text + SEPARATOR)

    def _missed(self, entrant: Entrant) -> bool:
        """Whether another runner has found what this one's complete search should have."""
        if self._rules.sign is None:
            return entrant.found < self.accepted
        if not self._rules.is_exact:
            return self.leader is not None and not entrant.found
        return self.cost < entrant.cost and self.cost <= entrant.bound

    def conclude(self, entrant: Entrant, status: bytes | None) -> None:
        """A runner has ended with this status. The original ends the race whatever it says."""
        is_proof = entrant.can_prove and status in (COMPLETE, UNSATISFIABLE)
        if self.winner or self._is_closed or not (is_proof or entrant is self._original):
            return
        rival = self.leader if is_proof and self._missed(entrant) else None
        if rival and entrant is not self._original:
            raise Contradiction(f"{entrant.name} ended its search without a solution that {rival.name} found")
        if rival:
            self.trust_original()
        if entrant.is_bold and not entrant.found:
            self.refuter = entrant if entrant.bound >= self.floor else self.refuter
            return
        self.winner = entrant if is_proof else self.leader or entrant
        if is_proof:
            self._status = COMPLETE if self.leader else UNSATISFIABLE
        elif not self.leader:
            self._status = status
        if rival:
            raise Contradiction(f"{rival.name} found a solution that {entrant.name} has ruled out")

    def trust_original(self) -> None:
        """Forget what the others found. What is printed stays, but the last word is the original's."""
        self.leader = self._original if self._original.found else None
        self.refuter = None

    def close(self, otherwise: bytes | None) -> None:
        """Print the best solution if it is still owed, and the status. `otherwise` is for an empty hand."""
        self._print_best()
        status = self._status or (None if self.leader or self.winner else otherwise)
        self._is_closed = True
        if status:
            self._write(status + b"\n")
