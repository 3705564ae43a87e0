"""Asks the MiniZinc driver which solvers are installed."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.options import Options
from fznopt.solvers import mip
from fznopt.solvers.known import solver_named, target_option
from fznopt.system.spawn import python_command
from fznopt.toolchain.question import Driver, Question, command_of, not_found

if TYPE_CHECKING:
    import subprocess

OWN_ID_PREFIX = "org.fznopt."
SAT_LIBRARY = os.path.join(os.path.dirname(os.path.dirname(os.path.realpath(__file__))), "sat", "mznlib")
# What a stand-in for a solver keeps of its configuration. MiniZinc 2.6 rejects a file with any newer key.
PASSED_ON = ("extraFlags", "mznlibVersion", "needsMznExecutable", "needsStdlibDir", "needsPathsFile")
_OLD_CP_SAT = "com.google.ortools.sat"  # up to OR-Tools 9.8; `sat` is our name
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
        return "cp-sat" if self.id == _OLD_CP_SAT else self.id.rpartition(".")[2]

    @property
    def version(self) -> str:
        return str(self.config.get("version", ""))

    @property
    def target(self) -> str:
        """The optimiser's target for this solver."""
        return solver_named(self.short_name)

    @property
    def twin_name(self) -> str:
        """The short name of the configuration that puts fznopt in front of it."""
        return "fznopt-" + "".join(each if each.isalnum() or each == "_" else "-" for each in self.short_name)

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
        """Whether it is a MIP solver inside the driver."""
        return self.id.startswith(_MIP_ID_PREFIX) and not self.command

    def missing_flags(self, given: Sequence[str] = ()) -> list[str]:
        """Those that it requires, as for a library that was not found, and that nobody supplies."""
        return [
            each for each in self.config.get("requiredFlags", ()) if each not in (*given, *self.default_flags)
        ]

    @property
    def own_command(self) -> tuple[str, ...]:
        """Solves a FlatZinc file, with nothing of ours before it. Empty if there is no such command."""
        if self.is_mip:
            return "minizinc", "--solver", self.id, *mip.FLAGS
        return self.command if self.is_flatzinc_executable else ()

    @property
    def own_flags(self) -> tuple[str, ...]:
        """The standard flags of that command."""
        return (*{*self.standard_flags} - {"-s", "-v"}, "-t") if self.is_mip else self.standard_flags

    @property
    def flatzinc_command(self) -> tuple[str, ...]:
        """The same, but with a MIP solver's answers checked, and with text converted for a reader of JSON."""
        if self.own_command and self.config.get("inputType") == "JSON":
            return *python_command("fznopt.toolchain.json_solver"), *self.own_command
        wrapper = (*python_command("fznopt.cli.start", "wrapper"), f"--backend-solver={self.id}")
        return wrapper if self.is_mip else self.own_command

    @property
    def flatzinc_flags(self) -> tuple[str, ...]:
        return self.standard_flags + ("-t",) * self.is_mip

    def targeted(self, options: Options, minizinc: Driver = "minizinc") -> Options:
        """With this solver as the target, unless they name another."""
        library = options.library or own_library(self, minizinc)
        return options._replace(target=options.target or target_option(self.target, library), library=library)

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
    import subprocess

    try:
        return subprocess.run(
            [*command_of(minizinc), *arguments], capture_output=True, encoding="utf-8", errors="replace"
        )
    except FileNotFoundError:
        raise not_found(minizinc) from None


def _json(question: Question) -> Any:
    try:
        return json.loads(question.answer())
    except ValueError:
        raise FznoptError(f"minizinc {question.flag}: no JSON in its answer") from None


def folders(minizinc: Driver = "minizinc") -> dict[str, str]:
    return dict(_json(Question("--config-dirs", minizinc)))


def _executable_arguments(config_file: str) -> list[str]:
    """The rest of an `executable` that is a list. The driver reports only the first word."""
    with open(config_file or os.devnull, encoding="utf-8", errors="replace") as stream:
        # The driver allows trailing commas, so the file as a whole need not be JSON.
        words = re.search(rf'"executable"\s*:\s*\[((?:{_JSON_STRING}|[\s,])*)\]', stream.read())
    return [json.loads(word) for word in re.findall(_JSON_STRING, words[1])[1:]] if words else []


def _solver(config: dict[str, Any]) -> Solver:
    resolved = config.get("extraInfo", {})
    command: tuple[str, ...] = ()
    if executable := resolved.get("executable"):
        command = (os.path.abspath(executable), *_executable_arguments(resolved.get("configFile", "")))
    return Solver(config["id"], command, resolved.get("mznlib") or config.get("mznlib", ""), config)


def _preference(solver: Solver) -> tuple[str, bool, list[int]]:
    version = solver.version.split(".")
    newest_first = [-int(part) for part in version if part.isdecimal()]
    return solver.short_name, not solver.command, newest_first


def solvers_in(listing: Question) -> list[Solver]:
    """By short name. Among namesakes, the newest one leads."""
    return sorted(map(_solver, _json(listing)), key=_preference)


def installed_solvers(minizinc: Driver = "minizinc") -> list[Solver]:
    return solvers_in(Question("--solvers-json", minizinc))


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
    found = folders(minizinc)
    return [os.path.abspath(found[key]) for key in ("globalConfigFile", "userConfigFile") if found.get(key)]


def library_folder(solver: Solver, minizinc: Driver = "minizinc") -> str:
    if solver.library and not solver.library.startswith("-G"):
        return solver.library
    return os.path.join(folders(minizinc)["mznStdlibDir"], solver.library[2:] or "std")


def own_library(solver: Solver, minizinc: Driver = "minizinc") -> str | None:
    """The library's folder, if there is one that says what this solver reads."""
    from fznopt.optimiser.targets.library import read_library

    folder = os.path.abspath(library_folder(solver, minizinc)) if solver.library else None
    return folder if folder and read_library(folder) else None
