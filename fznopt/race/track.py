"""The processes of one race: starts them, and carries what they print to the referee."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from fznopt.errors import FznoptError
from fznopt.race.child import Child, Inbox
from fznopt.race.referee import Dispute, Entrant, Referee, Rules
from fznopt.race.runner import Runner
from fznopt.solvers.output import ERROR, UNSATISFIABLE, Output, Solution
from fznopt.solvers.solver import Solver
from fznopt.system.janitor import Janitor

_LONGEST_WAIT = 0.5  # on Windows, Ctrl-C does not end a wait


def say(message: str) -> None:
    print(f"fzn-fznopt: {message}", file=sys.stderr, flush=True)


def show(text: bytes) -> None:
    sys.stdout.buffer.write(text)
    sys.stdout.buffer.flush()


def show_error(text: bytes) -> None:
    with suppress(OSError):
        while text:
            text = text[os.write(2, text) :]


class Track:
    """`judge` says whether a solution is true, or None if it cannot tell."""

    def __init__(
        self, janitor: Janitor, rules: Rules, output_room: int, judge: Callable[[Solution], bool | None]
    ) -> None:
        self._janitor = janitor
        self._judge = judge
        self._output_room = output_room
        self._inbox = Inbox()
        self._readers: dict[Child, Callable[[bytes], None]] = {}  # of the processes that are alive
        self._files: dict[Child, str] = {}
        self._killed: list[Child] = []
        self._written = 0
        self._warned = False
        self._original_entrant = Entrant("original")
        self.referee = Referee(rules, self._original_entrant, show, self._settle)
        self.runners: dict[Entrant, Runner] = {}  # the first is the original's
        self.failed: set[Child] = set()
        self.is_stopping = False
        self.trusts_only_original = False
        self.has_had_dispute = False
        self.on_news: Callable[..., None] = lambda is_last=False: None  # also called while there is none

    @property
    def original(self) -> Runner:
        return self.runners[self._original_entrant]

    @property
    def alive(self) -> list[Child]:
        return list(self._readers)

    def new_file(self, pieces: Iterable[bytes | memoryview]) -> str:
        self._written += 1
        path = os.path.join(self._janitor.folder, f"model-{self._written}.fzn")
        with open(path, "wb") as stream:
            stream.writelines(pieces)
        return path

    def spawn(
        self,
        command: Sequence[str],
        reader: Callable[[bytes], None],
        on_errors: Callable[[bytes], object] | None = None,
        own_file: str = "",
    ) -> Child:
        """`reader` gets the standard output in pieces, then b"". `own_file` goes when the process does."""
        child = Child(command, self._inbox, on_errors)
        self._readers[child] = reader
        if own_file:
            self._files[child] = own_file
        self._janitor.watch(each.pid for each in self._readers)
        return child

    def start(
        self,
        solver: Solver,
        command: Sequence[str],
        entrant: Entrant | None = None,
        is_optimised: bool = False,
        own_file: str = "",
    ) -> Runner:
        """Without an entrant it is the original."""
        on_errors = None if entrant else show_error
        child = self.spawn(command, lambda chunk: self._read(runner, chunk), on_errors, own_file)
        output = Output(self._output_room)
        runner = Runner(child, output, entrant or self._original_entrant, solver, is_optimised)
        self.runners[runner.entrant] = runner
        return runner

    def rule_out_below(self, cost: float, name: str, child: Child, solver: Solver) -> None:
        """A bound counts as a search below it that found nothing, and can be disputed as one."""
        if cost > self.referee.floor:
            entrant = Entrant(name, bound=cost - 1, searches=False)
            self.runners[entrant] = Runner(child, Output(0), entrant, solver, is_optimised=True)
            self.referee.conclude(entrant, UNSATISFIABLE)

    def drop(self, child: Child) -> None:
        if self._readers.pop(child, None):
            child.kill()
            self._killed.append(child)
            self._janitor.watch(each.pid for each in self._readers)

    def tidy(self) -> None:
        """Free what the dropped runners leave: their files, and solutions that have been bettered."""
        for child in [each for each in self._killed if each.code is not None]:
            self._killed.remove(child)
            if child in self._files:
                with suppress(OSError):  # someone may have emptied the folder
                    os.unlink(self._files.pop(child))
        for entrant, runner in self.runners.items():
            if runner.child not in self._readers and entrant not in (
                self.referee.leader,
                self._original_entrant,
            ):
                entrant.best = None

    def drop_all_but(self, kept: Sequence[Child]) -> None:
        for child in self.alive:
            if child not in kept:
                self.drop(child)

    def clear(self) -> None:
        self.drop_all_but(())
        for child in self._killed:
            child.wait(_LONGEST_WAIT)

    def fail(self, child: Child, who: str, cause: str) -> None:
        self.failed.add(child)
        self.drop(child)
        if not self.is_stopping:
            self.warn(f"{who} failed, so the race goes on without it: {cause}")

    def warn(self, message: str) -> None:
        """One cause tends to fell every runner, so only the first is told."""
        if not self._warned:
            self._warned = True
            say(f"warning: {message}")

    def wake(self) -> None:
        """Safe in a signal handler."""
        self._inbox.bell.ring()

    def follow(self, until: float, is_done: Callable[[], object]) -> None:
        """Take events until that time on the monotonic clock, or until `is_done`."""
        while self._readers and not is_done() and (left := until - time.monotonic()) > 0:
            self.on_news()
            if not self._inbox.pieces:
                self._inbox.bell.wait(min(left, _LONGEST_WAIT))
                continue
            child, chunk = self._inbox.pieces.popleft()
            if child in self._readers:
                self._readers[child](chunk)
                child.ask_for_more()
                if not chunk:
                    self.drop(child)

    def _read(self, runner: Runner, chunk: bytes) -> None:
        child, output, entrant, solver, _ = runner
        try:
            solutions, comments = output.take(chunk)
            if comments and entrant is self._original_entrant:
                show(comments)
            if solutions:
                self.referee.take(entrant, solutions)
                if (least := solutions[-1].least_cost()) is not None and child not in self.failed:
                    self.rule_out_below(least, entrant.name, child, solver)
            if output.status == ERROR or (not chunk and child.code and not output.status):
                raise FznoptError(child.complaint() if child.code else "it reported an error")
            # One that we have stopped must not cut the others' last words short.
            if output.status or not (chunk or self.is_stopping):
                self.referee.conclude(entrant, output.status)
        except FznoptError as error:
            self.fail(child, f"the runner '{entrant.name}'", str(error))
        if self.referee.memory_is_full and self.referee.leader:
            self.drop_all_but([self.runners[self.referee.leader].child])

    def _settle(self, dispute: Dispute) -> None:
        finder, solution, prover = dispute
        is_true = self._judge(solution)
        if is_true is None:
            ruling = "the evaluator cannot check it"
            is_original_left = self.original.child not in self.failed
            wrong = [each for each in (finder, prover) if each is not self._original_entrant]
            wrong = wrong if is_original_left else [prover]
        else:
            ruling = f"the evaluator finds that solution {str(is_true).lower()}"
            wrong = [prover if is_true else finder]
        say(
            f"WARNING: CONTRADICTION: {finder.name} found a solution that {prover.name} has ruled out, and "
            f"{ruling}; going on without {' and '.join(each.name for each in wrong)}. "
            "This is a fault in fznopt or in the solver."
        )
        self.has_had_dispute = True
        for entrant in wrong:
            self._disqualify(self.runners[entrant], keeps_solutions=entrant is prover)

    def _disqualify(self, wrong: Runner, keeps_solutions: bool) -> None:
        """The fault is likely to be in its file, so the others on that file go too."""
        peers = [wrong]
        if wrong.solver is self.original.solver and (wrong.is_optimised or wrong is self.original):
            self.trusts_only_original |= wrong.is_optimised
            peers = [each for each in self.runners.values() if each.is_optimised == wrong.is_optimised]
        for runner in peers:
            if runner.solver is wrong.solver:
                self.referee.discredit(runner.entrant, keeps_solutions or runner is not wrong)
                self.failed.add(runner.child)
                self.drop(runner.child)
