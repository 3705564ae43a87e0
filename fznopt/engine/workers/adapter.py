"""Stands before a solver that reads JSON, or whose solutions the evaluator must accept before they count."""

from __future__ import annotations

import copy
import math
import os
import re
import signal
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from fznopt.engine.referee import FLOAT_GAP
from fznopt.engine.sink import to_standard_output
from fznopt.engine.workers.doubts import doubt_about, has_fractions
from fznopt.engine.workers.errand import run_errand
from fznopt.engine.workers.margins import with_margins
from fznopt.flatzinc.model import Array, Constraint, Model, Solve, Variable
from fznopt.flatzinc.reader import read
from fznopt.flatzinc.writer import write
from fznopt.solvers import mip
from fznopt.solvers.output import (
    BOUND,
    COMPLETE,
    DOUBT,
    SEPARATOR,
    UNBOUNDED,
    UNBOUNDED_OR_UNSATISFIABLE,
    UNKNOWN,
    Output,
    Solution,
)
from fznopt.solvers.output_values import readable, statistics_in, values_in
from fznopt.system.spawn import as_started, exit_now
from fznopt.verify.solution import is_solution

_PREFIX = "FZNOPT_ALL_"
_OWN_LINES = re.compile(rb"^" + _PREFIX.encode() + rb"\w+ =[^;]*;\s*", re.MULTILINE)


class Checker:
    def __init__(self, command: list[str], path: str, tail: list[str], suffix: str) -> None:
        self._command, self._tail = as_started(command), tail
        self._model, self._path = read(path), f"{path}.{os.getpid()}{suffix}"
        self._sign = -1 if self._model.solve.goal == "maximize" else 1
        self._best = math.inf  # the cost of the best true solution; 0 without an objective
        self._bound = math.nan
        self._false: tuple[float, dict[Variable, Any]] | None = (
            None  # the cost and values of the best false one
        )
        self._is_stopped = self._tells_bounds = False
        for number in signal.SIGINT, signal.SIGTERM:  # the solver gets them too, and may have last words
            signal.signal(number, lambda *_: setattr(self, "_is_stopped", True))

    def pass_through(self) -> int:
        write(self._model, self._path)
        return subprocess.call([*self._command, self._path, *self._tail])

    def _take(self, solution: Solution, arrays: list[Array]) -> bool:
        solution = Solution(*map(readable, solution))
        printed: dict[str, Any] = values_in(solution)
        values = {each: value for array in arrays for each, value in zip(array.elements, printed[array.name])}
        cost = self._sign * (solution.objective() or 0)
        if not is_solution(self._model, values):
            self._false = self._false if self._false and self._false[0] < cost else (cost, values)
            return False
        text = _OWN_LINES.sub(b"", solution.text) + solution.watched
        self._best = min(self._best, cost)
        self._bound = statistics_in(solution.text).get("objectiveBound", math.nan)
        to_standard_output(text + self._floor() * (self._tells_bounds and not self._false) + SEPARATOR)
        return True

    def _floor(self) -> bytes:
        """The note of the least cost that the solver's last bound allows."""
        if not math.isfinite(self._bound + self._best):
            return b""
        least = self._sign * self._bound
        least = math.ceil(least - 1e-6 * max(1, abs(least))) if type(self._best) is int else least
        return f"{BOUND}{min(least, self._best)}\n".encode()

    def _attempt(self, model: Model, flags: Sequence[str]) -> bytes | None:
        """Returns the solver's status."""
        watched, output, arrays = copy.copy(model), Output(sys.maxsize), []
        for kind in dict.fromkeys(each.type for each in self._model.variables):
            members = tuple(each for each in self._model.variables if each.type == kind)
            arrays.append(Array(_PREFIX + kind, kind, True, members, shape=((1, len(members)),)))
        watched.arrays, is_optimising = model.arrays + arrays, model.solve.goal != "satisfy"
        write(watched, self._path)
        command = [*self._command, *flags, self._path, *self._tail]
        with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:
            while process.stdout and (chunk := process.stdout.read(1 << 20)):
                solutions, comments = output.take(chunk)
                to_standard_output(comments)
                for solution in reversed(solutions) if is_optimising else solutions:
                    if self._take(solution, arrays) and is_optimising:
                        break  # of a flood, only the best is worth its check
        to_standard_output(output.leftover() + b"".join(output.statistics))
        self._bound = statistics_in(b"".join(output.statistics)).get("objectiveBound", self._bound)
        if process.returncode and not (output.status or self._is_stopped):
            exit_now(process.returncode if process.returncode > 0 else 128 - process.returncode)
        self._tells_bounds = False
        return None if self._is_stopped else output.status

    @property
    def _has_erred(self) -> bool:
        """Whether a false solution may have cut off true ones."""
        cost = self._false[0] if self._false else math.inf
        return cost + FLOAT_GAP / 2 * max(1, abs(cost)) < self._best or (
            cost == 0 and not self._model.solve.objective
        )

    def check(self, name: str, version: str, gaps: tuple[str, ...]) -> None:
        """`gaps` are flags that let a MIP solver end early."""
        model = with_margins(self._model, is_linear=name in mip.PREFERRED)
        doubt, has_floats = (
            doubt_about(model if name in mip.PREFERRED else self._model, name, version),
            any(each.type == "float" for each in model.variables),
        )
        flags = () if has_fractions(model) else mip.FLAGS_FOR_INTEGERS.get(name, ())
        must_repeat = mip.careful_flags(name, version, has_floats, False)
        flags += gaps + must_repeat * bool(gaps)  # a bound is then wanted more than a quick solution
        self._tells_bounds = name in mip.WITH_TRUE_BOUNDS and not doubt and bool(gaps or not must_repeat)
        status = self._attempt(model, flags)
        careful = mip.careful_flags(name, version, has_floats, self._has_erred)
        if status and status != UNKNOWN and careful and careful[0] not in flags:
            flags, self._false = (*flags, *careful), None
            status = self._attempt(model, flags)
        ending = self._floor() if gaps and status == COMPLETE and self._model.solve.objective else None
        variant = copy.copy(model)
        if status in (UNBOUNDED, UNBOUNDED_OR_UNSATISFIABLE):  # it has only looked at the relaxation
            variant.solve = Solve()
            status = self._attempt(variant, flags)
            status = UNBOUNDED if self._best < math.inf else status
        elif self._false and self._false[0] < self._best and has_floats and not self._is_stopped:
            # With the integers fixed, no tolerance lets one be slightly off.
            whole = [(each, value) for each, value in self._false[1].items() if each.type in ("int", "bool")]
            variant.constraints = model.constraints + [
                Constraint(f"{x.type}_eq", (x, value)) for x, value in whole
            ]
            self._attempt(variant, flags)
        if self._has_erred:
            doubt = "it took for a solution what holds only within its tolerance"
        elif 1e300 < abs(self._best) < math.inf:
            doubt = "its best objective is at the edge of its range"
        if ending is None:
            ending = status + b"\n" if status else b""
        to_standard_output(f"{DOUBT}{doubt}\n".encode() * bool(doubt) + ending)


def adapt(
    command: list[str],
    path: str,
    tail: list[str],
    suffix: str,
    checked: tuple[str, str, tuple[str, ...]] | None,
) -> None:
    """`checked` has the solver's name and version, and its gaps."""
    checker = Checker(command, path, tail, suffix)
    checker.check(*checked) if checked else exit_now(checker.pass_through())


def main() -> None:
    run_errand(adapt)
