"""Finding out how to compile for a solver and how to start it."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fznopt.engine.lineup import for_model, is_auto
from fznopt.errors import FznoptError
from fznopt.solvers.known import solver_named
from fznopt.toolchain.backend import target_flags
from fznopt.toolchain.configurations import own_command, race_flags, wrapper_command
from fznopt.toolchain.gecode_library import repaired_files
from fznopt.toolchain.registered import Solver, find_solver, installed_solvers, own_library

Command = tuple[str, ...]
ANY_SOLVER = ""
DRIVER = "minizinc"
USUAL_FLAGS = ("-a", "-f", "-s", "-t")


class Tools(NamedTuple):
    """All that a job needs to know about one solver."""

    name: str
    command: Command
    flags: tuple[str, ...]  # the standard flags that it takes
    target_flags: Command  # tell fznopt of this solver
    minizinc_id: str | None = None  # None if the installed MiniZinc does not know it
    library: dict[str, str] | None = None  # the files of a repaired library, if it needs one
    compiler: Command = ()  # for what the installed MiniZinc cannot compile
    is_race: bool = False
    reads_models: bool = False
    installed: tuple[Solver, ...] = ()  # those that it runs or compiles for, as MiniZinc lists them

    def racing(self, flags: Command) -> Tools:
        """The same solver behind fzn-fznopt, as `install-solvers` would put it."""
        is_built_in = self.command[0] == DRIVER and self.minizinc_id
        executable, *arguments = (str(self.minizinc_id),) if is_built_in else self.command
        command = (*wrapper_command(executable, arguments), *self.target_flags, *flags)
        return self._replace(command=command, flags=tuple(race_flags(self.name, self.flags)), is_race=True)


def parse_commands(entries: Iterable[str]) -> dict[str, Command]:
    """Entries of the form [SOLVER=]COMMAND, by solver."""
    commands = {}
    for entry in entries:
        solver, text = ANY_SOLVER, entry
        if match := re.fullmatch(r"(\w[\w.-]*)=(.*)", entry):
            solver, text = match.groups()
        try:
            words = [text] if os.path.isfile(text) else shlex.split(text)
        except ValueError as error:
            raise FznoptError(f"{entry}: {error}") from None
        program = shutil.which(words[0]) if words else None
        if program is None:
            raise FznoptError(f"{entry}: no such executable")
        commands[solver] = (os.path.abspath(program), *words[1:])
    return commands


def _command_of(name: str, solver: Solver | None) -> Command:
    if solver and solver.is_flatzinc_executable and solver.config.get("inputType", "FZN") == "FZN":
        return solver.command
    if solver:
        return (DRIVER, "--solver", solver.id)
    if program := shutil.which(f"fzn-{name}"):
        return (os.path.abspath(program),)
    raise FznoptError(
        f"solver {name!r}: MiniZinc does not list it, and fzn-{name} is not on PATH;"
        f" name its FlatZinc executable with --executable {name}=COMMAND"
    )


def find_tools(
    name: str, has_models: bool, executables: Mapping[str, Command], compilers: Mapping[str, Command]
) -> Tools:
    if is_auto(name):
        members = tuple(
            member.installed for member in for_model(name, installed_solvers()) if member.installed
        )
        command: Command = (
            own_command("fznopt"),
            "solve",
            f"--solver={name}",
            "--output-mode",
            "dzn",
            "--output-objective",
        )
        return Tools(
            name, command, ("-i", "-p", "-r", "-t"), (), is_race=True, reads_models=True, installed=members
        )
    solver = find_solver(name) if shutil.which("minizinc") else None
    command = executables.get(name) or _command_of(name, solver)
    compiler = compilers.get(name) or compilers.get(ANY_SOLVER, ())
    if solver is None:
        if has_models and not compiler:
            raise FznoptError(
                f"solver {name!r}: no installed MiniZinc can compile for it; name another with --compiler"
            )
        return Tools(
            name, command, USUAL_FLAGS, tuple(target_flags(solver_named(name), None)), compiler=compiler
        )
    flags = solver.standard_flags
    if name in executables:
        flags = tuple(flag for flag in USUAL_FLAGS if flag in solver.flatzinc_flags)
    library = repaired_files(solver) if has_models else None
    # Another executable may be another version, which the installed library does not describe.
    target = target_flags(solver.target, None if name in executables else own_library(solver))
    wrapped = find_solver(solver.short_name.removeprefix("fznopt-")) if solver.is_own else None
    installed = (solver, wrapped) if wrapped else (solver,)
    return Tools(name, command, flags, tuple(target), solver.id, library, compiler, installed=installed)
