"""A job is one process at a time, which takes turns. These are the jobs that others wait for."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.board import Entrant
from fznopt.engine.child import Child
from fznopt.engine.form import File, Form, outline_of
from fznopt.engine.request import parse_request
from fznopt.engine.scheduler import Account
from fznopt.engine.sink import say
from fznopt.engine.task import Member
from fznopt.errors import FznoptError
from fznopt.flatzinc.outline import Outline
from fznopt.options import Options
from fznopt.system.spawn import python_command

_MB = 1 << 20
_SLOW_COMPILATION = 10  # times the quickest, and as many seconds at least
# Shares of the time limit, for an optimiser that the solver waits for.
_OPTIONAL_WORK_SHARE, _GIVE_UP_SHARE = 0.1, 0.2


def worker_command(module: str, *order: object) -> list[str]:
    return [*python_command(f"fznopt.engine.workers.{module}"), ascii(order)]


class Job:
    name = ""
    is_behind = False  # others have found better than it looks for

    def __init__(self, arena: Arena, form: Form) -> None:
        self.arena, self.form = arena, form
        self.account = Account()
        self.child: Child | None = None
        self.is_over = self.has_failed = False
        self.starts = 0
        self.deadline = math.inf  # in seconds of the run; its turn ends there

    @property
    def memory_need(self) -> int:
        """As for the optimiser."""
        return 25 * len(self.form.original.outline.text) + 60 * _MB if self.form.is_ready else 100 * _MB

    def start(self, threads: int) -> Child:
        raise NotImplementedError

    def begin_turn(self) -> None:
        pass

    def end_turn(self) -> float:
        """Returns by how much it has narrowed the gap."""
        return 0.0

    def stop(self) -> None:
        if self.child:
            self.arena.pool.drop(self.child)
        self.child = None

    def fail(self, cause: str) -> None:
        self.stop()
        self.is_over = self.has_failed = True
        last_line = cause.strip().rpartition("\n")[2].strip()
        who = ":".join(dict.fromkeys((self.form.solver.name, self.name)))
        self.arena.troubles.append(f"{who} failed: {last_line}")


def _first_error(message: str) -> str:
    return next((line.strip() for line in message.splitlines() if "error" in line.lower()), message)


def _may_do_better(member: Member, message: str) -> bool:
    """With its library, after that message. A slip in the model fails with every library."""
    if not re.search(
        "type error|syntax error|Error: unexpected|Cannot open file|Unrecognized option", message
    ):
        return True
    import json
    from pathlib import Path

    assert member.installed
    library, declared = Path(member.installed.library), json.dumps(member.installed.config.get("extraFlags"))
    declared += "".join(each.read_text("latin-1") for each in library.glob("redefinitions*.mzn"))
    missing = re.findall(r"(?:identifier|with name|open file|format) [`']([\w./-]+)'", message)
    return any(
        (library / name).is_file() or re.search(rf'(annotation |predicate |"){name}\b', declared)
        for name in missing[:1]
    )


class Compilation(Job):
    name = "compilation"

    def start(self, threads: int) -> Child:
        from fznopt.engine.driver import Driver

        arena, installed = self.arena, self.form.member.installed
        assert installed
        self.form.driver = Driver(arena.pool, installed, arena.task.arguments, self._hear)
        return self.form.driver.child

    @property
    def _forms(self) -> list[Form]:
        return [each for each in self.arena.compiled_with(self.form) if not each.out_because]

    def _hear(self) -> None:
        arena, driver = self.arena, self.form.driver
        assert driver
        if not self.is_over and not driver.is_busy:
            self.is_over, self.child = True, None  # the process stays, to print
            driver.child.resume()  # its turn may have ended just then
            if driver.has_compiled:
                outline, is_own_text = outline_of(driver.flatzinc)
                flags = parse_request(driver.solver_words())
                for each in self._forms:
                    each.driver = driver
                    arena.admit(each, outline, driver.flatzinc if is_own_text else None, flags)
            elif driver.child.code or arena.sink.speaker:
                message, failed = driver.message(), self._forms
                for each in failed if arena.sink.speaker else arena.forms:
                    if each in failed or not _may_do_better(each.member, message):
                        arena.drop_out(each, f"it cannot compile the model: {_first_error(message)}")
            if self._forms:
                arena.sink.introduce(driver)  # even if MiniZinc has needed no solver
        arena.sink.catch_up()

    def end_turn(self) -> float:
        first = self.arena.first
        if first and self.child and self.child.seconds > _SLOW_COMPILATION * max(1, first.ready_at):
            for each in self._forms:
                self.arena.drop_out(each, "its compilation takes too long")
        return 0.0


class _Errand(Job):
    """A worker that prints its result as a Python literal."""

    def _run(self, module: str, *order: object) -> Child:
        printed = bytearray()

        def read(chunk: bytes) -> None:
            printed.extend(chunk)
            if not chunk:
                from ast import literal_eval

                self.is_over = True
                try:
                    if child.code:
                        raise ValueError(child.complaint())
                    self._receive(*literal_eval(printed.decode()))
                except (OSError, SyntaxError, ValueError) as error:
                    self.fail(str(error))

        child = self.arena.pool.spawn(worker_command(module, *order), read)
        return child

    _receive: Callable[..., None]


def options_for(arena: Arena, form: Form) -> Options:
    """A free search may lose solutions, and an enumeration never."""
    options = arena.task.options
    if arena.is_enumeration and arena.races:
        return options._replace(keep="solutions")
    is_free = arena.searches_freely(form) or (arena.task.is_portfolio and not arena.is_enumeration)
    return options._replace(keep="optimum") if is_free else options


class Optimisation(_Errand):
    name = "optimiser"

    def start(self, threads: int) -> Child:
        arena, form = self.arena, self.form
        options = options_for(arena, form)
        if installed := form.member.installed:
            options = installed.targeted(options)
        if not arena.races and arena.limit < math.inf:
            self.deadline = form.loaded_at + _GIVE_UP_SHARE * (arena.limit - form.loaded_at)
            seconds = _OPTIONAL_WORK_SHARE * (arena.limit - form.loaded_at)
            options = options._replace(time_limit=min(seconds, options.time_limit or math.inf))
        self._path = arena.pool.new_name()
        needs_decisions = arena.searches_freely(form) and not form.original.outline.searches
        # Whoever asks for `--keep optimum` gets all of it.
        spares_neighbourhoods = options.keep != arena.task.options.keep
        purpose = arena.races, needs_decisions, spares_neighbourhoods
        return self._run("optimiser", form.source, self._path, form.request.paths, tuple(options), *purpose)

    def end_turn(self) -> float:
        if not self.is_over and self.arena.now >= self.deadline:
            say("the time limit is too short to optimise; solving the original")
            self.stop()
            self.is_over = True
        return 0.0

    def fail(self, cause: str) -> None:
        if self.arena.task.is_strict:
            raise FznoptError(f"fznopt: optimising failed: {cause}")
        super().fail(cause)

    def _receive(
        self, is_changed: bool, least_cost: int | None, figures: dict[str, float], note: str
    ) -> None:
        arena, form = self.arena, self.form
        assert self.child
        with open(self._path, "rb") as stream:
            form.optimised = File(form, "optimised", Outline(stream.read()), self._path)
        form.is_changed, form.figures = is_changed, {**figures, "time": self.child.seconds}
        if note and not arena.races:
            say(note)
        if least_cost is not None:
            form.least_cost = least_cost
            if arena.races and arena.referee.rules.has_whole_costs:
                arena.referee.rule_out_below(
                    Entrant(form.solver.name, self.name, form.optimised, can_prove=False), least_cost
                )


class Audit(_Errand):
    """Finds out whether a solver's cut of `var int` can have hidden a solution from its proof."""

    name = "audit"

    def __init__(self, arena: Arena, prover: Entrant) -> None:
        super().__init__(arena, file_of(prover).form)
        self._prover = prover

    def start(self, threads: int) -> Child:
        arena, file = self.arena, file_of(self._prover)
        cost = arena.referee.claims[self._prover]
        is_bounded = cost < math.inf and arena.referee.rules.has_whole_costs
        path = arena.pool.new_file(
            file.outline.edited("", file.outline.bound(int(cost) - 1) if is_bounded else "")
        )
        return self._run(
            "audit", path, int(file.standing.cut), arena.is_enumeration and bool(self._prover.found)
        )

    def fail(self, cause: str) -> None:
        super().fail(cause)
        self._receive("it cuts `var int` to a range of its own, and fznopt could not check that")

    def _receive(self, objection: str) -> None:
        self.arena.referee.audit(self._prover, objection)
