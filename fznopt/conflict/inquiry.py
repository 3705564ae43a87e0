"""The order of the questions: whether there is a solution, which items, which instances, which domains."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from time import monotonic

from fznopt.conflict.by_sat import SatJudge, compiled_with_switches
from fznopt.conflict.by_solver import Copies, OutOfTime, SolverJudge
from fznopt.conflict.members import Member, conjuncts_of
from fznopt.conflict.narrowing import narrowed
from fznopt.errors import FznoptError
from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tokens import words_of
from fznopt.sat.solving.supervisor import Send, supervise

_PATIENCE_FOR_ALL = 16  # beyond it, the SAT solver does not suit the model
_MINIMAL, _UNDECIDED, _SOLVED = "minimal", "undecided", "solved"


def _by_sat(path: Path, item_numbers: list[int], send: Send) -> None:
    judge = SatJudge(path)
    verdict = judge(judge.members, _PATIENCE_FOR_ALL)
    if verdict.has_solution is False:
        send(list(verdict.core))
        members = narrowed(list(verdict.core), lambda member: item_numbers[member.conjunct], judge, send)
        narrowed(members, lambda member: member, judge, send)
    send({None: _UNDECIDED, True: _SOLVED, False: _MINIMAL}[verdict.has_solution])


class Inquiry:
    def __init__(self, text: ModelText, deadline: float) -> None:
        self.text = text
        self.conjuncts = conjuncts_of(text)
        self.has_solution: bool | None = None
        self.everything: list[Member] = []
        self.members: list[Member] = []  # the smallest set so far that has no solution
        self.is_minimal = False
        self.domains: list[Item] = []
        self._copies = Copies(text, self.conjuncts, deadline)
        self._item_numbers = [text.items.index(each.item) for each in self.conjuncts]
        self._needless: list[Item] = []  # declarations whose domains are known to take no part

    def run(self) -> None:
        try:
            with suppress(OutOfTime, KeyboardInterrupt):
                self._investigate()
        except FznoptError:
            self.text.shop.compile(quiet=True)  # its message names the user's files, and not our copies
            raise
        self.domains = [item for item in self._declarations() if item not in self._needless]

    def _hear(self, members: list[Member]) -> None:
        self.has_solution, self.members = False, members

    def _item_of(self, member: Member) -> Hashable:
        return self._item_numbers[member.conjunct]

    def _try_sat(self, members: list[Member]) -> bool:
        """True if nothing is left to ask."""
        endings: list[str] = []
        try:
            path = compiled_with_switches(self._copies, {member.conjunct for member in members})
            supervise(
                partial(_by_sat, path, self._item_numbers),
                lambda news: endings.append(news) if isinstance(news, str) else self._hear(news),
                self._copies.deadline,
            )
        except FznoptError:
            return False
        if not endings:
            raise OutOfTime
        # A solution of fewer constraints, or against the named solver's word, settles nothing.
        if endings == [_SOLVED] and self.has_solution is None:
            self.has_solution = True
        return endings == [_MINIMAL] or bool(self.has_solution)

    def _ask_solver(self, judge: SolverJudge, patience: int) -> None:
        self.has_solution = judge(self.everything, patience).has_solution
        self.members = self.everything if self.has_solution is False else []

    def _investigate(self) -> None:
        judge = SolverJudge(self._copies)
        self.everything = judge.members
        self._ask_solver(judge, 1)
        if not self.has_solution and not self._try_sat(self.everything):
            patiences = (4**power for power in count(1))
            while self.has_solution is None:
                self._ask_solver(judge, next(patiences))
            if not self.has_solution:
                fewer = narrowed(self.members, self._item_of, judge, self._hear)
                if len(fewer) in (0, 1, len(self.everything)) or not self._try_sat(fewer):
                    narrowed(fewer, lambda member: member, judge, self._hear)
        self.is_minimal = True
        if not self.has_solution:
            self._acquit_domains(judge)

    def _declarations(self) -> list[Item]:
        """Those whose domains can matter. A defined variable restricts others, even if nothing uses it."""
        bounded = [item for item in self.text.of_kind("declaration") if _has_domain(item)]
        tokens = [
            token for n in {each.conjunct for each in self.members} for token in self.conjuncts[n].tokens
        ]
        defined = [item for item in bounded if item.has_value and item not in self._needless]
        reached = self.text.reached_from(tokens + [token for item in defined for token in item.tokens])
        return [item for item in bounded if item in reached]

    def _acquit_domains(self, judge: SolverJudge) -> None:
        """A domain takes no part if the members still have no solution once it is gone."""
        for item in sorted(self._declarations(), key=lambda each: not each.has_value):
            if item in self._declarations() and monotonic() < self._copies.deadline:
                with suppress(FznoptError):
                    if (
                        judge(self.members, 1, list(map(_widening, (*self._needless, item)))).has_solution
                        is False
                    ):
                        self._needless.append(item)


def _has_domain(item: Item) -> bool:
    return words_of(item.domain) not in ([], ["int"], ["bool"], ["float"], ["set", "of", "int"])


def _widening(item: Item) -> Edit:
    is_float = "." in words_of(item.domain)
    return item.replacing(item.domain, "float" if is_float else "int")
