"""Runs a MIP solver on a FlatZinc file, and passes on only what holds.

Arguments: SOLVER_ID VERSION ITS_STANDARD_FLAGS [FLAG...] FILE, where the third is a list with commas.
"""

from __future__ import annotations

import copy
import math
import os
import re
import signal
import subprocess
import sys
from collections.abc import Sequence

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Array, Model, Variable
from fznopt.flatzinc.outline import WATCHED_BOUND, WATCHED_OBJECTIVE
from fznopt.flatzinc.reader import read
from fznopt.flatzinc.writer import write
from fznopt.mip.exactness import is_integer_model, is_true, why_proofs_may_be_false
from fznopt.race.request import Request, parse_request
from fznopt.race.track import say, show
from fznopt.solvers import mip
from fznopt.solvers.output import COMPLETE, SEPARATOR, UNKNOWN, UNSATISFIABLE, Output, Solution
from fznopt.solvers.output_values import statistics_in, values_in
from fznopt.system.janitor import Janitor
from fznopt.system.spawn import exit_now

_PREFIX = "FZNOPT_MIP_"
_OWN_LINES = re.compile(rb"^" + _PREFIX.encode() + rb"\w+ =[^;]*;\s*", re.MULTILINE)
_STATISTICS = re.compile(rb"^%.*\n", re.MULTILINE)
_BOUND_MARGIN = 1e-6


def _arrays_of_all(model: Model) -> list[Array]:
    types = dict.fromkeys(variable.type for variable in model.variables)
    groups = {type: tuple(each for each in model.variables if each.type == type) for type in types}
    return [
        Array(_PREFIX + type, type, True, group, shape=((1, len(group)),)) for type, group in groups.items()
    ]


class _Filter:
    def __init__(self, name: str, version: str, model: Model, request: Request) -> None:
        self._name = name
        self._model = model
        self._request = request
        self._is_checked = is_integer_model(model)
        self._distrust = why_proofs_may_be_false(name, version, model)
        self.arrays = _arrays_of_all(model) if self._is_checked else []
        self._sign = -1 if model.solve.goal == "maximize" else 1
        self._tells_bounds = (
            name in mip.WITH_TRUE_BOUNDS
            and not self._distrust
            and any(array.name == WATCHED_OBJECTIVE and array.type == "int" for array in model.arrays)
        )
        self._held = b""
        self.has_solution = self._is_last_false = False

    def _is_true(self, solution: Solution) -> bool:
        printed = values_in(solution)
        values: dict[Variable, object] = {}
        for array in self.arrays:
            members = printed[array.name]
            assert isinstance(members, tuple)
            values.update(zip(array.elements, members))
        return is_true(self._model, values)

    def _bound(self, solution: Solution) -> bytes:
        bound, objective = statistics_in(solution.text).get("objectiveBound"), solution.objective()
        if not self._tells_bounds or bound is None or objective is None:
            return b""
        least = math.ceil(self._sign * bound - _BOUND_MARGIN * max(1, abs(bound)))
        return f"{WATCHED_BOUND} = [{min(least, self._sign * objective)}];\n".encode()

    def take(self, solution: Solution) -> None:
        self._is_last_false = self._is_checked and not self._is_true(solution)
        if self._is_last_false:
            return
        text = _OWN_LINES.sub(b"", solution.text)
        text = text if self._request.wants_statistics else _STATISTICS.sub(b"", text)
        self._held, self.has_solution = self._bound(solution) + text + solution.watched + SEPARATOR, True
        if self._request.switches & {"-a", "-i"}:
            self._release()

    def _release(self) -> None:
        show(self._held)
        self._held = b""

    def _doubt(self, status: bytes | None) -> str:
        if self._is_last_false:
            return "its last solution holds only within its tolerance"
        return self._distrust if status in (COMPLETE, UNSATISFIABLE) else ""

    def close(self, output: Output) -> None:
        self._release()
        status = output.status
        if doubt := self._doubt(status):
            say(f"warning: {self._name} proves nothing here, since {doubt}; try --solver auto")
            status = None
        if status := status or (None if self.has_solution else UNKNOWN):
            show(status + b"\n")
        if self._request.wants_statistics:
            show(b"".join(output.statistics))


def _flags(name: str, request: Request, listed: Sequence[str]) -> list[str]:
    # It prints nothing when it is stopped, so each solution is taken as it comes.
    flags = ["--solver-statistics", *["-i"] * ("-i" in listed), "--relGap", "0", *mip.FLAGS.get(name, ())]
    for flag, number in request.numbers.items():
        if flag == "-t" or flag in listed:
            flags += "--solver-time-limit" if flag == "-t" else flag, str(number)
    return [*flags, *request.others]


def _solve(solver_id: str, version: str, listed: str, *words: str) -> int:
    request, model = parse_request(words[:-1]), read(words[-1])
    name = solver_id.rpartition(".")[2]
    sieve = _Filter(name, version, model, request)
    janitor = Janitor()
    path = os.path.join(janitor.folder, "model.fzn")
    watched = copy.copy(model)
    watched.arrays = [*model.arrays, *sieve.arrays]
    write(watched, path)
    command = ["minizinc", "--solver", solver_id, *_flags(name, request, listed.split(",")), path]
    output, stopped = Output(sys.maxsize), []
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:

        def stop(number: int, _: object) -> None:
            stopped.append(number)
            process.kill()

        for number in signal.SIGINT, signal.SIGTERM:
            signal.signal(number, stop)
        assert process.stdout
        try:
            while chunk := process.stdout.read(1 << 16):
                for solution in output.take(chunk)[0]:
                    sieve.take(solution)
        except BaseException:
            process.kill()
            raise
    janitor.dismiss()
    code = 0 if stopped else process.returncode
    if not code or output.status or sieve.has_solution:
        sieve.close(output)
    return code


def main() -> None:
    try:
        exit_now(_solve(*sys.argv[1:]))
    except FznoptError as error:
        sys.exit(str(error))
    except (KeyboardInterrupt, BrokenPipeError):
        exit_now(130)
