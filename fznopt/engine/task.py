"""What is to be solved, and by whom."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from fznopt.engine.request import Request
from fznopt.engine.stops import Stops, stops_in
from fznopt.options import Options
from fznopt.solvers.sat import MAX_CLAUSES
from fznopt.solvers.solver import Solver
from fznopt.toolchain.flags import CLAUSES, NO_RACE, STRICT, TIME_LIMIT, Given, last, options_in

if TYPE_CHECKING:
    from fznopt.start.given import Start
    from fznopt.toolchain import registered


class Member(NamedTuple):
    """A solver that takes part."""

    solver: Solver
    command: tuple[str, ...] = ()  # empty for an embedded one
    flags: tuple[str, ...] | None = None  # the standard ones that it lists, if that is known
    needs_json: bool = False
    version: str = ""
    installed: registered.Solver | None = None  # for a model, which is compiled with its library

    @property
    def takes_floats(self) -> bool:
        """By its own word."""
        return bool(self.installed and "float" in self.installed.config.get("tags", ()))

    def takes(self, flag: str) -> bool:
        return self.solver.manners.takes(flag) and (self.flags is None or flag in self.flags)


class Task(NamedTuple):
    members: tuple[Member, ...]
    request: Request
    options: Options
    started: float  # on the monotonic clock
    flatzinc: str = ""  # a file for every member
    arguments: tuple[str, ...] = ()  # or else what MiniZinc gets: a model, its data and flags
    is_portfolio: bool = False  # nobody asked for any one of the members
    may_race: bool = True
    is_strict: bool = False
    shows_progress: bool = False
    max_clauses: int = MAX_CLAUSES
    limit: float = math.inf  # in seconds from the start; the request's counts from when there is FlatZinc
    stops: Stops = Stops()
    start: Start | None = None  # its marks are among the arguments
    delay: float = 0.0  # the seconds that reading it took
    wants_each: bool = False  # -i, which MiniZinc keeps from a solver unless the solve item optimises
    tells_events: bool = False


def task_for(given: Given, request: Request, started: float) -> Task:
    """Still without its members and its input."""
    return Task(
        (),
        request,
        options_in(given),
        started,
        may_race=NO_RACE.name not in given and STRICT.name not in given,
        is_strict=STRICT.name in given,
        shows_progress="--progress" in given,
        max_clauses=last(given, CLAUSES.name, MAX_CLAUSES),
        limit=last(given, TIME_LIMIT.name, 0) / 1000 or math.inf,
        stops=stops_in(given),
    )
