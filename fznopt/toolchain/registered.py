"""Asks the MiniZinc driver which solvers are installed."""

from __future__ import annotations

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.optimiser.targets.library import read_library
from fznopt.solvers.known import solver_named
from fznopt.system.spawn import python_command

Driver = str | tuple[str, ...]  # the MiniZinc program, or a command that starts it
OWN_ID_PREFIX = "org.fznopt."
_MIP_ID_PREFIX = "org.minizinc.mip."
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
        return solver_named(self.short_name)

    @property
    def twin_name(self) -> str:
        """The short name of the configuration that puts fznopt in front of it."""
        return "fznopt-" + re.sub(r"[^\w-]", "-", self.short_name)

    @property
    def twin_id(self) -> str:
        return OWN_ID_PREFIX + self.twin_name

    @property
    def default_flags(self) -> list[str]:
        """Its `solverDefaults` from the preference files."""
        return list(self.config.get("extraInfo", {}).get("defaultFlags", ()))

    @property
    def is_own(self) -> bool:
        """Whether `fznopt install-solvers` registered it."""
        return self.id.startswith(OWN_ID_PREFIX)

    @property
    def standard_flags(self) -> tuple[str, ...]:
        return tuple(self.config.get("stdFlags", ()))

    @property
    def is_mip(self) -> bool:
        """Whether it is a MIP solver inside the driver. One whose library is missing asks for a flag."""
        return (
            self.id.startswith(_MIP_ID_PREFIX) and not self.command and not self.config.get("requiredFlags")
        )

    @property
    def flatzinc_command(self) -> tuple[str, ...]:
        """Solves a FlatZinc file. Empty if there is no such command."""
        if self.is_mip:
            words = self.id, str(self.config.get("version")), ",".join(self.standard_flags)
            return (*python_command("fznopt.mip.runner"), *words)
        return self.command if self.is_flatzinc_executable else ()

    @property
    def flatzinc_flags(self) -> tuple[str, ...]:
        """The standard flags of that command."""
        return self.standard_flags + ("-t",) * self.is_mip

    @property
    def is_flatzinc_executable(self) -> bool:
        """Whether it is a program that reads a FlatZinc file and prints solutions."""
        config = self.config
        reads_flatzinc = config.get("inputType", "FZN") in ("FZN", "JSON") and config.get("supportsFzn", True)
        other_input = config.get("supportsMzn") or config.get("supportsNL")
        return bool(
            self.command and reads_flatzinc and not other_input and not config.get("isGUIApplication")
        )


def run_driver(*arguments: str, minizinc: Driver = "minizinc") -> subprocess.CompletedProcess[str]:
    command = [minizinc] if isinstance(minizinc, str) else minizinc
    try:
        return subprocess.run([*command, *arguments], capture_output=True, encoding="utf-8", errors="replace")
    except FileNotFoundError:
        raise FznoptError(
            f"{command[0]}: not found; install MiniZinc from https://www.minizinc.org and put it on PATH"
        ) from None


def _ask_driver(flag: str, minizinc: Driver) -> Any:
    done = run_driver(flag, minizinc=minizinc)
    try:
        return json.loads(done.stdout)
    except ValueError:
        raise FznoptError(f"{done.args[-2]} {flag}: no JSON in its answer: {done.stderr.strip()}") from None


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


def _preference(solver: Solver) -> tuple[str, bool, list[int]]:
    version = str(solver.config.get("version", "")).split(".")
    newest_first = [-int(part) for part in version if part.isdecimal()]
    return solver.short_name, not solver.command, newest_first


def installed_solvers(minizinc: Driver = "minizinc") -> list[Solver]:
    """Every solver that the driver lists, by short name. Among namesakes, the newest one leads."""
    return sorted(map(_solver, _ask_driver("--solvers-json", minizinc)), key=_preference)


def find_solver(name: str, minizinc: Driver = "minizinc") -> Solver | None:
    """The solver with this identifier or short name."""
    matches = (solver for solver in installed_solvers(minizinc) if name in (solver.id, solver.short_name))
    return next(matches, None)


def chosen_solver(choice: str, minizinc: Driver = "minizinc") -> Solver | None:
    """The solver that `--solver` picks, which also takes tags, versions and files."""
    try:
        return _solver(json.loads(run_driver("--solver-json", choice, minizinc=minizinc).stdout))
    except ValueError:
        return find_solver(choice, minizinc)


def preference_files(minizinc: Driver = "minizinc") -> list[str]:
    folders = _ask_driver("--config-dirs", minizinc)
    return [
        os.path.abspath(folders[key]) for key in ("globalConfigFile", "userConfigFile") if folders.get(key)
    ]


def user_solver_folder(minizinc: Driver = "minizinc") -> Path:
    return Path(_ask_driver("--config-dirs", minizinc)["userSolverConfigDir"])


def library_folder(solver: Solver, minizinc: Driver = "minizinc") -> Path:
    if solver.library and not solver.library.startswith("-G"):
        return Path(solver.library)
    return Path(_ask_driver("--config-dirs", minizinc)["mznStdlibDir"], solver.library[2:] or "std")


def own_library(solver: Solver, minizinc: Driver = "minizinc") -> str | None:
    """The library's folder, if there is one that says what this solver reads."""
    folder = os.path.abspath(library_folder(solver, minizinc)) if solver.library else None
    return folder if folder and read_library(folder) else None
