"""Works out which real solver to run, and what to tell the optimiser about it.

The driver is asked only when PATH does not settle it, and imports wait likewise: every run pays for both.
"""

from __future__ import annotations

import os
from shutil import which
from typing import TYPE_CHECKING, NamedTuple

from fznopt.errors import FznoptError
from fznopt.solvers import mip
from fznopt.solvers.known import OTHER, USUAL, solver_named, target_option

if TYPE_CHECKING:
    from fznopt.optimiser.targets.identify import Signs
    from fznopt.toolchain.question import Driver
    from fznopt.toolchain.registered import Solver


class NoSolver(FznoptError):
    """The text lacks the flag that names a solver, which differs from command to command."""


class Backend(NamedTuple):
    command: tuple[str, ...]
    target: str
    library: str | None = None
    doubt: str = ""  # why the choice is a guess
    installed: Solver | None = None  # if MiniZinc lists it

    @property
    def name(self) -> str:
        return self.installed.short_name if self.installed else ""


def target_flags(target: str, library: str | None) -> list[str]:
    values = {"--target": target_option(target, library), "--solver-library": library}
    return [f"{flag}={value}" for flag, value in values.items() if value]


def backend_of(solver: Solver, minizinc: Driver = "minizinc") -> Backend:
    from fznopt.toolchain.registered import own_library

    return Backend(solver.own_command, solver.target, own_library(solver, minizinc), "", solver)


def _installed() -> list[Solver]:
    from fznopt.toolchain.caller import put_driver_on_path
    from fznopt.toolchain.registered import installed_solvers

    put_driver_on_path()
    solvers = installed_solvers() if which("minizinc") else []
    usable = [solver for solver in solvers if solver.own_command and not solver.is_own]
    return sorted(usable, key=lambda solver: mip.rank(solver.short_name))


def named_backend(name: str) -> Backend:
    """The solver with this executable, short name or identifier."""
    is_path = os.sep in name
    executable = which(name if is_path or name.startswith("fzn-") else f"fzn-{name}")
    if not is_path and (not executable or solver_named(executable) == OTHER):
        for solver in _installed():
            if name in (solver.id, solver.short_name, *map(os.path.basename, solver.command[:1])):
                return backend_of(solver)
        executable = executable or which(name)
    if not executable:
        raise NoSolver(f"no FlatZinc solver {name!r} found")
    if os.path.basename(executable) == "fzn-fznopt":
        raise NoSolver("the solver must be a real one, not fzn-fznopt itself")
    return Backend((executable,), solver_named(executable))


def with_configuration(backend: Backend) -> Backend:
    """An executable that was named by its path may be an installed solver's, whose flags are then known."""
    if backend.installed:
        return backend
    program = [os.path.realpath(each) for each in backend.command]
    owners = (each for each in _installed() if [*map(os.path.realpath, each.command)] == program)
    return backend._replace(installed=next(owners, None))


def drivers_backend() -> Backend | None:
    """The solver that the user chose in `minizinc --solver NAME --fzn-cmd fzn-fznopt`."""
    from fznopt.toolchain.caller import calling_driver
    from fznopt.toolchain.registered import chosen_solver

    caller = calling_driver()
    choice = caller and caller.replaced_solver()
    if not caller or not choice:
        return None
    solver = chosen_solver(choice, caller.command)
    if not solver or solver.is_own or not solver.command:
        raise NoSolver(f"--solver {choice} is not a FlatZinc executable that fznopt can stand in for")
    # The driver has already put the executable's own arguments before ours.
    return backend_of(solver, caller.command)._replace(command=solver.command[:1])


def _owner_of_library(folder: str, solver: str) -> Backend | None:
    """The installed solver with this very library, else that solver with a library of the same name."""
    namesake = None
    for backend in [backend_of(each) for each in _installed() if not each.missing_flags()]:
        if not backend.library:
            continue
        if os.path.realpath(backend.library) == os.path.realpath(folder):
            return backend
        same_name = os.path.basename(backend.library) == os.path.basename(folder.rstrip("/"))
        if namesake is None and same_name and backend.target == solver:
            namesake = backend
    return namesake


def _declaring_most(predicates: frozenset[str]) -> Backend | None:
    """The installed solver whose library declares most of these predicates. Gecode wins a tie."""
    from fznopt.optimiser.targets.library import read_library

    best, best_score = None, (0, True)
    for backend in [backend_of(each) for each in _installed() if not each.missing_flags()]:
        library = read_library(backend.library) if backend.library else None
        score = (
            len(predicates & library.declared) if library else 0,
            backend.target == USUAL,
        )
        if score > best_score:
            best, best_score = backend, score
    return best


def inferred_backend(*files: Signs) -> Backend:
    """The solver that these files were compiled for, by the first that tells. Else a guess."""
    from fznopt.optimiser.targets.identify import identify

    identities = [identify(signs) for signs in files]
    identity = min(identities, key=lambda each: (each.is_guess, each.is_guess and each.solver == OTHER))
    if identity.folder and (backend := _owner_of_library(identity.folder, identity.solver)):
        return backend
    if identity.solver != OTHER:
        return named_backend(identity.solver)._replace(doubt=identity.reason * identity.is_guess)
    if not identity.is_guess:
        raise NoSolver(f"no installed solver has {identity.reason}, which the file was compiled with")
    together = frozenset(name for signs in files for name in signs.predicates)
    return (_declaring_most(together) or named_backend(USUAL))._replace(doubt=identity.reason)


def backend_for_file(path: str) -> Backend:
    from fznopt.flatzinc.source import read_text
    from fznopt.optimiser.targets.identify import Signs

    return inferred_backend(Signs.in_text(read_text(path)))
