"""Runs a FlatZinc solver and reads its solutions."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from fznopt.errors import FznoptError
from fznopt.solvers import output as printing
from fznopt.solvers.output_values import values_in
from fznopt.system.spawn import as_started
from fznopt.verify.outputs import OBJECTIVE, Solution

OBJECTIVE_VARIABLE = "fznopt_verify_objective"


class SolverFailed(FznoptError):
    """The solver rejected a file, crashed, or printed something other than solutions."""


class Run(NamedTuple):
    """A finished run listed all the solutions, or proved the last best."""

    printed: list[printing.Solution]
    finished: bool
    output: str

    def solution(self, index: int) -> Solution:
        try:
            values = values_in(self.printed[index])
        except ValueError as error:
            raise SolverFailed(f"cannot read a value in the solver's output: {error}") from None
        if OBJECTIVE_VARIABLE in values:
            values[OBJECTIVE] = values.pop(OBJECTIVE_VARIABLE)
        return tuple(sorted(values.items()))

    def solutions(self) -> set[Solution]:
        """As a set: solvers repeat a solution when they branch on a variable that is not an output."""
        return {self.solution(index) for index in range(len(self.printed))}

    @staticmethod
    def of(output: str) -> Run:
        reader = printing.Output(room=sys.maxsize)
        printed, _ = reader.take(output.encode(errors="replace") + b"\n")
        return Run(printed, reader.status in (printing.COMPLETE, printing.UNSATISFIABLE), output)


def _run_until(
    command: list[str], out: IO[bytes], err: IO[bytes], limit: float | None, deadline: float
) -> int:
    """A solver that takes no time limit gets a signal at its `limit`, as it does from MiniZinc."""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err) as process:
        try:
            return process.wait(limit or deadline)
        except subprocess.TimeoutExpired:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            return 0
        finally:
            process.kill()


class Solver(NamedTuple):
    """A command that speaks the FlatZinc solver protocol."""

    command: tuple[str, ...]
    time_flag: str = "-t"  # takes milliseconds
    listed_flags: tuple[str, ...] | None = None  # the standard ones that it takes, if that is known

    def _takes(self, flag: str) -> bool:
        return self.listed_flags is None or flag in self.listed_flags

    def _flags(self, wanted: Sequence[str], seconds: float) -> list[str]:
        """`wanted` is -a, -n with its number, or nothing."""
        if wanted and not self._takes(wanted[0]):
            wanted = [flag for flag in ("-a", "-i") if self._takes(flag)][:1]
        return [*wanted, *[self.time_flag, str(max(1, round(seconds * 1000)))] * self._takes("-t")]

    def _reading_seconds(self, size: int) -> float:
        """How long past its limit a solver may run before it is killed."""
        # Gecode starts quickly, and ignores its limit while it searches variables that are not outputs.
        if Path(self.command[0]).stem == "fzn-gecode":
            return 1 + size / 2_000_000
        return 15 + size / 200_000

    def run(self, flatzinc: bytes, flags: Sequence[str], seconds: float) -> Run:
        with tempfile.TemporaryDirectory(prefix="fznopt-verify-") as folder:
            path, stdout, stderr = (Path(folder, name) for name in ("model.fzn", "stdout", "stderr"))
            path.write_bytes(flatzinc)
            command = [*as_started(self.command), *self._flags(flags, seconds), str(path)]
            deadline = seconds + self._reading_seconds(len(flatzinc))
            # Files, not pipes: a child that outlives the solver could hold a pipe open for ever.
            with stdout.open("wb") as out, stderr.open("wb") as err:
                code = _run_until(command, out, err, None if self._takes("-t") else seconds, deadline)
            output, errors = (each.read_text(errors="replace") for each in (stdout, stderr))
        if code or printing.ERROR.decode() in output:
            raise SolverFailed(f"exit code {code}: {' '.join(errors.split())[-400:]}")
        return Run.of(output)
