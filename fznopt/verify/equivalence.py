"""Asks a real solver whether two files have the same solutions or, if some may be lost, the same optimum."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

from fznopt.errors import FznoptError
from fznopt.system.plurals import counted
from fznopt.verify.edits import FLOAT_TOLERANCE, Subject
from fznopt.verify.outputs import OBJECTIVE, Solution, interface_difference, projection, show
from fznopt.verify.solver import Run, Solver, SolverFailed

FLOATS = "floats"  # in place of a check's name, if they prevent one
_LONGEST_SOLUTION_SHOWN = 600


class Limits(NamedTuple):
    seconds: float = 10  # for each run of the solver
    solutions: int = 5000  # the most that are listed
    pins: int = 3  # solutions of each file to pin into the other, when they cannot all be listed


class Verdict(NamedTuple):
    """`check` names what decided the outcome, and `findings` says what was seen, a line each."""

    outcome: Literal["same", "different", "inconclusive"]
    check: str
    findings: tuple[str, ...]


class _Difference(Exception):
    """Its arguments are the check and the finding."""


class _CannotCheck(Exception):
    """Its argument is the reason."""


def _brief(solution: Solution) -> str:
    text = show(solution)
    return text if len(text) <= _LONGEST_SOLUTION_SHOWN else f"{text[:_LONGEST_SOLUTION_SHOWN]} ..."


class _Comparison:
    def __init__(
        self, first: Subject, second: Subject, solver: Solver, limits: Limits, may_lose: bool
    ) -> None:
        self._first, self._second = first, second
        self._directions = (first, second), (second, first)
        self._may_lose = may_lose
        self._solver = solver
        self._limits = limits
        self._listing = "-n", str(limits.solutions)
        self._findings: list[str] = []

    def _run(self, subject: Subject, flatzinc: bytes, flags: tuple[str, ...]) -> Run:
        try:
            run = self._solver.run(flatzinc, flags, self._limits.seconds)
            if run.printed and dict(run.solution(0)).keys() != projection(subject.model).keys():
                raise SolverFailed("it does not print exactly the file's outputs")
        except SolverFailed as failure:
            message = f"{subject.name}: the solver failed on it: {failure}"
            if subject is self._second:
                raise _Difference("reading by the solver", message) from None
            raise FznoptError(f"{message}\nIf it was compiled for another solver, give --solver.") from None
        return run

    def _compare_optima(self, runs: dict[Subject, Run]) -> None:
        best = {s: dict(run.solution(-1))[OBJECTIVE] for s, run in runs.items() if run.printed}
        sign = 1 if self._first.model.solve.goal == "minimize" else -1
        tolerance = FLOAT_TOLERANCE if any(isinstance(value, float) for value in best.values()) else 0
        if len(best) < 2:
            return
        for proved, other in self._directions:
            same = math.isclose(best[proved], best[other], rel_tol=tolerance, abs_tol=tolerance)
            if runs[proved].finished and not same and sign * best[other] < sign * best[proved]:
                finding = (
                    f"{proved.name} has the optimum {best[proved]}, but {other.name} reaches {best[other]}"
                )
                raise _Difference("optima", finding)
        if all(run.finished for run in runs.values()):
            self._findings.append(f"both files have the proved optimum {best[self._first]}")
        else:
            self._findings.append("the optimum was not proved for both files, so optima were not compared")

    def _list_both(self, written: dict[Subject, Run]) -> dict[Subject, set[Solution]] | None:
        """The true solutions of each file, or None if they cannot be listed within the limits."""
        if not all(run.finished for run in written.values()):
            return None
        if self._first.shows_floats():
            return None
        listed = {}
        for subject, run in written.items():
            if run.printed and (subject.optimises or subject.has_marks):
                run = self._run(subject, subject.as_satisfaction(), self._listing)
            if not run.finished or (subject.has_floats and not run.printed):
                return None
            listed[subject] = run.solutions()
        return listed

    def _compare_sets(self, listed: dict[Subject, set[Solution]], written: dict[Subject, Run]) -> None:
        for owner, other in self._directions[self._may_lose and bool(listed[self._second]) :]:
            if extra := listed[owner] - listed[other]:
                own = counted(len(listed[owner]), "solution")
                sizes = f"{owner.name} has {own} and {other.name} {len(listed[other]):,}"
                example = _brief(min(extra, key=show))
                raise _Difference("solution sets", f"{sizes}; only {owner.name} has {example}")
        if (
            false := written[self._second].solutions()
            - listed[self._second]
            - written[self._first].solutions()
        ):
            raise _Difference(
                "solution sets",
                f"{self._second.name} marks a variable is_defined_var that nothing fixes, so the solver "
                f"prints the false solution {_brief(min(false, key=show))}",
            )
        before, after = len(listed[self._first]), len(listed[self._second])
        kept = f"{self._second.name} keeps {after:,} of the {counted(before, 'solution')}, and has no other"
        self._findings.append(
            f"both files have the same {counted(before, 'solution')}" if before == after else kept
        )

    def _check_sample(self, written: dict[Subject, Run]) -> bool:
        """For a second file that may lose solutions: whether its own are true and its optimum is sure."""
        first, second = written[self._first], written[self._second]
        if first.printed and second.finished and not second.printed:
            self._pin(self._first, first, self._second, second)
        is_accepted = self._pin(self._second, second, self._first, first)
        return is_accepted and (not self._first.optimises or (first.finished and second.finished))

    def _pin(self, owner: Subject, found: Run, other: Subject, other_found: Run) -> bool:
        """Whether some of the owner's solutions were tried in the other file, and every try finished."""
        if not found.printed:
            why = "has no solution" if found.finished else "gave no solution within the time limit"
            self._findings.append(f"{owner.name} {why}")
            return False
        if other_found.finished and not other_found.printed:
            finding = f"{other.name} has no solution, but {owner.name} has {_brief(found.solution(-1))}"
            raise _Difference("satisfiability", finding)
        stride = math.ceil(len(found.printed) / self._limits.pins)
        samples = dict.fromkeys(found.solution(i) for i in range(len(found.printed) - 1, -1, -stride))
        accepted = 0
        for solution in samples:
            run = self._run(other, other.as_satisfaction(solution), ())
            if run.finished and not run.printed:
                if owner.has_floats and not self._run(owner, owner.as_satisfaction(solution), ()).printed:
                    raise _CannotCheck(f"with its floats rounded, {owner.name} rejects its own solution")
                finding = f"{other.name} rejects a solution of {owner.name}: {_brief(solution)}"
                raise _Difference("pinned solutions", finding)
            accepted += bool(run.printed)
        unfinished = f"; {len(samples) - accepted} more ran out of time" * (accepted < len(samples))
        self._findings.append(
            f"{other.name} accepts {counted(accepted, 'solution')} of {owner.name}{unfinished}"
        )
        return accepted == len(samples)

    def verdict(self) -> Verdict:
        if mismatch := interface_difference(self._first.model, self._second.model):
            raise _Difference("outputs", mismatch)
        flags = ("-a",) if self._first.optimises else self._listing
        written = {s: self._run(s, s.as_written(), flags) for s in (self._first, self._second)}
        if self._first.has_floats and not written[self._first].printed:
            raise _CannotCheck(
                f"the solver gave nothing to compare for {self._first.name}; with floats, "
                "it may miss solutions that exist"
            )
        if self._first.optimises:
            self._compare_optima(written)
        if listed := self._list_both(written):
            self._compare_sets(listed, written)
            return Verdict("same", "solution sets", tuple(self._findings))
        if self._may_lose:
            finished = [self._check_sample(written)]
        else:
            finished = [self._pin(a, written[a], b, written[b]) for a, b in self._directions]
        return Verdict("same" if all(finished) else "inconclusive", "pinned solutions", tuple(self._findings))


def compare(
    first: Subject, second: Subject, solver: Solver, limits: Limits, may_lose: bool = False
) -> Verdict:
    """`first` is the reference. Raises FznoptError if the solver cannot read it."""
    try:
        return _Comparison(first, second, solver, limits, may_lose).verdict()
    except _Difference as difference:
        check, finding = difference.args
        return Verdict("different", check, (finding,))
    except _CannotCheck as reason:
        return Verdict("inconclusive", FLOATS, reason.args)
