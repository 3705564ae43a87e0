"""A solver with one process in a portfolio: CP-SAT, a MIP solver, the SAT solver, or any other."""

from __future__ import annotations

import math
import os
import time

from fznopt.race import memory
from fznopt.race.child import Child
from fznopt.race.entry import Entry
from fznopt.race.referee import Entrant
from fznopt.race.runner import Runner
from fznopt.race.sat_runner import SatOrder, post_bound
from fznopt.race.track import Track

_SHORTEST_TURN = 0.1  # seconds
_TURN_SHARE = 0.05  # of the time so far
_LEAST_PATIENCE = 2.0  # seconds
_STREAMING: tuple[str, ...] = ("-i", "-a")


class Soloist:
    """It takes turns as a `Steward` does. `listed` are the standard flags of its command."""

    def __init__(self, entry: Entry, track: Track, listed: tuple[str, ...], folder: str) -> None:
        self._entry = entry
        self._track = track
        self._listed = listed
        self._bounds_path = os.path.join(folder, "bounds.txt")
        self._runner: Runner | None = None
        self._patience = max(_LEAST_PATIENCE, 10 * entry.load_seconds)
        self._found, self._found_at = 0, 0.0

    @property
    def _bound(self) -> float:
        return self._track.referee.cost - 1 if self._entry.rules.is_exact else math.inf

    def _command(self, path: str, cores: int) -> list[str]:
        entry, listed = self._entry, self._listed
        if entry.manners.follows_bounds:
            room = int(memory.spare(memory.resident(child.pid) for child in self._track.alive))
            seed, options = entry.request.numbers.get("-r", 0), tuple(entry.options._replace(keep="optimum"))
            return SatOrder(path, self._bounds_path, options, seed, room).command()
        flags = [flag for flag in _STREAMING if flag in listed and entry.outline.objective][:1]
        flags += ["-f"] * ("-f" in listed)
        for flag, number in {**entry.request.numbers, "-p": cores}.items():
            flags += [flag, str(number)] * (flag in listed)
        return [*entry.command, *flags, path]

    def _start(self, cores: int) -> Runner:
        entry, outline = self._entry, self._entry.outline
        bound = math.inf if entry.manners.follows_bounds else self._bound
        path = self._track.new_file(outline.edited("", outline.bound(int(bound)) if bound < math.inf else ""))
        entrant = Entrant("original" + "+bound" * (bound < math.inf), bound=bound)
        self._found, self._found_at = 0, 0.0
        return self._track.start(entry.solver, self._command(path, cores), entrant, own_file=path)

    def _is_stuck(self, runner: Runner) -> bool:
        """Starting again from the best bound loses all that it has learnt, so that gets rarer each time."""
        entrant = runner.entrant
        is_behind = self._bound + 1 < min(entrant.cost, entrant.bound + 1)
        return is_behind and runner.child.seconds - self._found_at > self._patience

    def begin_round(self, cores: int) -> float | None:
        if self._runner and self.has_lost_one():
            return None
        if self._runner and not self._entry.manners.follows_bounds and self._is_stuck(self._runner):
            self._track.drop(self._runner.child)
            self._runner, self._patience = None, 3 * self._patience
        self._runner = runner = self._runner or self._start(cores)
        if self._entry.manners.follows_bounds and self._bound < runner.entrant.bound:
            runner.entrant.bound = self._bound
            post_bound(self._bounds_path, int(self._bound))
        runner.child.resume()
        return max(_SHORTEST_TURN, _TURN_SHARE * (time.monotonic() - self._entry.started))

    def has_lost_one(self) -> bool:
        return not self._runner or self._runner.child not in self._track.alive

    def end_round(self) -> None:
        if self._runner and self._runner.entrant.found > self._found:
            self._found, self._found_at = self._runner.entrant.found, self._runner.child.seconds

    @property
    def children(self) -> list[Child]:
        return [self._runner.child] if self._runner else []
