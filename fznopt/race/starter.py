"""Makes the file and the command for each variant, and starts it."""

from __future__ import annotations

import math
import os

from fznopt.flatzinc.outline import Outline
from fznopt.race import memory
from fznopt.race.child import Child
from fznopt.race.entry import Entry
from fznopt.race.optimiser import Delivery, Order
from fznopt.race.probes import Probes
from fznopt.race.referee import Entrant
from fznopt.race.runner import Runner
from fznopt.race.sat_runner import SatOrder, post_bound
from fznopt.race.track import Track
from fznopt.race.variants import GUESTS, OPTIMISER, ORIGINAL, PROBE, Variant
from fznopt.solvers.strategy import Edit


class Starter:
    def __init__(self, entry: Entry, track: Track, original: Runner, folder: str) -> None:
        self.original = original
        self._entry = entry
        self._track = track
        self._optimised_path = os.path.join(folder, "optimised.fzn")
        self._bounds_path = os.path.join(folder, "bounds.txt")
        self._is_delivered = False
        self._decisions: list[int] = []  # of the best solution that showed them
        self.base = entry.outline  # what new runners are made from
        self.entrants: dict[Variant, Entrant] = {ORIGINAL: original.entrant}  # the latest of each
        self.probes = Probes()
        self.figures: dict[str, float] = {}  # the optimiser's

    @property
    def is_optimised(self) -> bool:
        return self.base is not self._entry.outline

    @property
    def _base_name(self) -> str:
        return "optimised" if self.is_optimised else "original"

    @property
    def _bound(self) -> float:
        """The greatest cost that would be an improvement."""
        return self._track.referee.cost - 1 if self._entry.rules.is_exact else math.inf

    @property
    def _needs_decisions(self) -> bool:
        return self._entry.searches_freely and not self._entry.outline.searches

    @property
    def bolder_bound(self) -> int | None:
        referee = self._track.referee
        return self.probes.bound(referee.cost, max(referee.floor, self.base.least_cost))

    def start(self, variant: Variant, threads: int) -> Child:
        if variant == OPTIMISER:
            return self._optimiser()
        if variant == PROBE:
            return self._probe()
        return self._guest(variant) if variant.solver in GUESTS else self._solver(variant, threads)

    def use_optimised_file(self) -> None:
        if self._is_delivered and not self.is_optimised:
            with open(self._optimised_path, "rb") as stream:
                self.base = Outline(stream.read())

    def note_best_solution(self) -> None:
        leader = self._track.referee.leader
        if leader and leader.best and self._entry.searches_freely:
            decisions = leader.best.decisions()
            # Another compilation of the model may have other decisions.
            self._decisions = decisions if self.base.values(decisions) else self._decisions

    def tell_the_bound(self, variant: Variant) -> None:
        if self._bound < self.entrants[variant].bound:
            self.entrants[variant].bound = self._bound
            post_bound(self._bounds_path, int(self._bound))

    def _file(self, outline: Outline, edit: Edit, bound: float) -> str:
        constraints = edit.constraints + (outline.bound(int(bound)) if bound < math.inf else "")
        return self._track.new_file(outline.edited(edit.declarations, constraints, edit.annotations))

    def _solver(self, variant: Variant, threads: int) -> Child:
        entry, track, base = self._entry, self._track, self.base
        strategy = entry.solver.searches.get(variant.search)
        edit = strategy.edit(base, base.values(self._decisions)) if strategy else Edit()
        bound = self._bound + edit.revisits_start
        path = self._file(base, edit, bound)
        name = self._base_name
        if strategy or not self.is_optimised:
            name += f"+{variant.search or 'bound'}"
        entrant = self.entrants[variant] = Entrant(name, not strategy or strategy.is_complete, bound)
        command = entry.command_for(path, len(track.runners) if strategy else 0, threads, strategy)
        return track.start(entry.solver, command, entrant, self.is_optimised, own_file=path).child

    def _probe(self) -> Child:
        bound = self.bolder_bound
        assert bound is not None
        path = self._file(self.base, Edit(), bound)
        entrant = self.entrants[PROBE] = Entrant(f"{self._base_name}+{PROBE.search}", bound=bound)
        command = self._entry.command_for(path, threads=1)
        return self._track.start(self._entry.solver, command, entrant, self.is_optimised, own_file=path).child

    def _guest(self, variant: Variant) -> Child:
        entry, track = self._entry, self._track
        room = memory.spare(memory.resident(child.pid) for child in track.alive)
        seed = entry.request.numbers.get("-r", 0)
        order = SatOrder(entry.source, self._bounds_path, tuple(entry.optimiser_options), seed, int(room))
        entrant = self.entrants[variant] = Entrant(variant.solver)
        return track.start(GUESTS[variant.solver], order.command(), entrant, is_optimised=True).child

    def _optimiser(self) -> Child:
        entry = self._entry
        options = entry.optimiser_options
        # Whoever asks for `--keep optimum` gets all of it.
        spares = options.keep == "optimum" and entry.options.keep != "optimum"
        order = Order(entry.source, self._optimised_path, tuple(options), self._needs_decisions, spares)
        printed = bytearray()

        def read(chunk: bytes) -> None:
            printed.extend(chunk)
            if chunk:
                return
            try:
                if child.code:
                    raise ValueError(child.complaint())
                self._receive(Delivery.parse(bytes(printed)), child)
            except (OSError, SyntaxError, ValueError) as error:
                self._track.fail(child, "optimising", str(error))

        child = self._track.spawn(order.command(), read)
        return child

    def _receive(self, delivery: Delivery, optimiser: Child) -> None:
        self.figures = {**delivery.figures, "time": optimiser.seconds}
        if delivery.least_cost is not None and self._entry.rules.is_exact:
            self._track.rule_out_below(delivery.least_cost, "optimiser", optimiser, self._entry.solver)
        self._is_delivered = True
        if delivery.is_changed:
            self.use_optimised_file()
