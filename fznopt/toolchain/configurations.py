"""The solver configurations (.msc files) that put fznopt in front of each installed solver."""

from __future__ import annotations

import json
import os
import shutil
import sys
import sysconfig
from collections.abc import Collection, Iterable
from typing import Any

from fznopt.errors import FznoptError
from fznopt.options import LEVELS, Options
from fznopt.solvers.known import TARGETS, solver_named
from fznopt.toolchain.backend import target_flags
from fznopt.toolchain.gecode_library import repaired_files
from fznopt.toolchain.registered import (
    OWN_ID_PREFIX,
    SAT_LIBRARY,
    Solver,
    installed_solvers,
    own_library,
    preference_files,
)
from fznopt.version import __version__

# Several versions of MiniZinc may share a solver folder, and 2.6 rejects a file with any newer key.
_INHERITED = (
    "mznlibVersion",
    "requiredFlags",
    "needsSolns2Out",
    "needsMznExecutable",
    "needsStdlibDir",
    "needsPathsFile",
)
_LEVEL_FLAG = [
    "--fznopt-level",
    "fznopt's optimisation level",
    f"int:{LEVELS[0]}:{LEVELS[-1]}",
    str(Options().level),
]
_WRAPPER_FLAGS = [
    _LEVEL_FLAG,
    ["--fznopt-strict", "Stop with an error if optimising fails", "bool", "false"],
    ["--no-race", "Optimise first, then run the solver once, for repeatable runs", "bool", "false"],
]
UNDER_MINIZINC, SOLVERS_FLAG = "--as-fznopt-auto", "--fznopt-solvers"
_COMPILER_VALUES = (
    "-d --data -D --cmdline-data --cmdline-json-data -I --search-dir -O --checker --solution-checker "
    "--output-mode --only-sections --not-sections --num-solutions --parallel --random-seed"
)
_COMPILER_SWITCHES = (
    "--free-search --output-objective --output-output-item --allow-multiple-assignments --two-pass "
    "--model-interface-only --model-types-only --model-check-only --instance-check-only --disable-warnings"
)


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


def wrapped(solver: Solver, wrapper_flags: Collection[str], minizinc: str = "minizinc") -> dict[str, str]:
    name = solver.twin_name
    executable, *arguments = solver.command or (solver.id,)
    extra_flags = solver.config.get("extraFlags", [])
    title = f"{solver.config.get('name', solver.short_name)}"
    library = repaired_files(solver, minizinc) or {}
    fields = {
        "name": f"{title} with fznopt",
        "description": f"{title} {solver.config.get('version', '')} on FlatZinc that fznopt has optimised",
        "executable": [
            *wrapper_command(executable, arguments),
            *(f"--backend-owns={flag}" for flag, *_ in extra_flags if flag in wrapper_flags),
            *(["--backend-json"] if solver.config.get("inputType") == "JSON" else []),
            f"--backend-defaults={solver.id}",
            *(f"--backend-preferences={path}" for path in preference_files(minizinc)),
            *target_flags(solver.target, own_library(solver, minizinc)),
        ],
        "mznlib": f"{name}-library" if library else solver.library,
        "extraFlags": extra_flags + _WRAPPER_FLAGS,
        "stdFlags": race_flags(solver.short_name, solver.flatzinc_flags),
        **{key: value for key, value in solver.config.items() if key in _INHERITED},
    }
    return {
        **{f"{name}-library/{file}": text for file, text in library.items()},
        **_config_file(name, fields),
    }


def embedded_sat() -> dict[str, str]:
    fields = {
        "name": "SAT with fznopt",
        "description": "fznopt's CNF encoding, solved by its embedded SAT solver",
        "executable": [own_command("fznopt"), "solve"],
        "mznlib": SAT_LIBRARY,
        "stdFlags": ["-a", "-n", "-i", "-s", "-t", "-f", "-r", "-v"],
        "extraFlags": [_LEVEL_FLAG],
    }
    return _config_file("fznopt-sat", fields)


def portfolio() -> dict[str, str]:
    # MiniZinc refuses any flag that a solver of this kind does not declare, even one of its own.
    passed_on = [
        [flag, "As for minizinc", kind, default]
        for flags, kind, default in ((_COMPILER_VALUES, "string", ""), (_COMPILER_SWITCHES, "bool", "false"))
        for flag in flags.split()
    ]
    fields = {
        "name": "Any solver with fznopt",
        "description": "All installed solvers in one race, each on its own compilation of the model",
        "executable": [own_command("fznopt"), "solve", UNDER_MINIZINC],
        "supportsMzn": True,
        "supportsFzn": False,
        "needsSolns2Out": False,
        "stdFlags": ["-a", "-n", "-i", "-s", "-t", "-f", "-r", "-p", "-v"],
        "extraFlags": [
            [SOLVERS_FLAG, "The solvers that may take part, such as chuffed,highs", "string", ""],
            _LEVEL_FLAG,
            *passed_on,
        ],
    }
    return _config_file("fznopt-auto", fields)


def configuration_files(wrapper_flags: Collection[str], minizinc: str = "minizinc") -> dict[str, str]:
    """The text of every file to install, by its path inside the solver folder."""
    files: dict[str, str] = {}
    seen = {"sat", "auto"}
    for solver in installed_solvers(minizinc):
        if solver.flatzinc_command and not solver.is_own and solver.short_name not in seen:
            seen.add(solver.short_name)
            files.update(wrapped(solver, wrapper_flags, minizinc))
    return {**files, **embedded_sat(), **portfolio()}
