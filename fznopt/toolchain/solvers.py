"""Asks the MiniZinc driver which solvers are installed."""

from __future__ import annotations

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.toolchain.backend import target_of

OWN_ID_PREFIX = "org.fznopt."
_JSON_STRING = r'"(?:[^"\\]|\\.)*"'


class Solver(NamedTuple):
    """An installed solver, with the paths of its configuration resolved."""

    id: str
    command: tuple[str, ...]  # empty if it is built into the driver, or its executable is missing
    library: str  # as `mznlib` takes it: "-GNAME", a folder, or "" for the standard library
    config: dict[str, Any]  # as `minizinc --solvers-json` prints it

    @property
    def short_name(self) -> str:
        """What follows `--solver`: "gecode" for org.gecode.gecode."""
        return self.id.rpartition(".")[2]

    @property
    def target(self) -> str:
        """The optimiser's target for this solver."""
        return target_of(self.short_name)

    @property
    def is_own(self) -> bool:
        """Whether `fznopt install-solvers` registered it."""
        return self.id.startswith(OWN_ID_PREFIX)

    @property
    def is_flatzinc_executable(self) -> bool:
        """Whether it is a program that reads a FlatZinc file and prints solutions."""
        config = self.config
        reads_flatzinc = config.get("inputType", "FZN") in ("FZN", "JSON") and config.get("supportsFzn", True)
        other_input = config.get("supportsMzn") or config.get("supportsNL")
        return bool(
            self.command and reads_flatzinc and not other_input and not config.get("isGUIApplication")
        )


def run_driver(*arguments: str, minizinc: str = "minizinc") -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run([minizinc, *arguments], capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        raise FznoptError(f"{minizinc}: not found; install MiniZinc and put it on PATH") from None


def _ask_driver(flag: str, minizinc: str) -> Any:
    done = run_driver(flag, minizinc=minizinc)
    try:
        return json.loads(done.stdout)
    except ValueError:
        raise FznoptError(f"{minizinc} {flag}: no JSON in its answer: {done.stderr.strip()}") from None


def _executable_arguments(config_file: str) -> list[str]:
    """The rest of an `executable` that is a list. The driver reports only the first word."""
    text = Path(config_file).read_text(encoding="utf-8", errors="replace") if config_file else ""
    # The driver allows trailing commas, so the file as a whole need not be JSON.
    words = re.search(rf'"executable"\s*:\s*\[((?:{_JSON_STRING}|[\s,])*)\]', text)
    return [json.loads(word) for word in re.findall(_JSON_STRING, words[1])[1:]] if words else []


def _solver(config: dict[str, Any]) -> Solver:
    resolved = config.get("extraInfo", {})
    command: tuple[str, ...] = ()
    if executable := resolved.get("executable"):
        command = (os.path.abspath(executable), *_executable_arguments(resolved.get("configFile", "")))
    return Solver(config["id"], command, resolved.get("mznlib") or config.get("mznlib", ""), config)


def _preference(solver: Solver) -> tuple[str, bool, bool, list[int]]:
    version = str(solver.config.get("version", "")).split(".")
    newest_first = [-int(part) for part in version if part.isdecimal()]
    return solver.short_name, not solver.command, "wasm" in solver.config.get("tags", ()), newest_first


def installed_solvers(minizinc: str = "minizinc") -> list[Solver]:
    """Every solver that the driver lists, by short name. Among namesakes, the newest native one leads."""
    return sorted(map(_solver, _ask_driver("--solvers-json", minizinc)), key=_preference)


def find_solver(name: str, minizinc: str = "minizinc") -> Solver | None:
    """The solver with this identifier or short name."""
    matches = (solver for solver in installed_solvers(minizinc) if name in (solver.id, solver.short_name))
    return next(matches, None)


def user_solver_folder(minizinc: str = "minizinc") -> Path:
    return Path(_ask_driver("--config-dirs", minizinc)["userSolverConfigDir"])


def library_folder(solver: Solver, minizinc: str = "minizinc") -> Path:
    if solver.library and not solver.library.startswith("-G"):
        return Path(solver.library)
    return Path(_ask_driver("--config-dirs", minizinc)["mznStdlibDir"], solver.library[2:] or "std")
