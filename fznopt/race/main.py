"""A race from its start to its last line of output."""

from __future__ import annotations

import math
import time

from fznopt.flatzinc.outline import Outline
from fznopt.race.entry import Entry
from fznopt.race.news import News
from fznopt.race.runner import Runner
from fznopt.race.signals import Signals
from fznopt.race.statistics import closing_statistics
from fznopt.race.timing import head_start
from fznopt.race.track import Track, show
from fznopt.solvers.mending.screen import repaired_text
from fznopt.solvers.output import UNKNOWN, Solution
from fznopt.system.janitor import Janitor
from fznopt.system.spawn import signal

_LEAST_OUTPUT_ROOM = 64 << 20
# How long to wait for a solver's last words. MiniZinc kills 1 s after its signal; before 2.9.1, 0.2 s.
_PATIENCE, _SHORT_PATIENCE = 0.8, 0.12


class CannotStart(Exception):
    """There is no room for the race's files. No solver has run yet."""


class Race:
    def __init__(self, entry: Entry, repaired: Outline | None, janitor: Janitor) -> None:
        self._entry = entry
        self._repaired = repaired
        self._janitor = janitor
        room = _LEAST_OUTPUT_ROOM + 4 * len(entry.outline.text)
        self._track = Track(janitor, entry.rules, room, self._judge)
        self._signals = Signals(self._track)
        self._news = News(entry, self._track.referee)
        if entry.shows_progress or "-v" in entry.request.switches:
            self._track.on_news = self._news.show

    def run(self) -> int:
        try:
            figures = self._compete()
            return self._finish(figures)
        finally:
            self._track.clear()

    def _is_over(self) -> bool:
        return bool(
            self._track.referee.winner or self._signals.number or time.monotonic() >= self._entry.deadline
        )

    def _judge(self, solution: Solution) -> bool | None:
        from fznopt.race.judge import is_true

        entry = self._entry
        return is_true(solution, b"".join(entry.outline.edited(entry.watches)), entry.solver)

    def _compete(self) -> dict[str, float]:
        """Returns the optimiser's figures."""
        entry, track = self._entry, self._track
        watches, sound = entry.watches, self._repaired or entry.outline
        try:
            source = track.new_file(entry.outline.edited(watches)) if watches else entry.source
            path = track.new_file(sound.edited(watches)) if self._repaired else source
        except OSError as error:
            raise CannotStart from error
        track.start(entry.solver, entry.command_for(path))
        alone = head_start(len(entry.outline.text), entry.request.cores > 1 and not entry.manners.has_threads)
        track.follow(min(time.monotonic() + alone, entry.deadline), self._is_over)
        if self._is_over():
            return {}
        from fznopt.race.starter import Starter
        from fznopt.race.steward import Steward

        watched = Outline(b"".join(sound.edited(watches))) if watches else sound
        entry = entry._replace(source=source, outline=watched)
        starter = Starter(entry, track, track.original, self._janitor.folder)
        Steward(entry, track, starter).run(self._is_over)
        return starter.figures

    def _has_ended(self, runner: Runner) -> bool:
        wanted = self._entry.rules.wanted
        has_enough = (
            not self._entry.outline.objective and wanted is not None and runner.entrant.found >= wanted
        )
        return bool(runner.output.status) or has_enough

    def _hear_out(self, runners: list[Runner]) -> None:
        """Let these end in their own way: only then do solvers print statistics, and some a solution."""
        track, manners = self._track, self._entry.manners
        track.drop_all_but([runner.child for runner in runners])
        for child in track.alive:
            child.resume()
        if (
            not self._signals.number
            and runners
            and (not track.referee.winner or any(map(self._has_ended, runners)))
        ):
            track.follow(
                time.monotonic() + (_PATIENCE if manners.streams else math.inf), lambda: self._signals.number
            )
            if not self._signals.number:
                return
        # Gecode prints its statistics only on Ctrl-C. An unknown solver gets what MiniZinc would send.
        is_terminated = self._signals.number == signal.SIGTERM and not manners.streams
        for child in track.alive:
            child.stop("terminate" if is_terminated else "interrupt")
        begun = min(self._signals.first_at, time.monotonic())
        track.follow(begun + _SHORT_PATIENCE, lambda: False)
        track.referee.print_best()
        track.follow(begun + _PATIENCE, lambda: False)

    def _finish(self, figures: dict[str, float]) -> int:
        entry, track, referee = self._entry, self._track, self._track.referee
        original = track.original
        all_failed = not self._is_over() and not (track.has_had_dispute and referee.leader)
        track.is_stopping = True
        if (self._signals.number or not entry.manners.streams) and not referee.winner:
            self._hear_out([each for each in track.runners.values() if each.solver.manners.has_last_words])
        referee.close(None if all_failed else UNKNOWN)
        track.on_news(is_last=True)
        winner = track.runners[referee.winner or referee.leader or original.entrant]
        # A runner that was replaced has taken its counters with it.
        can_tell = winner.child in track.alive and (
            winner.solver.manners.has_last_words or self._has_ended(winner)
        )
        witness = winner if can_tell or winner.output.statistics else original
        if entry.request.wants_statistics or (referee.winner is original.entrant and entry.request.others):
            self._hear_out([witness])
        if original.child.code is not None and (all_failed or referee.winner is original.entrant):
            show(original.output.leftover())
        if entry.request.wants_statistics:
            show(
                closing_statistics(
                    track, winner, witness, figures, time.monotonic() - entry.started, self._news.bound
                )
            )
        elif witness.solver is entry.solver:  # a flag of the solver's own may have asked for them
            show(b"".join(witness.output.statistics))
        return (original.child.code or 1) if all_failed else 0


def race(entry: Entry) -> int:
    """Returns the exit code."""
    repaired = repaired_text(entry.outline.text, entry.solver.faults)
    try:
        janitor = Janitor()
    except OSError as error:
        raise CannotStart from error
    try:
        return Race(entry, Outline(repaired) if repaired else None, janitor).run()
    finally:
        janitor.dismiss()
