"""The jobs that search: a solver, a file and a search. They report solutions, bounds and their end."""

from __future__ import annotations

import math
import os
import re
from contextlib import suppress

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.board import Entrant
from fznopt.engine.child import Child
from fznopt.engine.form import File, Form
from fznopt.engine.jobs import Job, worker_command
from fznopt.engine.sink import to_standard_error
from fznopt.errors import FznoptError
from fznopt.solvers.output import BOUND, COMPLETE, DOUBT, ERROR, PROVISIONAL, STATISTIC, Output, Solution
from fznopt.solvers.strategy import Edit, Strategy, least_first

_LEAST_OUTPUT_ROOM = 64 << 20
_NOTE = re.compile(f"({DOUBT}|{PROVISIONAL}|{BOUND})(.*?)\r?\n".encode())
_IN_ORDER_SECONDS = 0.2
_LEAST_STEP = 2  # of a probe; a step of 1 is the solver's own


class Search(Job):
    """The plan gives it its `file` before each start."""

    file: File
    entrant: Entrant | None = None  # of its latest start
    output = Output(0)

    def __init__(self, arena: Arena, form: Form, search: str = "") -> None:
        super().__init__(arena, form)
        self._search, self._strategy = search, form.solver.searches.get(search)
        self._gained, self._own_file = 0.0, ""
        self.streams = False  # it prints each better solution at once
        self.is_voice = False  # its comments and messages are the run's
        self.has_complained = False
        self.is_dismissed = False  # we have told it to stop, so its exit code means nothing
        self.code: int | None = None

    @property
    def is_behind(self) -> bool:  # type: ignore[override]
        return bool(
            self.child
            and self.entrant
            and self.arena.bound + 1 < min(self.entrant.cost, self.entrant.bound + 1)
        )

    @property
    def memory_need(self) -> int:
        return 10 * len(self.file.outline.text)

    def _bound(self) -> float:
        return self.arena.bound

    def _flags(self, threads: int) -> list[str]:
        arena, member, request = self.arena, self.form.member, self.form.request
        switches, numbers, rules = set(request.switches), dict(request.numbers), arena.referee.rules
        if self.file.outline.objective and (not rules.is_verbatim or not switches.isdisjoint(("-a", "-i"))):
            known = member.flags or ("-a",) * self.form.manners.streams
            if streaming := [flag for flag in ("-i", "-a") if flag in known and member.takes(flag)][:1]:
                switches, self.streams = switches - {"-i", "-a"} | {*streaming}, True
                numbers.pop("-n", None)
        if "-n" in numbers and not (member.takes("-n") or rules.sign):  # the referee counts them
            switches.add("-a")
        if not self.is_voice:
            switches.discard("-v")
        if self._strategy and self._strategy.drops_free_flag:
            switches.discard("-f")
        if "-p" in numbers and not rules.is_verbatim:
            numbers["-p"] = threads
        if self._strategy and self.form.manners.takes_seed:
            numbers["-r"] = numbers.get("-r", 0) % (1 << 30) + len(arena.entrants)
        if arena.limit < math.inf:
            numbers["-t"] = max(1, math.ceil(1000 * (arena.limit - arena.now)))  # 0 would be no limit
        flags = [flag for flag in sorted(switches) if member.takes(flag)]
        flags += [
            word for flag, number in numbers.items() if member.takes(flag) for word in (flag, str(number))
        ]
        return [*flags, *(self._strategy.flags if self._strategy else ()), *request.others]

    def _start_values(self) -> dict[str, int]:
        from fznopt.solvers.output_values import values_in

        values = (self.file.outline.values(values_in(each.solution)) for each in self.arena.board.solutions)
        return next(filter(None, values), {})

    def start(self, threads: int) -> Child:
        arena, form, file, strategy = self.arena, self.form, self.file, self._strategy
        edit = strategy.edit(file.outline, self._start_values()) if strategy else Edit()
        bound = self._bound() + edit.revisits_start
        bound = bound if abs(bound) <= form.solver.numbers.largest_read else math.inf
        constraints = edit.constraints + (file.outline.bound(int(bound)) if bound < math.inf else "")
        self._own_file = ""
        if strategy or constraints:
            self._own_file = arena.pool.new_file(
                file.outline.edited(edit.declarations, constraints, edit.annotations)
            )
        search = self._search or "bound" * (bound < math.inf and file is form.original)
        self.name = file.name + f"+{search}" * bool(search)
        self.is_voice = arena.wants_a_voice
        command, path = [*form.member.command, *self._flags(threads)], self._own_file or file.path
        paths = []
        if table := form.request.paths:
            command, paths = (
                command[:-2],
                ["--paths", table if file is form.original else f"{file.path}.paths"],
            )
        if file.standing.is_approximate or form.member.needs_json:
            gaps = arena.referee.rules.stops.mip_flags if form.manners.is_in_minizinc else ()
            checked = (form.solver.name, form.member.version, gaps) if file.standing.is_approximate else None
            command = worker_command(
                "adapter", command, path, paths, ".fzn" + ".json" * form.member.needs_json, checked
            )
        else:
            command += path, *paths
        can_prove = not strategy or strategy.is_complete
        return self._launch(
            command, Entrant(form.solver.name, self.name, file, file.standing, bound, can_prove)
        )

    def _launch(self, command: list[str], entrant: Entrant) -> Child:
        self.entrant, self._gained = entrant, 0.0
        self.output = Output(_LEAST_OUTPUT_ROOM + 4 * len(self.file.outline.text))
        self.arena.entrants.append(entrant)
        return self.arena.pool.spawn(command, self._read, to_standard_error if self.is_voice else None)

    def stop(self) -> None:
        super().stop()
        with suppress(OSError):
            os.unlink(self._own_file)

    def _without_statistics(self, solution: Solution) -> Solution:
        """They are one search's, so they wait for the end of the run."""
        if STATISTIC not in solution.text or self.arena.referee.rules.is_verbatim:
            return solution
        lines = solution.text.splitlines(keepends=True)
        self._count(lines)
        return solution._replace(text=b"".join([line for line in lines if not line.startswith(STATISTIC)]))

    def _count(self, lines: list[bytes]) -> None:
        assert self.entrant
        figures = [line.partition(b" ")[2].strip() for line in lines if line.startswith(STATISTIC + b":")]
        self.entrant.counters.update(each.partition(b"=")[::2] for each in figures)

    def _read(self, chunk: bytes) -> None:
        child, entrant, output, referee = self.child, self.entrant, self.output, self.arena.referee
        assert child and entrant
        try:
            solutions, comments = output.take(chunk)
            notes = {word.decode(): rest.decode() for word, rest in _NOTE.findall(comments)}
            entrant.doubt = notes.get(DOUBT, entrant.doubt)
            if PROVISIONAL in notes:
                entrant.standing = entrant.standing._replace(is_approximate=True)
            if self.is_voice and (comments := _NOTE.sub(b"", comments)):
                self.arena.sink.put(self.form.driver, comments)
            self.arena.take(entrant, [self._without_statistics(each) for each in solutions])
            if self.arena.overtaker:  # the referee has not seen all that it found
                return
            self._count(output.statistics)
            if BOUND in notes:
                floor = (int if referee.rules.has_whole_costs else float)(notes[BOUND])
                referee.rule_out_below(entrant, min(floor, entrant.bound + 1))
            self.code = None if chunk or self.is_dismissed else child.code
            if output.status == ERROR or (self.code and not output.status):
                raise FznoptError(child.complaint() if self.code else "it reported an error")
        except (FznoptError, ValueError) as error:
            self.has_complained = bool(self.code and self.code < 128 and child.has_complained)
            self.fail(str(error))
            return
        if output.status or (entrant.doubt and not chunk):
            referee.conclude(entrant, output.status or COMPLETE)
        if not chunk:
            self.is_over = True
            file_of(entrant).is_exhausted |= entrant.can_prove and entrant.bound >= self.arena.bound

    def end_turn(self) -> float:
        before, self._gained = self._gained, self.entrant.gained if self.entrant else 0
        return self._gained - before


