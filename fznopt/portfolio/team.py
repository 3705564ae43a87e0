"""One solver's part in a portfolio: its compilation, and then its runners."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.flatzinc.outline import Outline
from fznopt.options import Options
from fznopt.portfolio.driver import Driver
from fznopt.portfolio.facts import largest_integer
from fznopt.portfolio.field import Field
from fznopt.portfolio.lineup import Member
from fznopt.portfolio.shares import price
from fznopt.portfolio.soloist import Soloist
from fznopt.race.child import Child
from fznopt.race.entry import Entry, outline_for_race
from fznopt.race.request import Request
from fznopt.race.starter import Starter
from fznopt.race.steward import Steward
from fznopt.race.timing import head_start
from fznopt.solvers.mending.screen import repaired_text
from fznopt.solvers.output import Solution
from fznopt.toolchain.backend import target_option
from fznopt.toolchain.gecode_library import working_library

_COMPILING_TURN = 0.2  # seconds


class Task(NamedTuple):
    arguments: tuple[str, ...]  # for MiniZinc: the files, and the flags that are not the solver's
    request: Request
    options: Options
    started: float  # on the monotonic clock
    shows_progress: bool = False


class Team:
    def __init__(self, member: Member, task: Task, field: Field, folder: str) -> None:
        self.member = member
        self._task = task
        self._field = field
        self._folder = os.path.join(folder, member.name)
        self.driver: Driver | None = None
        self.compile_seconds = 0.0
        self.entry: Entry | None = None
        self._manager: Steward | Soloist | None = None
        self._head_start: Child | None = None
        self.is_out = False
        self.paid = 0.0
        self.cores = 0  # that it holds now
        self.until = 0.0
        self._begun = 0.0
        self._standing = field.referee.cost, field.referee.floor

    @property
    def is_compiling(self) -> bool:
        return bool(self.driver and not self.driver.has_compiled)

    def admit(self) -> Entry | None:
        """Once it has compiled. None if the file cannot race; FznoptError if it is beyond the solver."""
        assert self.driver
        task, member = self._task, self.member
        self.compile_seconds = self.driver.child.seconds
        self.driver.child.resume()  # its turn may have ended just then
        numbers = {flag: number for flag, number in task.request.numbers.items() if flag == "-r"}
        request = Request(frozenset({"-f"}), {**numbers, "-p": 1}, ())
        solver = member.known._replace(name=member.name)
        outline = outline_for_race(self.driver.flatzinc, solver, request)
        if outline is None:
            return None
        text = outline.text
        largest = solver.largest_read
        if solver.searches and b"\nvar int:" in text:  # it gives such a variable a range of its own
            largest = solver.largest_integer
        if largest < float("inf") and largest_integer(text) > largest:
            raise FznoptError("the model has numbers beyond its range")
        library = member.installed.library if os.path.isdir(member.installed.library) else None
        options = task.options._replace(
            target=target_option(member.installed.target, library), library=library
        )
        command = member.installed.flatzinc_command
        self.entry = Entry(command, solver, request, options, self.driver.flatzinc, outline, task.started)
        return self.entry

    def _judge(self, solution: Solution) -> bool | None:
        from fznopt.race.judge import is_true

        assert self.entry
        return is_true(solution, self.entry.outline.text, self.entry.solver)

    def _take_the_field(self, entry: Entry, cores: int) -> Steward | Soloist:
        field, outline = self._field, entry.outline
        watches = outline.watch_objective() and outline.watch_objective() + outline.watch_decisions()
        text = b"".join(outline.edited(watches))
        repaired = repaired_text(text, entry.solver.faults)
        self.entry = entry = entry._replace(outline=Outline(repaired or text))
        field.judges[entry.solver.name] = self._judge
        if not entry.solver.searches:
            return Soloist(entry, field, self.member.installed.flatzinc_flags, self._folder)
        source = field.new_file([text])
        entry = entry._replace(source=source)
        path = field.new_file([repaired]) if repaired else source
        original = field.start(entry.solver, entry.command_for(path, threads=cores))
        self._head_start = original.child
        return Steward(entry, field, Starter(entry, field, original, self._folder), has_guests=False)

    def _next_seconds(self, cores: int, on_news: Callable[[], None]) -> float | None:
        if not self.driver:
            os.mkdir(self._folder)
            library = working_library(self.member.installed, Path(self._folder, "library"))
            self.driver = Driver(self._field, self._folder, library, self._task.arguments, on_news)
        if not self.entry:
            self.driver.child.resume()
            return _COMPILING_TURN
        if self._manager:
            return self._manager.begin_round(cores)
        self._manager = self._take_the_field(self.entry, cores)
        if self._head_start:
            return head_start(len(self.entry.outline.text), has_spare_core=False)
        return self._manager.begin_round(cores)

    def begin_turn(self, cores: int, on_news: Callable[[], None]) -> None:
        """Raises FznoptError if it has nothing left to run."""
        self._begun = time.monotonic()
        self._standing = self._field.referee.cost, self._field.referee.floor
        seconds = self._next_seconds(cores, on_news)
        if seconds is None:
            raise FznoptError("it has ended without a proof")
        self.cores, self.until = cores, time.monotonic() + seconds

    @property
    def is_turn_over(self) -> bool:
        if self._manager:
            return self._manager.has_lost_one() or time.monotonic() >= self.until
        return not self.driver or not self.driver.is_busy or time.monotonic() >= self.until

    def end_turn(self) -> None:
        field, referee = self._field, self._field.referee
        cost, floor = self._standing
        gainers = [referee.leader] * (referee.cost < cost) + [referee.refuter] * (referee.floor > floor)
        has_gained = any(each and field.solver_of(each) == self.member.name for each in gainers)
        self.paid += price(time.monotonic() - self._begun, has_gained)
        self.cores, self._head_start = 0, None
        if self._manager:
            self._manager.end_round()

    @property
    def workers(self) -> list[Child]:
        """Its processes that need a core. A driver that has compiled only waits."""
        if self._manager:
            return self._manager.children
        return [self.driver.child] if self.driver and self.is_compiling else []

    def leave(self) -> None:
        """Its driver stays, since one of its solutions may yet be the best."""
        self.is_out, self.cores = True, 0
        for child in self.workers:
            self._field.drop(child)
