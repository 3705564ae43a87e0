"""Digests of what a run rests on. Those of instances and of fznopt hold no path or date."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import fznopt
from fznopt.compare.configurations import Configuration
from fznopt.compare.instances import Instance
from fznopt.compare.process import run_command
from fznopt.compare.results import Digest
from fznopt.compare.tools import DRIVER, Command, Tools
from fznopt.errors import FznoptError
from fznopt.mzn.includes import own_files
from fznopt.toolchain.registered import Solver, library_folder

_CHUNK = 1 << 20
_SECONDS_FOR_VERSION = 30.0
_LIBRARY_FLAGS = ("-I", "--search-dir", "--solver-library")
_OWN_COMMANDS = ("fznopt", "fzn-fznopt")


def _hashed(*values: object) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]


@cache
def _file(path: Path) -> str | None:
    digest = hashlib.sha256()
    try:
        with path.open("rb") as stream:
            while chunk := stream.read(_CHUNK):
                digest.update(chunk)
    except OSError:
        return None  # the run will fail, and say why
    return digest.hexdigest()


@cache
def _folder(folder: Path, pattern: str) -> str:
    names = (path.relative_to(folder) for path in folder.rglob(pattern) if path.is_file())
    kept = (name for name in names if not any(part.startswith((".", "__pycache__")) for part in name.parts))
    return _hashed(sorted((name.as_posix(), _file(folder / name)) for name in kept))


@cache
def _model(model: Path) -> str:
    """With what it may include. The libraries and the `-I` folders belong to the configuration."""
    try:
        files = [Path(file.path) for file in own_files([str(model)])]
    except FznoptError:  # a later MiniZinc may read it, and include any of these
        files = [model, *sorted(model.resolve().parent.glob("*.mzn"))]
    return _hashed(*map(_file, files))


def _arguments(words: Sequence[str]) -> str:
    """With the files and libraries that they name, such as an interpreter's script."""
    parts = [part for word in words for part in re.split("=|(?<=^-I)", word, maxsplit=1) if part]
    files = [_file(Path(part)) for part in parts if os.path.isfile(part)]
    folders = [_folder(Path(part), "*.mzn") for flag, part in zip(parts, parts[1:]) if flag in _LIBRARY_FLAGS]
    return _hashed(words, files, folders)


@cache
def _minizinc(command: Command) -> str:
    program = shutil.which(command[0]) if command else None
    if program is None:
        return _hashed()
    words, said = (program, *command[1:], "--version"), bytearray()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        run_command(words, lambda: _SECONDS_FOR_VERSION, Path(scratch), lambda _, lines: said.extend(lines))
    return _hashed(_arguments(words), said.hex())


def _solver_command(command: Command) -> str:
    is_built_in = not command or command[0] == DRIVER
    return _minizinc((DRIVER,)) if is_built_in else _arguments(command)


def _installed(solver: Solver) -> str:
    library = _folder(Path(library_folder(solver)), "*.mzn") if solver.library else None
    command = _solver_command(solver.command), _arguments(solver.default_flags)
    return _hashed(solver.id, solver.config.get("version"), command, library)


def instance_digest(instance: Instance) -> Digest:
    model = _file(instance.model) if instance.is_flat else _model(instance.model)
    return {"instance": _hashed(model, *map(_file, instance.data))}


def configuration_digest(configuration: Configuration, tools: Tools | None) -> Digest:
    """Without tools, only the part that needs none."""
    digest = {}
    is_own_solver = tools is not None and Path(tools.command[0]).stem in _OWN_COMMANDS
    if configuration.fznopt is not None or configuration.is_portfolio or is_own_solver:
        code = _folder(Path(fznopt.__file__).parent, "*")
        digest["fznopt"] = _hashed(code, _arguments(configuration.fznopt or ()))
    if tools:
        digest["solver"] = _hashed(_solver_command(tools.command), *map(_installed, tools.installed))
        digest["minizinc"] = _minizinc((DRIVER,) if tools.minizinc_id or tools.reads_models else ())
        digest["compiler"] = _minizinc(tools.compiler)
    return digest
