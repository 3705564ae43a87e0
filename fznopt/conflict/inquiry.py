"""The order of the questions: whether there is a solution, which items, which instances, which domains.

The SAT solver, or HiGHS for floats, and the named solver take turns, each with more patience than before.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from time import monotonic

from fznopt.conflict import by_mip
from fznopt.conflict.by_sat import SatJudge, compiled_with_switches
from fznopt.conflict.by_solver import Copies, OutOfTime, SolverJudge
from fznopt.conflict.declarations import Declarations
from fznopt.conflict.members import Conjunct, Member, conjuncts_of, names_around
from fznopt.conflict.narrowing import Conflict, GroupOf, Judge, narrowed
from fznopt.conflict.supervisor import Send, supervise
from fznopt.errors import FznoptError
from fznopt.flatzinc.outline import Outline
from fznopt.mzn.items import Edit, ModelText

_PATIENCE_FOR_ALL = 4  # times that for a part
_SECONDS_FOR_DECLARATIONS = 5.0
_PATIENCE_FOR_A_DECLARATION = 0.3
_SOLVED, _FINISHED = "solved", "finished"


def _item_number(numbers: list[int], member: Member) -> Hashable:
    return numbers[member.conjunct]


def _itself(member: Member) -> Hashable:
    return member


def _by_sat(
    encoded: Callable[[], Judge], conflict: Conflict, item_of: GroupOf, patience: int, send: Send
) -> None:
    judge = encoded()
    verdict = judge(conflict.members, _PATIENCE_FOR_ALL * patience)
    if verdict.has_solution is False:
        send(conflict := conflict._replace(members=verdict.core))
        for group_of in item_of, _itself:
            for advance in narrowed(conflict, group_of, judge, patience):
                send(conflict := advance)
    send(_SOLVED if verdict.has_solution else _FINISHED)


class Inquiry:
    def __init__(self, text: ModelText, deadline: float) -> None:
        self.text = text
        self.has_solution: bool | None = None
        self.everything: list[Member] = []
        self.conflict = Conflict(())  # the smallest so far, if there is no solution
        self._declarations: Declarations | None = None
        self._copies = Copies(text, conjuncts_of(text), deadline)
        self._item_of = partial(_item_number, [text.items.index(each.item) for each in self.conjuncts])
        self._refused: set[int] | None = None  # conjuncts that could not be encoded together
        self._trusts_switches = True

    def run(self) -> None:
        try:
            with suppress(OutOfTime, KeyboardInterrupt):
                self._investigate()
        except FznoptError as error:
            self.text.shop.compile(quiet=True)  # its message names the user's files, and not our copies
            advice = "the solver cannot judge this model, so name another with --solver. It says:"
            raise FznoptError(f"fznopt explain: {advice}\n{error}") from None

    @property
    def conjuncts(self) -> list[Conjunct]:
        return self._copies.conjuncts

    @property
    def declarations(self) -> Declarations:
        if self._declarations is None:
            chosen = {each.conjunct for each in self.conflict.members}
            self._declarations = Declarations(self.text, names_around(self.conjuncts, chosen))
        return self._declarations

    @property
    def _is_settled(self) -> bool:
        return bool(self.has_solution) or (self.has_solution is False and self.conflict.is_minimal)

    def _ask_sat(self, patience: int) -> None:
        start = self.conflict if self.has_solution is False else Conflict(self.everything)
        conjuncts, endings = {member.conjunct for member in start.members}, []
        if self._is_settled or conjuncts == self._refused or not self._trusts_switches:
            return

        def hear(news: Conflict | str) -> None:
            if isinstance(news, str):
                endings.append(news)
            else:
                self.has_solution, self.conflict = False, news

        try:
            path = compiled_with_switches(self._copies, conjuncts, ())
            kind: Callable[[Path, list[Member]], Judge] = SatJudge
            if Outline(path.read_bytes()).has_floats:
                path, kind = compiled_with_switches(self._copies, conjuncts, by_mip.FLAGS), by_mip.MipJudge
            job = partial(_by_sat, partial(kind, path, self.everything), start, self._item_of, patience)
            supervise(job, hear, self._copies.deadline)
        except FznoptError:
            self._refused = conjuncts
            return
        self._refused = None
        if not endings:
            raise OutOfTime
        if endings == [_SOLVED] and start.members == self.everything:
            self.has_solution = True

    def _ask_solver(self, judge: SolverJudge, group_of: GroupOf, patience: int) -> None:
        for advance in (
            narrowed(self.conflict, group_of, judge, patience) if self.has_solution is False else ()
        ):
            self.conflict = advance

    def _settle(self, judge: SolverJudge) -> None:
        for patience in (4**power for power in count()):
            if self.has_solution is None:
                self.has_solution = judge(self.everything, patience).has_solution
                self.conflict = Conflict(self.everything if self.has_solution is False else ())
            self._ask_sat(patience)
            if not self._is_settled:
                self._ask_solver(judge, self._item_of, patience)
                if self._refused:  # the culprit may be gone now
                    self._ask_sat(patience)
            if not self._is_settled:
                self._ask_solver(judge, _itself, patience)
            if self._is_settled:
                return
            if judge.excuse and self._refused and self.has_solution is None:
                raise FznoptError(judge.excuse)

    def _has_solution_after(self, judge: SolverJudge, edits: Sequence[Edit]) -> bool | None:
        with suppress(FznoptError):  # MiniZinc may need what they take away
            return judge(self.conflict.members, _PATIENCE_FOR_A_DECLARATION, edits).has_solution
        return None

    def _investigate(self) -> None:
        judge = SolverJudge(self._copies)
        self.everything = judge.members
        self._settle(judge)
        # A function that wrongly promises to be total constrains the model even with its switch off.
        if not self.has_solution and judge(self.conflict.members, 1).has_solution:
            self.has_solution, self.conflict, self._trusts_switches = None, Conflict(()), False
            self._settle(judge)
        if not self.has_solution:
            self._copies.deadline = min(self._copies.deadline, monotonic() + _SECONDS_FOR_DECLARATIONS)
            self.declarations.examine(partial(self._has_solution_after, judge))
