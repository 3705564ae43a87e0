"""The processes of one race: starts them, and carries what they print to the referee."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence

from fznopt.errors import FznoptError
from fznopt.processes.janitor import Janitor
from fznopt.race.child import Child, Inbox
from fznopt.race.output import ERROR, Output
from fznopt.race.referee import Contradiction, Entrant, Referee, Rules
from fznopt.race.runner import Runner

_LONGEST_WAIT = 0.5  # on Windows, Ctrl-C does not end a wait


def say(message: str) -> None:
    print(f"fzn-fznopt: {message}", file=sys.stderr, flush=True)


def show(text: bytes) -> None:
    sys.stdout.buffer.write(text)
    sys.stdout.buffer.flush()


class Track:
    def __init__(self, janitor: Janitor, rules: Rules, output_room: int) -> None:
        self._janitor = janitor
        self._output_room = output_room
        self._inbox = Inbox()
        self._readers: dict[Child, Callable[[bytes], None]] = {}  # of the processes that are alive
        self._files: dict[Child, str] = {}
        self._killed: list[Child] = []
        self._spawned = 0
        self._warned = False
        self._original_entrant = Entrant("original")
        self.referee = Referee(rules, self._original_entrant, show)
        self.runners: dict[Entrant, Runner] = {}  # the first is the original's
        self.failed: set[Child] = set()
        self.is_stopping = False
        self.trusts_only_original = False
        self.changes = 0  # counts the processes that have ended

    @property
    def original(self) -> Runner:
        return self.runners[self._original_entrant]

    @property
    def alive(self) -> list[Child]:
        return list(self._readers)

    def new_file(self, pieces: Iterable[bytes | memoryview]) -> str:
        path = os.path.join(self._janitor.folder, f"model-{self._spawned}.fzn")
        with open(path, "wb") as stream:
            stream.writelines(pieces)
        return path

    def spawn(
        self,
        command: Sequence[str],
        reader: Callable[[bytes], None],
        is_original: bool = False,
        own_file: str = "",
    ) -> Child:
        """`reader` gets the standard output in pieces, then b"". `own_file` goes when the process does."""
        child = Child(command, self._inbox, shows_errors=is_original)
        self._spawned += 1
        self._readers[child] = reader
        if own_file:
            self._files[child] = own_file
        self._janitor.watch(each.pid for each in self._readers)
        return child

    def start(
        self,
        command: Sequence[str],
        entrant: Entrant | None = None,
        is_optimised: bool = False,
        own_file: str = "",
    ) -> Runner:
        """Without an entrant it is the original."""
        child = self.spawn(command, lambda chunk: self._read(runner, chunk), entrant is None, own_file)
        runner = Runner(child, Output(self._output_room), entrant or self._original_entrant, is_optimised)
        self.runners[runner.entrant] = runner
        return runner

    def drop(self, child: Child) -> None:
        if self._readers.pop(child, None):
            child.kill()
            self._killed.append(child)
            self._janitor.watch(each.pid for each in self._readers)
            self.changes += 1

    def tidy(self) -> None:
        """Free what the dropped runners leave: their files, and solutions that have been bettered."""
        for child in [each for each in self._killed if each.code is not None]:
            self._killed.remove(child)
            if child in self._files:
                os.unlink(self._files.pop(child))
        for entrant in self.runners:
            if entrant not in (self.referee.leader, self._original_entrant):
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
        child, output, entrant, _ = runner
        try:
            solutions, comments = output.take(chunk)
            if comments and entrant is self._original_entrant:
                show(comments)
            if solutions:
                self.referee.take(entrant, solutions)
            if output.status == ERROR or (not chunk and child.code and not output.status):
                raise FznoptError(child.complaint() if child.code else "it reported an error")
            if output.status or not chunk:
                self.referee.conclude(entrant, output.status)
        except Contradiction as contradiction:
            self._settle(runner, contradiction)
        except FznoptError as error:
            self.fail(child, f"the runner '{entrant.name}'", str(error))
        if self.referee.memory_is_full and self.referee.leader:
            self.drop_all_but([self.runners[self.referee.leader].child])

    def _settle(self, accused: Runner, contradiction: Contradiction) -> None:
        original = self.original.child
        verdict = "ignoring that proof" if original in self.failed else "trusting only the original"
        say(
            f"WARNING: CONTRADICTION: {contradiction}; {verdict}. This is a fault in fznopt or in the solver."
        )
        if original in self.failed:
            self.failed.add(accused.child)
            self.drop(accused.child)
        else:
            self.trusts_only_original = True
            self.referee.trust_original()
            self.drop_all_but([original])
