"""The searches that run in workers of our own. Each reads the board's news from a file."""

from __future__ import annotations

import math
import os
from contextlib import suppress

from fznopt.engine import memory
from fznopt.engine.arena import Arena
from fznopt.engine.board import Entrant, Found
from fznopt.engine.child import Child
from fznopt.engine.form import File, Form
from fznopt.engine.jobs import options_for, worker_command
from fznopt.engine.searches import Search
from fznopt.engine.standing import Standing
from fznopt.solvers.cp_sat import EMBEDDED
from fznopt.solvers.sat import SAT

_BYTES_PER_CLAUSE, _MOST_CLAUSES = 400, 20_000_000  # for a SAT solver that nobody asked for
_COMPACT_CLAUSES, _BULKY_PROMISE = 250_000, 0.08
_LEAST_GAIN = 0.02  # of the gap, in one turn
_OPTIONAL_WORK_SHARE = 0.3  # of the time limit


class Informed(Search):
    def __init__(self, arena: Arena, form: Form, search: str = "") -> None:
        super().__init__(arena, form)
        self._news_path = arena.pool.new_name(".news")
        self._told: Found | None = None
        self.streams = True

    def begin_turn(self) -> None:
        for best in self.arena.board.solutions[: self.arena.bound < math.inf]:
            if best is not self._told and (best.finder is not self.entrant or not self.child):
                with open(self._news_path + "-draft", "wb") as draft:
                    draft.writelines((b"%d\n" % best.cost, *best.solution))
                with suppress(PermissionError):  # on Windows, while the worker reads it
                    os.replace(draft.name, self._news_path)
                    self._told = best
                if self.entrant:  # it may look for nothing worse from now on
                    self.entrant.bound = best.cost - 1


class Neighbourhoods(Informed):
    """Its worker draws them from the model's structure, and learns which kinds improve."""

    name = "neighbourhoods"
    is_behind = False

    def start(self, threads: int) -> Child:
        arena, form, file = self.arena, self.form, self.file
        self.name = f"{file.name}+{Neighbourhoods.name}"
        self.begin_turn()
        command = worker_command(
            Neighbourhoods.name,
            [*form.member.command, *form.request.others],
            form.solver.name,
            file.path,
            self._news_path,
            file.load_seconds,
            form.request.numbers.get("-r", 0) % (1 << 30) + 1000 * len(arena.entrants),
        )
        return self._launch(
            command, Entrant(form.solver.name, self.name, file, file.standing, can_prove=False)
        )

    def fail(self, cause: str) -> None:
        super().fail(cause)
        if "-v" not in self.arena.request.switches:  # Gecode 6.2 has no `on_restart`; `lns` stands in
            self.arena.troubles.pop()


class Embedded(Informed):
    """It optimises for itself."""

    solver = worker = ""
    can_prove = True

    def __init__(self, arena: Arena, form: Form) -> None:
        super().__init__(arena, form)
        self.file = File(form, self.name, form.original.outline, form.source, Standing())

    @property
    def memory_need(self) -> int:
        return super(Search, self).memory_need

    def _more(self, threads: int) -> tuple[object, ...]:
        """For its worker, after the order."""
        return ()

    def start(self, threads: int) -> Child:
        from fznopt.engine.workers.order import Order

        arena, request = self.arena, self.arena.request
        self.is_voice = arena.wants_a_voice
        options = options_for(arena, self.form)._replace(target=None, library=None)
        if not self.can_prove:  # it must be able to start from any other job's solution
            options = options._replace(keep="solutions", enable=())
        if self.is_voice and options.time_limit is None and arena.limit < math.inf:
            options = options._replace(time_limit=_OPTIONAL_WORK_SHARE * arena.limit)
        order = Order(
            self.file.path,
            arena.task.flatzinc or "the model",
            self._news_path,
            tuple(options),
            request.numbers.get("-r", 0) + self.starts,
            request.is_free,
            arena.is_enumeration,
            self.is_voice and "-v" in request.switches,
        )
        command = worker_command(self.worker, tuple(order), *self._more(threads))
        entrant = Entrant(self.solver, self.name, self.file, bound=self._bound(), can_prove=self.can_prove)
        self.begin_turn()
        return self._launch(command, entrant)

    def fail(self, cause: str) -> None:
        super().fail(cause)
        if self.form.member.command:  # many files have no encoding, and nobody asked for one
            self.arena.troubles.pop()


class SatSearch(Embedded):
    """Starting again would lose what it has learnt, so it takes each better bound as it goes."""

    name = solver = worker = SAT.name

    def end_turn(self) -> float:
        """It is often the best prover on a small encoding, and seldom on a large one."""
        clauses = int(self.entrant.counters.get(b"satClauses", 0)) if self.entrant else 0
        self.form.promise = _BULKY_PROMISE if clauses > _COMPACT_CLAUSES else 1
        return super().end_turn()

    def _more(self, threads: int) -> tuple[object, ...]:
        if self.is_voice:
            return (self.arena.task.max_clauses,)
        spare = memory.spare(child.pid for child in self.arena.pool.readers)
        return (min(_MOST_CLAUSES, int(spare) // _BYTES_PER_CLAUSE),)


class CpSatSearch(Embedded):
    """It starts from the best solution, and takes no news after that."""

    name, solver, worker = "cp-sat", EMBEDDED.name, "cp_sat"

    load_seconds = math.inf  # until its first report, which comes after its presolve

    @property
    def is_behind(self) -> bool:  # type: ignore[override]
        return bool(self.child and self.entrant and self.arena.board.cost < self.entrant.cost)

    def _read(self, chunk: bytes) -> None:
        assert self.child
        self.load_seconds = min(self.load_seconds, self.child.seconds)
        super()._read(chunk)

    def end_turn(self) -> float:
        """A bound that only creeps is not worth staying behind for."""
        gain, board = super().end_turn(), self.arena.board
        return 0 if self.is_behind and gain < _LEAST_GAIN * (board.cost - board.floor) else gain

    def _more(self, threads: int) -> tuple[object, ...]:
        return threads, self.arena.request.cores


class CpSatNeighbourhoods(Embedded):
    """The same kinds as any other solver gets, and for schedules the order of the tasks."""

    name, solver, worker = Neighbourhoods.name, EMBEDDED.name, "cp_sat_neighbourhoods"
    can_prove = is_behind = False
