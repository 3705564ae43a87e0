"""Compiles a user's model with the MiniZinc driver, whose own messages come through as they are."""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.options import Options
from fznopt.solvers.known import USUAL
from fznopt.toolchain.configurations import embedded_sat
from fznopt.toolchain.gecode_library import working_library
from fznopt.toolchain.model_files import readable_file
from fznopt.toolchain.registered import Solver, chosen_solver, installed_solvers, run_driver

SAT, _AUTO = "fznopt-sat", "fznopt-auto"


class Sources(NamedTuple):
    files: tuple[str, ...]  # models and data
    flags: tuple[str, ...] = ()  # -D and -I, with their values
    solver: str | None = None


class Compiled(NamedTuple):
    flatzinc: Path
    ozn: Path


def solver_called(name: str | None) -> Solver:
    """The one that `--solver` picks. Without a name, MiniZinc's default."""
    solver = chosen_solver(name) if name else None
    if solver is None:
        installed = installed_solvers()
        if not name:
            others = [each for each in installed if each.short_name != _AUTO]
            marked = [each for each in others if each.config.get("extraInfo", {}).get("isDefault")]
            solver = next(iter(marked + [s for s in installed if s.short_name == USUAL]), None)
    if solver is None:
        names = ", ".join(dict.fromkeys(each.short_name for each in installed))
        fault = f"MiniZinc has no solver {name!r}" if name else "MiniZinc has no default solver"
        raise FznoptError(f"fznopt: {fault}; choose with --solver from {names}")
    if solver.short_name == _AUTO:  # it has no FlatZinc of its own
        return solver_called(None)
    if solver.is_own and solver.short_name != SAT:
        return solver_called(solver.short_name.removeprefix("fznopt-"))
    return solver


class Workshop:
    """One model and its solver, with a folder for what is made from them. `solver` is None for SAT."""

    def __init__(self, sources: Sources, folder: Path) -> None:
        self.folder = folder
        files = [readable_file(path, folder) for path in sources.files]
        self.solver = None if sources.solver in (SAT, "sat") else solver_called(sources.solver)
        # MiniZinc applies these only to a solver that is named by its identifier, as a MIP solver is.
        defaults = self.solver.default_flags if self.solver and not self.solver.is_mip else ()
        self.arguments = [*defaults, *sources.flags, *files]
        self._files = sources.files
        self._compiled = 0

    def register(self, files: dict[str, str]) -> str:
        """Write a solver's configuration and library here. Returns what `--solver` takes for it."""
        for name, text in files.items():
            if name.endswith(".msc"):
                # Under a known identifier, MiniZinc would take the installed configuration.
                config = json.loads(text)
                choice, text = name, json.dumps({**config, "id": config["id"] + "-once"})
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(text, encoding="utf-8")
        return str(self.folder / choice)

    def choice(self) -> str:
        """What `--solver` takes for the plain solver."""
        solver = self.solver
        if solver is None:
            return self.register(embedded_sat())
        library = working_library(solver, self.folder / "library")
        if library == solver.library:
            config_file: str = solver.config.get("extraInfo", {}).get("configFile", "")
            return config_file or solver.id
        fields: dict[str, Any] = {"id": solver.id, "name": solver.short_name, "version": "1"}
        fields |= {
            "executable": solver.command or sys.executable,
            "mznlib": library,
            "stdFlags": solver.standard_flags,
            "extraFlags": solver.config.get("extraFlags", []),
        }
        return self.register({"repaired.msc": json.dumps(fields)})

    def compile(self, *extra: str, quiet: bool = False) -> Compiled:
        self._compiled += 1
        flatzinc, ozn = (self.folder / f"model{self._compiled}{suffix}" for suffix in (".fzn", ".ozn"))
        outputs = ("--fzn", str(flatzinc), "--ozn", str(ozn))
        done = run_driver("--solver", self.choice(), "-c", *outputs, *self.arguments, *extra)
        said = done.stdout + done.stderr
        if done.returncode or not flatzinc.exists():
            raise FznoptError(
                said.rstrip() or f"{self._files[0]}: MiniZinc ended with code {done.returncode}"
            )
        if not quiet:
            sys.stderr.write(said)
        return Compiled(flatzinc, ozn)

    def options(self, given: Options) -> Options:
        """With this solver as the target, unless they name another."""
        return self.solver.targeted(given) if self.solver else given


@contextmanager
def workshop(sources: Sources) -> Iterator[Workshop]:
    with tempfile.TemporaryDirectory(prefix="fznopt-", ignore_cleanup_errors=True) as folder:
        yield Workshop(sources, Path(folder))
