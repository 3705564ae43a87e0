"""After the head start: tells the schedule how things stand, and does what it says."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable

from fznopt.race import memory, sat_runner
from fznopt.race.child import Child
from fznopt.race.entry import Entry
from fznopt.race.optimiser import Delivery, Order
from fznopt.race.prospects import Prospects
from fznopt.race.referee import Entrant
from fznopt.race.runner import SAT_RUNNER
from fznopt.race.schedule import Round, Standing, Turn, next_round, width
from fznopt.race.solvers import MANNERS
from fznopt.race.sprints import Sprints
from fznopt.race.timing import optimiser_seconds
from fznopt.race.track import Track
from fznopt.race.variants import OPTIMISER, ORIGINAL, SAT, SPRINT, SUCCESSOR, Role, Variant
from fznopt.search.edit import Edit
from fznopt.search.outline import Outline
from fznopt.search.strategies import STRATEGIES


class Steward:
    def __init__(self, entry: Entry, track: Track, folder: str) -> None:
        self._entry = entry
        self._track = track
        self._optimised_path = os.path.join(folder, "optimised.fzn")
        self._bounds_path = os.path.join(folder, "bounds.txt")
        self._base = entry.outline  # what new runners are made from
        self._prospects: Prospects | None = None
        self._children: dict[Variant, Child] = {ORIGINAL: track.original.child}
        self._entrants: dict[Variant, Entrant] = {ORIGINAL: track.original.entrant}
        self._sprints = Sprints()
        self._retired: set[Variant] = set()
        self._turns: list[Turn] = []
        self._accounted: dict[Child, tuple[float, float]] = {}
        self._start: list[int] = []  # the decisions of the best solution that showed them
        self.figures: dict[str, float] = {}

    def run(self, is_over: Callable[[], bool]) -> None:
        track = self._track
        self._account((ORIGINAL,))
        while not is_over():
            standing = self._standing()
            if not standing.candidates:
                return
            round = next_round(standing)
            self._begin(round, standing)
            if any(self._children.get(each) in track.alive for each in round.running):
                self._watch(round.seconds, is_over)
            self._account(round.running)
            if SPRINT in self._children:
                self._end_sprint(self._children.pop(SPRINT))
            track.tidy()

    def _watch(self, seconds: float, is_over: Callable[[], bool]) -> None:
        """A round ends early if a process does."""
        track, changes = self._track, self._track.changes
        until = min(time.monotonic() + seconds, self._entry.deadline)
        track.follow(until, lambda: is_over() or track.changes != changes)

    def _account(self, variants: tuple[Variant, ...]) -> None:
        ended = time.monotonic() - self._entry.started
        for variant in variants:
            if child := self._children.get(variant):
                gained = self._entrants[variant].gained if variant in self._entrants else 0
                seconds_before, gained_before = self._accounted.get(child, (0, 0))
                self._accounted[child] = child.seconds, gained
                self._turns.append(
                    Turn(variant, child.seconds - seconds_before, gained - gained_before, ended)
                )
        leader = self._track.referee.leader
        if leader and leader.best and self._entry.searches_freely:
            self._start = leader.best.decisions() or self._start

    @property
    def _is_optimised(self) -> bool:
        return self._base is not self._entry.outline

    def _wanted(self) -> list[Variant]:
        """The variants that make sense now, the more valuable first."""
        entry, track, referee = self._entry, self._track, self._track.referee
        if track.trusts_only_original or referee.memory_is_full:
            return []
        if not self._is_optimised and track.original.child in track.failed:
            return [OPTIMISER]
        is_overtaken = referee.cost < self._entrants[ORIGINAL].cost and entry.rules.is_exact
        wanted = [SUCCESSOR] if self._is_optimised or is_overtaken else []
        if entry.searches_freely and self._base.searches:
            wanted += [
                Variant(Role.STRATEGY, name)
                for name, strategy in STRATEGIES[entry.solver].items()
                if referee.cost < math.inf or not strategy.needs_solution
            ]
        if entry.searches_freely:
            wanted += [SAT] * entry.rules.is_exact
        elif self._is_optimised and entry.solver in MANNERS and track.original.child in track.alive:
            wanted.append(SPRINT)
        return [*wanted, OPTIMISER]

    def _standing(self) -> Standing:
        entry, track = self._entry, self._track
        for variant, child in list(self._children.items()):
            if child not in track.alive:
                del self._children[variant]
                self._retired.add(variant)
        startable = [
            each for each in self._wanted() if each not in self._retired and each not in self._children
        ]
        startable = self._within_memory(startable)
        stale = frozenset(each for each in self._entrants if each in self._children and self._is_stale(each))
        order = [ORIGINAL, *self._wanted()]
        candidates = sorted({*self._children, *startable}, key=lambda each: [*order, each].index(each))
        return Standing(
            self._turns,
            candidates,
            frozenset(self._children),
            stale,
            self._prospects,
            entry.searches_freely,
            entry.request.cores,
            entry.manners.has_threads,
            entry._replace(outline=self._base).load_seconds,
            optimiser_seconds(len(entry.outline.text)),
            entry.deadline - time.monotonic(),
            entry.manners.trust,
        )

    def _is_stale(self, variant: Variant) -> bool:
        entrant = self._entrants[variant]
        return self._entry.rules.is_exact and self._track.referee.cost < min(entrant.cost, entrant.bound + 1)

    def _within_memory(self, startable: list[Variant]) -> list[Variant]:
        """Those that there is room for. If memory is short already, the latest runner goes."""
        held = [memory.resident(child.pid) for child in self._children.values()]
        spare = memory.spare(held)
        if spare < 0 and len(self._children) > 1:
            variant, child = self._children.popitem()
            self._retired.add(variant)
            self._track.drop(child)
        size = len(self._entry.outline.text)
        fitting: list[Variant] = []
        for variant in startable:
            need = memory.optimiser_need(size) if variant in (OPTIMISER, SAT) else max([10 * size, *held[:1]])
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
                    self._children[variant] = self._start_process(variant, standing)
                    memory.offer_up(self._children[variant].pid)
                if variant == SAT:
                    self._tell_sat_the_bound()
            except OSError as error:
                self._retired.add(variant)
                self._track.warn(f"cannot start another process, so the race goes on without it: {error}")

    def _start_process(self, variant: Variant, standing: Standing) -> Child:
        if variant == OPTIMISER:
            return self._optimise()
        if variant == SPRINT:
            return self._start_sprint()
        return self._enter_sat() if variant == SAT else self._enter(variant, width(variant, standing))

    def _start_sprint(self) -> Child:
        """With the bound that a successor would have."""
        entry, track = self._entry, self._track
        outline = self._base if self._sprints.is_first else entry.outline
        has_bound = entry.rules.is_exact and track.referee.cost < math.inf
        path = track.new_file(
            outline.edited("", outline.bound(int(track.referee.cost) - 1) if has_bound else "")
        )
        return track.spawn(self._sprints.command(entry, path), self._sprints.read, own_file=path)

    def _end_sprint(self, child: Child) -> None:
        if child in self._track.alive or self._sprints.are_over:
            self._retired.add(SPRINT)
        self._track.drop(child)
        if self._sprints.favour_optimised:
            self._prospects = Prospects.FAVOURITE

    def _enter_sat(self) -> Child:
        entry = self._entry
        room = memory.spare(memory.resident(child.pid) for child in self._children.values())
        seed = entry.request.numbers.get("-r", 0)
        order = sat_runner.SatOrder(entry.path, self._bounds_path, tuple(entry.options), seed, int(room))
        self._entrants[SAT] = Entrant(SAT_RUNNER)
        return self._track.start(order.command(), self._entrants[SAT], is_optimised=True).child

    def _tell_sat_the_bound(self) -> None:
        entrant, bound = self._entrants[SAT], self._track.referee.cost - 1
        if bound < entrant.bound:
            entrant.bound = bound
            sat_runner.post_bound(self._bounds_path, int(bound))

    def _enter(self, variant: Variant, threads: int) -> Child:
        entry, track, base = self._entry, self._track, self._base
        strategy = STRATEGIES[entry.solver][variant.strategy] if variant.strategy else None
        edit = strategy.edit(base, base.values(self._start)) if strategy else Edit()
        bound, constraints = math.inf, edit.constraints
        if entry.rules.is_exact and track.referee.cost < math.inf:
            bound = int(track.referee.cost) - (not edit.revisits_start)
            constraints += base.bound(bound)
        path = track.new_file(base.edited(edit.declarations, constraints, edit.annotations))
        name = "optimised" if self._is_optimised else "original"
        if strategy or not self._is_optimised:
            name += f"+{variant.strategy or 'bound'}"
        entrant = self._entrants[variant] = Entrant(name, not strategy or strategy.is_complete, bound)
        command = entry.command_for(path, len(track.runners) if strategy else 0, threads, strategy)
        return track.start(command, entrant, self._is_optimised, own_file=path).child

    def _optimise(self) -> Child:
        entry = self._entry
        needs_decisions = entry.searches_freely and not entry.outline.searches
        order = Order(entry.path, self._optimised_path, tuple(entry.options), needs_decisions)
        printed = bytearray()

        def read(chunk: bytes) -> None:
            printed.extend(chunk)
            if chunk:
                return
            try:
                if child.code:
                    raise ValueError(child.complaint())
                self._receive(Delivery.parse(bytes(printed)), child.seconds)
            except (OSError, SyntaxError, ValueError) as error:
                self._track.fail(child, "optimising", str(error))

        child = self._track.spawn(order.command(), read)
        return child

    def _receive(self, delivery: Delivery, seconds: float) -> None:
        self.figures = {**delivery.figures, "time": seconds}
        self._prospects = Prospects(delivery.prospects)
        if self._prospects is not Prospects.SAME or self._track.original.child in self._track.failed:
            with open(self._optimised_path, "rb") as stream:
                self._base = Outline(stream.read())
