"""Run the optimiser, `fznopt solve` and a race on Windows Python, under Wine.

It needs `wine` and `micromamba` on PATH, and keeps what it fetches in .solvers/windows.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import requires
from pathlib import Path

import fznopt

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".solvers" / "windows"
PYTHON, PACKAGES = HOME / "python", HOME / "packages"
_VERSION = "3.11"


def _fetch() -> None:
    if not PYTHON.exists():
        where = ["--platform", "win-64", "-p", str(PYTHON), "-c", "conda-forge"]
        subprocess.run(["micromamba", "create", "-q", "-y", *where, f"python={_VERSION}"], check=True)
    if not PACKAGES.exists():
        needed = [each for each in requires("fznopt") or () if "extra ==" not in each]
        wheels = ["--platform", "win_amd64", "--python-version", _VERSION, "--only-binary=:all:"]
        pip = [sys.executable, "-m", "pip", "install", "-q", "--target", str(PACKAGES)]
        subprocess.run([*pip, *wheels, *needed], check=True)


def _on_windows(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def main() -> int:
    if missing := [name for name in ("wine", "micromamba") if not shutil.which(name)]:
        sys.exit(f"Install {' and '.join(missing)} on PATH, then run this again.")
    _fetch()
    settings = {
        "WINEPREFIX": str(HOME / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b",
        "WINEPATH": ";".join(map(_on_windows, (PYTHON, PYTHON / "Library" / "bin"))),
        "PYTHONPATH": ";".join(map(_on_windows, (ROOT, PACKAGES))),
    }
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(ROOT / "mzn_models" / "demo" / "antennas.fzn", folder)
        result = fznopt.optimise(fznopt.read(f"{folder}/antennas.fzn"), fznopt.Options(target="gecode"))
        fznopt.write(result.model, f"{folder}/from-linux.fzn")
        command = ["wine", str(PYTHON / "python.exe"), _on_windows(ROOT / "tests" / "windows" / "checks.py")]
        # Windows Python starts under Wine only if its streams are pipes.
        done = subprocess.run(
            command, cwd=folder, env=os.environ | settings, input="", capture_output=True, text=True
        )
    print(done.stdout + done.stderr, end="")
    return done.returncode


if __name__ == "__main__":
    sys.exit(main())
