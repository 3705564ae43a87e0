"""The solver configurations (.msc files) that put fznopt in front of each installed solver."""

from __future__ import annotations

import json
import os
import shutil
import sys
import sysconfig
from collections.abc import Iterable
from typing import Any

from fznopt.errors import FznoptError
from fznopt.options import LEVELS, Options
from fznopt.solvers.known import TARGETS, solver_named
from fznopt.toolchain import flags
from fznopt.toolchain.backend import target_flags
from fznopt.toolchain.flags import Flag
from fznopt.toolchain.gecode_library import repaired_files
from fznopt.toolchain.registered import (
    OWN_ID_PREFIX,
    PASSED_ON,
    SAT_LIBRARY,
    Solver,
    folders,
    installed_solvers,
    own_library,
    preference_files,
)
from fznopt.version import __version__

_INHERITED = (*PASSED_ON, "needsSolns2Out")


def _declared(*table: Flag) -> list[list[str]]:
    """As `extraFlags` lists them."""
    kinds = {flags.LEVEL: (f"int:{LEVELS[0]}:{LEVELS[-1]}", str(Options().level))}
    return [
        [name, flag.purpose, *kinds.get(flag, ("string", "") if flag.kind else ("bool", "false"))]
        for flag in table
        for name in flag.names
    ]


def own_command(name: str) -> str:
    """The absolute path of one of this installation's commands, since the IDE has another PATH."""
    folders = [sysconfig.get_path("scripts"), os.path.dirname(os.path.realpath(sys.argv[0]))]
    path = shutil.which(name, path=os.pathsep.join(folders)) or shutil.which(name)
    if path is None:
        raise FznoptError(f"{name}: command not found; install fznopt with pip")
    return os.path.abspath(path)


def wrapper_command(executable: str, arguments: Iterable[str]) -> list[str]:
    passed_on = (f"--backend-arg={argument}" for argument in arguments)
    return [own_command("fzn-fznopt"), f"--backend-solver={executable}", *passed_on]


def race_flags(solver: str, standard_flags: Iterable[str]) -> list[str]:
    """The standard flags that the wrapper takes for this solver. It has its own use for -p and -v."""
    manners = TARGETS[solver_named(solver)].manners
    own = ["-p"] * (not manners.has_threads) + ["-v"] * (not manners.takes_verbose)
    return list(dict.fromkeys([*standard_flags, *own]))


def _config_file(name: str, fields: dict[str, Any]) -> dict[str, str]:
    # No inherited tags, or `--solver cp` might start to pick this one.
    config = {"id": OWN_ID_PREFIX + name, "version": __version__, "tags": ["fznopt"], **fields}
    return {f"{name}.msc": json.dumps(config, indent=2, ensure_ascii=False) + "\n"}


def wrapped(solver: Solver, minizinc: str = "minizinc") -> dict[str, str]:
    name = solver.twin_name
    executable, *arguments = solver.command or (solver.id,)
    extra_flags = solver.config.get("extraFlags", [])
    title = f"{solver.config.get('name', solver.short_name)}"
    library = repaired_files(solver, minizinc) or {}
    own = {name for flag in flags.WRAPPER for name in flag.names}
    stdlib = os.path.abspath(folders(minizinc)["mznStdlibDir"])
    is_bundled = os.path.dirname(solver.library) == stdlib and not solver.config.get("needsStdlibDir")
    mznlib = f"-G{os.path.basename(solver.library)}" if is_bundled else solver.library
    fields = {
        "name": f"{title} with fznopt",
        "description": f"{title} {solver.config.get('version', '')} on FlatZinc that fznopt has optimised",
        "executable": [
            *wrapper_command(executable, arguments),
            *(f"--backend-owns={flag}" for flag, *_ in extra_flags if flag in own),
            *(["--backend-json"] if solver.config.get("inputType") == "JSON" else []),
            f"--backend-defaults={solver.id}",
            *(f"--backend-preferences={path}" for path in preference_files(minizinc)),
            *[f"--backend-stdlib={stdlib}"] * is_bundled,
            *target_flags(solver.target, own_library(solver, minizinc)),
        ],
        "mznlib": f"{name}-library" if library else mznlib,
        "stdFlags": race_flags(solver.short_name, solver.flatzinc_flags),
        **{key: value for key, value in solver.config.items() if key in _INHERITED},
        "requiredFlags": solver.missing_flags(),
        **({"needsStdlibDir": True} if is_bundled else {}),
        "extraFlags": extra_flags
        + _declared(flags.LEVEL, flags.STRICT._replace(spellings=flags.STRICT.name), flags.NO_RACE)
        + _declared(*(flag for flag in flags.STOPS if all(flag.name != name for name, *_ in extra_flags))),
    }
    return {
        **{f"{name}-library/{file}": text for file, text in library.items()},
        **_config_file(name, fields),
    }


def embedded_sat() -> dict[str, str]:
    fields = {
        "name": "SAT with fznopt",
        "description": "fznopt's CNF encoding, solved by its embedded SAT solver",
        "executable": [own_command("fznopt"), "solve", "--solver", "sat"],
        "mznlib": SAT_LIBRARY,
        "stdFlags": [flag.name for flag in flags.STANDARD if flag.name != "-p"],
        "extraFlags": _declared(flags.LEVEL, *flags.STOPS),
    }
    return _config_file("fznopt-sat", fields)


def portfolio() -> dict[str, str]:
    # MiniZinc refuses any flag that a solver of this kind does not declare, even one of its own.
    long_names = [
        flag._replace(spellings=flag.names[1]) for flag in flags.STANDARD if flag.name in "-f -n -p -r"
    ]
    fields = {
        "name": "Any solver with fznopt",
        "description": "All installed solvers in one race, each on its own compilation of the model",
        "executable": [own_command("fznopt"), "solve", flags.UNDER_MINIZINC],
        "supportsMzn": True,
        "supportsFzn": False,
        "needsSolns2Out": False,
        "stdFlags": [flag.name for flag in flags.STANDARD],
        "extraFlags": _declared(
            *(flags.SOLVERS, flags.LEVEL, *flags.STOPS, *flags.START),
            *(flags.FILES, flags.STANDARD_INPUT, *flags.COMPILER, *long_names),
        ),
    }
    return _config_file("fznopt-auto", fields)


def configuration_files(minizinc: str = "minizinc") -> dict[str, str]:
    """The text of every file to install, by its path inside the solver folder."""
    files: dict[str, str] = {}
    seen = {"sat", "auto"}
    for solver in installed_solvers(minizinc):
        if solver.own_command and not (
            solver.is_own or solver.short_name in seen or (solver.is_mip and solver.missing_flags())
        ):
            seen.add(solver.short_name)
            files.update(wrapped(solver, minizinc))
    return {**files, **embedded_sat(), **portfolio()}
