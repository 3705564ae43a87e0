"""The wheel's build hook: compiles the optimiser's hot modules with mypyc, where there is a C compiler.

FZNOPT_BUILD=plain leaves that out, and FZNOPT_BUILD=compiled makes its failure an error.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_BUILDS = ("auto", "plain", "compiled")
_SHOWN_LINES = 20


class CompileHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build = os.environ.get("FZNOPT_BUILD") or "auto"
        if build not in _BUILDS:
            sys.exit(f"FZNOPT_BUILD is {build!r}; choose from {', '.join(_BUILDS)}")
        # Compiled modules would hide the edits to an editable install.
        if build == "plain" or version == "editable":
            return
        self._folder = tempfile.TemporaryDirectory()
        copy, root = Path(self._folder.name), Path(self.root)
        shutil.copytree(root / "fznopt", copy / "fznopt")
        command = [sys.executable, str(root / "scripts" / "compile_core.py")]
        done = subprocess.run(command, cwd=copy, capture_output=True, text=True, errors="replace")
        if done.returncode:
            cause = "\n".join((done.stdout + done.stderr).splitlines()[-_SHOWN_LINES:])
            if build == "compiled":
                sys.exit(f"fznopt cannot be compiled:\n{cause}")
            self.app.display_warning(f"fznopt cannot be compiled, and will run as plain Python:\n{cause}")
            return
        for path in sorted((copy / "fznopt").rglob("*")):
            if path.suffix in (".so", ".pyd"):
                build_data["force_include"][str(path)] = path.relative_to(copy).as_posix()
        build_data.update(pure_python=False, infer_tag=True)