def bolder_bound(cost: float, floor: float, unanswered: int) -> float:
    """Halves the gap, or less after probes that got no answer. Infinite if no step is worth a probe."""
    if cost == math.inf:
        return cost
    gap = int(cost - floor if floor > -math.inf else abs(cost))
    sizes = (max(0, gap) // _LEAST_STEP).bit_length() - 1
    return int(cost) - (gap >> 1 + unanswered % sizes) if sizes > 0 else math.inf


class Probe(Search):
    """One turn of the model's own search, asked for a much better objective.

    A search can stay for ever below an early choice that allows only slightly better solutions. A much
    tighter bound refutes that choice at once.
    """

    _unanswered = 0  # probes in a row

    def _bound(self) -> float:
        floor = max([self.file.outline.least_cost, *self.arena.referee.claims.values()])
        return bolder_bound(self.arena.board.cost, floor, self._unanswered)

    @property
    def is_worthwhile(self) -> bool:
        return bool(self.child) or self._bound() < math.inf

    def end_turn(self) -> float:
        self._unanswered = (
            0 if self.is_over or (self.entrant and self.entrant.found) else self._unanswered + 1
        )
        self.stop()
        self.is_over = self.has_failed
        return super().end_turn()


class InOrder(Search):
    """A short search that gives the start's integers their least values, in the order of the given ones.

    If they are times, that keeps the order of a broken schedule, and shifts its tasks only as far as it must.
    """

    name = "in-order"

    def __init__(self, arena: Arena, form: Form, search: str) -> None:
        super().__init__(arena, form, search)
        assert arena.task.start
        given, members = arena.task.start.values, form.goals.members()
        wanted = {*(form.given.searched("int") or form.given.variables)} - {form.given.objective}
        order = sorted((given[n].value, x) for n, x in members.items() if given[n].is_integer and x in wanted)
        # Chuffed keeps one choice of value for a variable, so the model's own search must go.
        edit = Edit(annotations=least_first([x for _, x in order]))
        self._strategy = Strategy(lambda *_: edit, is_complete=False, drops_free_flag=True)
        self.is_over = not order

    def end_turn(self) -> float:
        if self.child and self.child.seconds > _IN_ORDER_SECONDS + 3 * self.file.load_seconds:
            self.stop()
            self.is_over = True
        return super().end_turn()
