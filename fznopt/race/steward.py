"""After the head start: tells the schedule how things stand, and does what it says."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import suppress

from fznopt.race import memory
from fznopt.race.child import Child
from fznopt.race.entry import Entry
from fznopt.race.schedule import Round, Standing, Turn, next_round, width
from fznopt.race.starter import Starter
from fznopt.race.timing import optimiser_seconds
from fznopt.race.track import Track
from fznopt.race.variants import (
    BEST,
    CHOSEN,
    GIVEN,
    GUESTS,
    OPTIMISER,
    ORIGINAL,
    OUTSIDER,
    PROBE,
    SUCCESSOR,
    Variant,
)


class Steward:
    def __init__(self, entry: Entry, track: Track, starter: Starter, has_guests: bool = True) -> None:
        self._entry = entry
        self._track = track
        self._starter = starter
        self._children: dict[Variant, Child] = {ORIGINAL: starter.original.child}
        self._retired: set[Variant] = set()
        is_encodable = entry.rules.is_exact and not entry.solver.has_own_meaning(entry.outline.text)
        self._suits_guests = has_guests and is_encodable
        self._running: tuple[Variant, ...] = (ORIGINAL,)
        self._best = math.inf  # when the last round began
        self._turns: list[Turn] = []
        self._accounted: dict[Child, tuple[float, float]] = {}

    def run(self, is_over: Callable[[], bool]) -> None:
        self.end_round()
        while not is_over() and (seconds := self.begin_round(self._entry.request.cores)) is not None:
            until = min(time.monotonic() + seconds, self._entry.deadline)
            self._track.follow(until, lambda: is_over() or self.has_lost_one())
            self.end_round()

    def begin_round(self, cores: int) -> float | None:
        """Returns how long it should last, or None if nothing is left to run."""
        self._note_outsiders()
        self._starter.note_best_solution()
        standing = self._standing(cores)
        if not standing.candidates:
            return None
        round = next_round(standing)
        self._begin(round, standing)
        self._running = round.running
        return round.seconds

    def has_lost_one(self) -> bool:
        """A round ends early if a process does."""
        alive = self._track.alive
        return any(self._children.get(each) not in alive for each in self._running)

    def end_round(self) -> None:
        self._account(self._running)
        if PROBE in self._children:
            self._end_probe(self._children.pop(PROBE))
        self._track.tidy()

    @property
    def children(self) -> list[Child]:
        return list(self._children.values())

    def _account(self, variants: tuple[Variant, ...]) -> None:
        ended = time.monotonic() - self._entry.started
        for variant in variants:
            if child := self._children.get(variant):
                entrant = self._starter.entrants.get(variant)
                gained = entrant.gained if entrant else 0
                seconds_before, gained_before = self._accounted.get(child, (0, 0))
                self._accounted[child] = child.seconds, gained
                self._turns.append(
                    Turn(variant, child.seconds - seconds_before, gained - gained_before, ended)
                )

    def _note_outsiders(self) -> None:
        referee = self._track.referee
        if referee.cost < self._best and referee.leader not in self._starter.entrants.values():
            self._turns.append(Turn(OUTSIDER, 0, 1, self._turns[-1].ended))
        self._best = referee.cost

    def _wanted(self) -> list[Variant]:
        """The variants that make sense now, the more valuable first."""
        entry, track, referee = self._entry, self._track, self._track.referee
        if track.trusts_only_original or referee.memory_is_full:
            return []
        if not self._starter.is_optimised and self._starter.original.child in track.failed:
            return [OPTIMISER]
        is_overtaken = referee.cost < self._starter.original.entrant.cost and entry.rules.is_exact
        wanted = [SUCCESSOR] if self._starter.is_optimised or is_overtaken else []
        if entry.searches_freely and self._starter.base.searches:
            wanted += [
                Variant(CHOSEN, BEST, name)
                for name, strategy in entry.solver.searches.items()
                if referee.cost < math.inf or not strategy.needs_solution
            ]
        if entry.searches_freely and self._suits_guests:
            wanted += [Variant(name, GIVEN) for name in GUESTS]
        return [*wanted, OPTIMISER, *[PROBE] * self._may_probe()]

    def _may_probe(self) -> bool:
        entry = self._entry
        if entry.searches_freely or not (entry.manners.gains_by_probes and entry.rules.is_exact):
            return False
        has_prover = ORIGINAL in self._children or SUCCESSOR in self._children
        return has_prover and self._starter.bolder_bound is not None

    def _standing(self, cores: int) -> Standing:
        entry, track = self._entry, self._track
        for variant, child in list(self._children.items()):
            if child not in track.alive:
                del self._children[variant]
                self._retired.add(variant)
        if self._starter.original.child in track.failed:
            # Even if no pass changed it, that file has plainer forms.
            with suppress(OSError):  # someone may have emptied the folder
                self._starter.use_optimised_file()
        startable = [
            each for each in self._wanted() if each not in self._retired and each not in self._children
        ]
        startable = self._within_memory(startable)
        stale = frozenset(filter(self._is_stale, self._children))
        order = [ORIGINAL, *self._wanted()]
        candidates = sorted({*self._children, *startable}, key=lambda each: [*order, each].index(each))
        return Standing(
            self._turns,
            candidates,
            frozenset(self._children),
            stale,
            entry.sharing,
            cores,
            entry.manners.has_threads,
            entry._replace(outline=self._starter.base).load_seconds,
            optimiser_seconds(len(entry.outline.text)),
            entry.request.seconds or math.inf,
        )

    def _is_stale(self, variant: Variant) -> bool:
        entrant = self._starter.entrants.get(variant)
        if not entrant or not self._entry.rules.is_exact:
            return False
        return self._track.referee.cost < min(entrant.cost, entrant.bound + 1)

    def _within_memory(self, startable: list[Variant]) -> list[Variant]:
        """Those that there is room for. If memory is short already, the latest runner goes."""
        held = [memory.resident(child.pid) for child in self._children.values()]
        others = [child for child in self._track.alive if child not in self._children.values()]
        spare = memory.spare([*held, *(memory.resident(child.pid) for child in others)])
        if spare < 0 and len(self._children) > 1:
            variant, child = self._children.popitem()
            self._retired.add(variant)
            self._track.drop(child)
        size = len(self._entry.outline.text)
        fitting: list[Variant] = []
        for variant in startable:
            optimises = variant == OPTIMISER or variant.guest_manners.optimises_itself
            need = memory.optimiser_need(size) if optimises else max([10 * size, *held[:1]])
            if need <= spare or not (self._children or fitting):
                fitting.append(variant)
                spare -= need
        return fitting

    def _begin(self, round: Round, standing: Standing) -> None:
        for variant, child in list(self._children.items()):
            if variant in round.restarted:
                self._track.drop(self._children.pop(variant))
            elif variant not in round.running:
                child.pause()
        for variant in round.running:
            try:
                if variant in self._children:
                    self._children[variant].resume()
                else:
                    self._children[variant] = self._starter.start(variant, width(variant, standing))
                    memory.offer_up(self._children[variant].pid)
                if variant.guest_manners.follows_bounds:
                    self._starter.tell_the_bound(variant)
            except OSError as error:
                self._retired.add(variant)
                self._track.warn(f"cannot start another process, so the race goes on without it: {error}")

    def _end_probe(self, child: Child) -> None:
        entrant, referee = self._starter.entrants[PROBE], self._track.referee
        if child in self._track.failed:
            self._retired.add(PROBE)
        self._track.drop(child)
        self._starter.probes.note(entrant in (referee.leader, referee.refuter))
