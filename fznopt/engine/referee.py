"""Decides whether a solution or a proof counts, and when the run is over."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fznopt.engine.board import Board, Entrant, Found
from fznopt.engine.listing import Listing
from fznopt.engine.stops import Stops
from fznopt.solvers.output import COMPLETE, SEPARATOR, UNBOUNDED, UNSATISFIABLE, Solution

FLOAT_GAP = 1e-5  # a float optimum is proved to within this share of its size, or of 1


class Rules(NamedTuple):
    sign: int = 0  # turns the objective into a cost; 0 without one
    wanted: int | None = None  # the run ends with this many solutions
    prints_each: bool = True  # else only the best
    has_whole_costs: bool = True
    is_verbatim: bool = False  # the one search prints what it likes, and ends when it likes
    stops: Stops = Stops()


class Referee:
    """`show` prints a search's solutions. `judge` says whether one is true, or None if it cannot tell."""

    def __init__(
        self,
        show: Callable[[Entrant, bytes], None],
        judge: Callable[[Found], bool | None],
        warn: Callable[[str], None],
    ) -> None:
        self._show, self._judge, self._warn = show, judge, warn
        self.rules = Rules()  # known once the model has been compiled
        self.board = Board()
        self.listing = Listing()
        self.accepted = 0
        self.claims: dict[Entrant, float] = {}  # that no solution costs less
        self.banned: list[object] = []  # the files on which a search was found wrong
        self.winner: Entrant | None = None  # who decided the run
        self.status: bytes | None = None
        self.doubt = ""  # why a proof has not counted
        self.rule = ""  # the user's, if that has ended the run
        self._unbounded: list[Entrant] = []
        self._printed: Found | None = None
        self._waiting: tuple[Entrant, float] | None = None  # a provisional proof, and since when

    def take(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        if self.winner or not solutions:
            return
        entrant.found += len(solutions)
        if self.rules.sign:
            self._improve(entrant, solutions)
        else:
            self._list(entrant, solutions)
        self._review()
        if self.winner or (self.accepted == self.rules.wanted and entrant.file not in self.banned):
            self.winner = entrant

    def inherit(self, before: Referee, best: Found) -> None:
        """Goes on from the best solution of the stage before."""
        self.accepted = before.accepted
        self.board.post(best)
        self._printed = best if before._printed is before.board.solutions[0] else None
        if self.rules.prints_each:
            self.print_best()
        self._review()

    def _list(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        texts = [each.text for each in solutions]
        texts = texts if self.rules.is_verbatim else self.listing.new_among(texts, entrant)
        if texts := texts[: self.rules.wanted and self.rules.wanted - self.accepted]:
            self.accepted += len(texts)
            entrant.gained += len(texts)
            self._printed = Found(math.inf, Solution(texts[-1]), entrant)
            self.board.solutions = [self._printed]
            self._show(entrant, SEPARATOR.join(texts) + SEPARATOR)

    def _improve(self, entrant: Entrant, solutions: Sequence[Solution]) -> None:
        rules = self.rules
        for solution in solutions:
            objective, record = solution.objective(), self.board.cost
            if objective is None:
                raise ValueError("it printed a solution without the objective")
            found = Found(rules.sign * objective, solution, entrant)
            if found.cost < entrant.cost:
                entrant.cost = found.cost
                self.board.post(found)
            if found.cost < record:
                self.accepted += 1
                entrant.gained += record - found.cost if record < math.inf else 1
            if rules.is_verbatim and found.cost == record:
                self._show(entrant, solution.text + SEPARATOR)
            elif rules.prints_each and found.cost < record:
                self.print_best()
            if self.accepted == rules.wanted:
                break

    def print_best(self) -> None:
        for best in self.board.solutions[:1]:
            if best is not self._printed:
                self._printed = best
                self._show(best.finder, best.solution.text + SEPARATOR)

    def conclude(self, entrant: Entrant, status: bytes) -> None:
        if status == UNSATISFIABLE and entrant.found:
            entrant.doubt = 'it printed a solution and then "unsatisfiable"'
        if status == UNBOUNDED and entrant.found:
            self._unbounded.append(entrant)
            self.rule_out_below(entrant, math.inf)
        elif status in (COMPLETE, UNSATISFIABLE) and entrant.can_prove:
            self.rule_out_below(entrant, min(entrant.cost, entrant.bound + 1))

    def rule_out_below(self, entrant: Entrant, cost: float) -> None:
        if entrant.doubt:
            self.doubt = f"{entrant.solver} proves nothing here, since {entrant.doubt}"
        elif not self.winner and entrant.file not in self.banned:
            self.claims[entrant], floor = max(cost, self.claims.get(entrant, cost)), self.believed_floor
            self._review()
            entrant.gained += self.believed_floor - floor if -math.inf < floor < cost < math.inf else 0

    @property
    def believed_floor(self) -> float:
        """With the provisional claims."""
        floors = [floor for each, floor in self.claims.items() if each.standing.cut == math.inf]
        return min(max(floors, default=-math.inf), self.board.cost)

    def _is_below(self, cost: float, floor: float) -> bool:
        is_rough = not self.rules.has_whole_costs and floor < math.inf
        return cost < (floor - FLOAT_GAP * max(1, abs(floor)) if is_rough else floor)

    def _counterexample(self, prover: Entrant) -> Found | None:
        if not self.rules.sign:
            return self.listing.missed_by(prover, self.banned)
        is_refuted = prover not in self._unbounded and self._is_below(self.board.cost, self.claims[prover])
        return self.board.solutions[0] if is_refuted else None

    def _settle(self, prover: Entrant, found: Found) -> None:
        """A solution stands unless the evaluator finds it false, since it claims less than a proof."""
        if not prover.standing.is_exact:
            self.doubt = f"a solution of {found.finder.solver} has refuted the proof of {prover.solver}"
            del self.claims[prover]
            return
        is_false = not found.finder.standing.is_approximate and self._judge(found) is False
        wrong = found.finder if is_false else prover
        self._warn(
            f"WARNING: CONTRADICTION: {found.finder.solver}:{found.finder.name} found a solution that "
            f"{prover.solver}:{prover.name} has ruled out; going on without {wrong.solver}:{wrong.name}. "
            "This is a fault in fznopt or in the solver."
        )
        self.banned.append(wrong.file)
        self.claims = {each: cost for each, cost in self.claims.items() if each.file is not wrong.file}
        if is_false:
            self.board.strike(wrong)

    def _decisive(self) -> list[Entrant]:
        """Those whose claim would end the run."""
        cost = self.board.cost
        proving = [each for each, floor in self.claims.items() if not self._is_below(floor, cost)]
        return proving + [each for each in self.claims if each not in proving and self._gap_rule(each)]

    def _gap_rule(self, prover: Entrant) -> str:
        has_gap = self.board.cost < math.inf and self._is_below(self.claims[prover], self.board.cost)
        return self.rules.stops.by_gap(self.board.cost, self.claims[prover]) if has_gap else ""

    def _review(self) -> None:
        while refuted := [(each, found) for each in self.claims if (found := self._counterexample(each))]:
            self._settle(*refuted[0])
        sure = [floor for each, floor in self.claims.items() if each.standing.is_exact]
        self.board.floor = max(sure, default=-math.inf)
        provers = [each for each in self._decisive() if each.standing.cut == math.inf]
        exact = [each for each in provers if each.standing.is_exact]
        agreeing = {
            each.solver for each in provers if (each in self._unbounded) == (provers[0] in self._unbounded)
        }
        if not self.rules.is_verbatim and (exact or len(agreeing) > 1):
            self._decide(exact[0] if exact else provers[-1] if self._gap_rule(provers[-1]) else provers[0])
        elif self.rules.sign and (rule := self.rules.stops.by_objective(self.board.cost, self.rules.sign)):
            self.winner, self.rule = self.board.leader, rule

    def _decide(self, prover: Entrant) -> None:
        self.winner = prover if prover.can_prove else self.board.leader or prover  # it may be only a bound
        self.rule = self._gap_rule(prover)
        status = UNBOUNDED if prover in self._unbounded else COMPLETE if self.accepted else UNSATISFIABLE
        self.status = None if self.rule else status

    @property
    def unaudited(self) -> list[Entrant]:
        """Their proofs would end the run, but hold only within the range to which they cut `var int`."""
        return [each for each in self._decisive() if each.standing.cut < math.inf]

    def audit(self, prover: Entrant, objection: str) -> None:
        prover.standing, prover.doubt = prover.standing._replace(cut=math.inf), objection
        if prover in self.claims:
            self.rule_out_below(prover, self.claims.pop(prover))

    @property
    def provisional(self) -> Entrant | None:
        """Whose proof will end the run unless another job soon refutes it."""
        return next((each for each in self._decisive() if each.standing.cut == math.inf), None)

    def tick(self, now: float, patience: float) -> None:
        """A provisional proof counts once it has stood for so many seconds."""
        if not self.winner and (prover := self.provisional):
            self._waiting = self._waiting if self._waiting and self._waiting[0] is prover else (prover, now)
            if now - self._waiting[1] >= patience:
                self._decide(prover)
