"""A run without a race: optimise, then become the solver.

So the solver gets each signal exactly once (a second Ctrl-C costs Gecode its best solution), and the
optimiser's memory is freed.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from fznopt import read, write
from fznopt.errors import FznoptError
from fznopt.options import Options
from fznopt.processes.janitor import Janitor
from fznopt.processes.spawn import HAS_PROCESS_GROUPS
from fznopt.race.request import Request
from fznopt.race.solvers import MANNERS, Manners
from fznopt.race.statistics import own_statistics
from fznopt.race.track import say
from fznopt.toolchain.budget import Budget, OutOfTime, optimise_file
from fznopt.toolchain.paths_file import rewrite_paths


class Files(NamedTuple):
    model: str
    paths: str | None


def _become(command: Sequence[str]) -> NoReturn:
    if not HAS_PROCESS_GROUPS:  # there, exec starts a new process and ends this one
        from fznopt.processes.foreground import run_in_foreground

        os._exit(run_in_foreground(command))
    sys.stdout.flush()
    sys.stderr.flush()
    # Python ignores these, and a new program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(command[0], list(command))
    except OSError as error:
        raise OSError(error.errno, error.strerror, command[0]) from None


class Handover:
    def __init__(
        self, options: Options, request: Request, started: float, is_strict: bool, needs_json: bool
    ) -> None:
        self._options = options
        self._request = request
        self._budget = Budget(request.seconds, started)
        self._is_strict = is_strict
        self._needs_json = needs_json

    def _optimised(self, files: Files) -> tuple[Files, dict[str, float]]:
        """The files to solve, and the figures to print for them."""
        is_json = files.model.endswith(".json")
        destination = ""
        try:
            janitor = Janitor()
            janitor.stay_through_exec()
            name = "model.fzn.json" if is_json or self._needs_json else "model.fzn"
            destination = os.path.join(janitor.folder, name)
            model, report = optimise_file(files.model, destination, self._options, self._budget)
            if report.refused:
                say(f"solving the original: {report.kept_because}")
            paths = files.paths
            if files.paths and not report.kept_because:
                paths = f"{destination}.paths"
                rewrite_paths(files.paths, paths, model)
                say(
                    "the solver gets source paths only for the variables and constraints that optimising kept"
                )
            return Files(destination, paths), {**report.figures(), "applied": 1}
        except OutOfTime:
            say("the time limit is too short to optimise; solving the original")
        except Exception as error:
            cause = str(error) if isinstance(error, FznoptError) else f"{type(error).__name__}: {error}"
            if self._is_strict:
                raise FznoptError(f"fzn-fznopt: optimising failed: {cause}") from None
            say(f"warning: optimising failed, so solving the original: {cause}")
        if self._needs_json and not is_json:
            write(read(files.model), destination)
            files = files._replace(model=destination)
        return files, {"applied": 0}

    def _solver_flags(self, solver: str, given: list[str]) -> list[str]:
        has_threads = MANNERS.get(solver, Manners()).has_threads
        flags: list[str] = []
        words = iter(given)
        for word in words:
            if word == "-t" and self._request.seconds:
                flags += word, str(self._budget.solver_milliseconds())
                next(words)
            elif word == "-p" and not has_threads:
                next(words, None)
            else:
                flags.append(word)
        return flags

    def run(self, command: Sequence[str], solver: str, flags: list[str], files: Files) -> NoReturn:
        files, figures = self._optimised(files)
        if self._request.wants_statistics:
            print(own_statistics({**figures, "time": self._budget.spent()}), end="")
        paths = ["--paths", files.paths] if files.paths else []
        _become([*command, *self._solver_flags(solver, flags), files.model, *paths])
