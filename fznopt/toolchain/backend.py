"""Works out which real solver stands behind the wrapper, and which target suits it.

The driver is asked only when PATH and the file do not settle it, to keep the wrapper's start-up short.
"""

from __future__ import annotations

import os
import re
import shutil
from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.files import open_input

_KNOWN_SOLVERS = ("gecode", "chuffed")
_DEFAULT_SOLVER = "gecode"
# Predicate declarations come first in FlatZinc, after the comment in which newer drivers name the library.
_HEAD_BYTES = 1 << 16
_LIBRARY_COMMENT = re.compile(r"^% Solver library: (.*)", re.MULTILINE)
_DECLARATION = re.compile(r"^\s*predicate\s+(\w+)\s*\([^)]*\)\s*;", re.MULTILINE)


class Backend(NamedTuple):
    command: tuple[str, ...]
    target: str


def target_of(solver: str) -> str:
    """The optimiser's target for a solver's short name, executable or library folder."""
    words = re.split(r"[^a-z]+", os.path.basename(solver.rstrip("/")).lower())
    return next((name for name in _KNOWN_SOLVERS if name in words), "std")


def named_backend(name: str) -> Backend:
    """The solver with this executable, short name or identifier."""
    executable = shutil.which(name if os.sep in name else f"fzn-{name}")
    if not executable and os.sep not in name:
        executable = shutil.which(name) if name.startswith("fzn-") else None
        if not executable and shutil.which("minizinc"):
            from fznopt.toolchain.solvers import find_solver

            solver = find_solver(name)
            if solver and solver.is_flatzinc_executable and not solver.is_own:
                return Backend(solver.command, solver.target)
        executable = executable or shutil.which(name)
    if not executable:
        raise FznoptError(f"fzn-fznopt: no FlatZinc solver {name!r} found; name one with --backend-solver")
    if os.path.basename(executable) == "fzn-fznopt":
        raise FznoptError("fzn-fznopt: the backend must be a real solver, not fzn-fznopt itself")
    return Backend((executable,), target_of(executable))


def _declaring_most(predicates: set[str]) -> Backend | None:
    """The installed solver whose library declares most of these predicates. Gecode wins a tie."""
    from fznopt.toolchain.solvers import installed_solvers, library_folder

    best, best_score = None, (0, True)
    for solver in installed_solvers():
        if solver.is_flatzinc_executable and solver.library and not solver.is_own:
            texts = (path.read_text(errors="replace") for path in library_folder(solver).glob("*.mzn"))
            declared = {name for text in texts for name in _DECLARATION.findall(text)}
            score = (len(predicates & declared), solver.target == _DEFAULT_SOLVER)
            if score > best_score:
                best, best_score = Backend(solver.command, solver.target), score
    return best


def inferred_backend(path: str) -> Backend:
    """The solver that a FlatZinc file was compiled for, or Gecode if nothing in it tells."""
    with open_input(path) as stream:
        head = stream.read(_HEAD_BYTES).decode(errors="replace")
    predicates = set(_DECLARATION.findall(head))
    signs = {name.partition("_")[0] for name in predicates}
    signs.update(target_of(library.strip()) for library in _LIBRARY_COMMENT.findall(head))
    for name in _KNOWN_SOLVERS:
        if name in signs:
            return named_backend(name)
    declaring = _declaring_most(predicates) if predicates and shutil.which("minizinc") else None
    return declaring or named_backend(_DEFAULT_SOLVER)
