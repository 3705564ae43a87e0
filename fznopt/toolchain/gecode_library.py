"""Repairs a Gecode library that is older than its MiniZinc, as Debian 12's is.

Such a library overrides the standard library's public files, where a current one overrides their `fzn_`
hooks. That hides overloads that the standard library needs, so `include "globals.mzn"` fails. The repair
moves those few definitions onto their hooks, and leaves the rest alone.
"""

from __future__ import annotations

import json
import re
import sys
import tempfile
from pathlib import Path

from fznopt.toolchain.registered import Solver, library_folder, run_driver

# Globals whose standard file has overloads that the old one lacks.
_HIDING_OVERLOADS = ("inverse", "nvalue", "regular", "global_cardinality", "global_cardinality_closed")
# Globals that keep their file, and that the restored overloads reach through a hook.
_REACHED_BY_HOOK = ("global_cardinality_low_up", "global_cardinality_low_up_closed")


def compiles_globals(library: str, minizinc: str = "minizinc") -> bool:
    """Whether `include "globals.mzn"` works with this `mznlib`."""
    with tempfile.TemporaryDirectory() as folder:
        model, config = Path(folder, "probe.mzn"), Path(folder, "probe.msc")
        model.write_text('include "globals.mzn";\nsolve satisfy;\n')
        # The driver wants an executable, though compiling never starts it.
        fields = {"id": "probe", "name": "probe", "version": "1", "executable": sys.executable}
        config.write_text(json.dumps({**fields, "mznlib": library}))
        return not run_driver("--solver", str(config), "-c", str(model), minizinc=minizinc).returncode


def _declaration(name: str, text: str) -> re.Match[str] | None:
    """The predicate's head. Group 1 has its parameters; group 2 is ";" if Gecode itself implements it."""
    return re.search(rf"^predicate\s+{name}\s*\(([^)]*)\)\s*([;=])", text, re.MULTILINE)


def _hook(name: str, parameters: str, callee: str) -> str:
    arguments = ", ".join(re.findall(r":\s*(\w+)", parameters))
    return f"predicate fzn_{name}({parameters}) = {callee}({arguments});\n"


def _moved_to_hook(name: str, head: re.Match[str]) -> str:
    parameters = head[1]
    if head[2] == "=":
        replacement = f"predicate fzn_{name}({parameters}) ="
    else:
        # The standard library now defines the plain name. Gecode knows each of its names with a prefix too.
        replacement = f"predicate gecode_{name}({parameters});\n{_hook(name, parameters, f'gecode_{name}')}"
    return head.string[: head.start()] + replacement + head.string[head.end() :]


def _repaired(original: dict[str, str]) -> dict[str, str]:
    files = dict(original)
    for name in _HIDING_OVERLOADS + _REACHED_BY_HOOK:
        head = _declaration(name, files.get(f"{name}.mzn", ""))
        if head is None or f"fzn_{name}.mzn" in files:
            continue
        if name in _REACHED_BY_HOOK:
            files[f"fzn_{name}.mzn"] = f'include "{name}.mzn";\n{_hook(name, head[1], name)}'
        else:
            files[f"fzn_{name}.mzn"] = _moved_to_hook(name, head)
            del files[f"{name}.mzn"]
    return files


def _write(files: dict[str, str], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def repaired_files(solver: Solver, minizinc: str = "minizinc") -> dict[str, str] | None:
    """The text of each file of a repaired library, or None if no repair is needed or none helps."""
    if solver.target != "gecode":
        return None
    library = Path(library_folder(solver, minizinc))
    # A probe takes a fifth of a second, which a current library is spared.
    is_old = any((library / f"{name}.mzn").exists() for name in _HIDING_OVERLOADS)
    if not is_old or compiles_globals(solver.library, minizinc):
        return None
    paths = sorted(library.glob("*.mzn"))
    files = _repaired({path.name: path.read_text(encoding="utf-8", errors="replace") for path in paths})
    with tempfile.TemporaryDirectory() as folder:
        _write(files, Path(folder))
        return files if compiles_globals(folder, minizinc) else None


def working_library(solver: Solver, folder: Path, minizinc: str = "minizinc") -> str:
    """The `mznlib` to compile with: the solver's own, or a repaired copy that is written to `folder`."""
    files = repaired_files(solver, minizinc)
    if files is None:
        return solver.library
    _write(files, folder)
    return str(folder.resolve())
