"""One short run of a FlatZinc solver, for a caller that compares a few files itself."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fznopt.compare.measures import Outcome
from fznopt.compare.objective import Objective
from fznopt.compare.process import run_command
from fznopt.compare.tools import USUAL_FLAGS
from fznopt.compare.trace import Trace

_GRACE = 1.0  # seconds


class Trial(NamedTuple):
    outcome: Outcome
    nodes: int | None
    has_failed: bool


def trial(
    command: Sequence[str],
    path: Path,
    objective: Objective,
    limit: float,
    by_wall_clock: bool = False,
    listed: Sequence[str] = USUAL_FLAGS,
) -> Trial:
    """The file must print its objective. Of the standard flags, the solver gets only `listed` ones."""
    keeps_time = "-t" in listed
    flags = ["-s"] * ("-s" in listed) + ["-t", str(round(1000 * limit))] * keeps_time
    if objective.goal != "satisfy":
        flags += [flag for flag in ("-a", "-i") if flag in listed][:1]
    deadline = limit + _GRACE * keeps_time
    trace = Trace(objective, by_wall_clock)
    with tempfile.TemporaryDirectory() as folder:
        ended = run_command([*command, *flags, str(path)], lambda: deadline, Path(folder), trace.take)
    sign = -1 if objective.goal == "maximize" else 1
    costs = tuple((time, sign * (value or 0)) for time, value in trace.solutions() if time <= limit)
    is_done = trace.status in ("optimal", "unsatisfiable") or (objective.goal == "satisfy" and costs)
    finish = min(limit, trace.solve_time(ended.seconds)) if is_done else math.inf
    return Trial(Outcome(finish, costs, limit), trace.nodes, bool(ended.code) and not ended.overran)
