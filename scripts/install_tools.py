"""Provide the programs that the tests and benchmarks run.

.solvers/current/bin gets MiniZinc, Gecode, Chuffed and HiGHS: those on PATH if that MiniZinc has them all,
else Debian unstable's. .solvers/debian-12/bin gets MiniZinc 2.6.4 and Gecode 6.2.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from fznopt.cli.main import guarded
from fznopt.errors import FznoptError
from fznopt.toolchain.registered import find_solver

SCRIPTS = Path(__file__).resolve().parent
CURRENT = SCRIPTS.parent / ".solvers" / "current"
DEBIAN_12 = SCRIPTS.parent / ".solvers" / "debian-12"
_PACKAGES = ("minizinc", "gecode-flatzinc", "chuffed-flatzinc", "libhighs1")
_SYSTEM_PROGRAMS = ("cadical", "chromium")  # each is also its Debian package's name


def _works(folder: Path) -> bool:
    """False also when the checkout has moved, since the launchers hold absolute paths."""
    driver = folder / "bin" / "minizinc"
    return driver.exists() and not subprocess.run([driver, "--version"], capture_output=True).returncode


def _has_highs(driver: str) -> bool:
    solver = find_solver("highs", driver)
    return bool(solver and solver.is_mip)


def _link_installed() -> bool:
    others = [folder for folder in os.get_exec_path() if Path(folder).resolve() != CURRENT / "bin"]
    driver = shutil.which("minizinc", path=os.pathsep.join(others))
    if driver is None or not _has_highs(driver):
        return False
    commands: dict[str, tuple[str, ...]] = {}
    for name in ("gecode", "chuffed"):
        solver = find_solver(name, driver)
        if solver is None or not solver.is_flatzinc_executable:
            return False
        commands[f"fzn-{name}"] = solver.command
    (CURRENT / "bin").mkdir(parents=True, exist_ok=True)
    for name, command in {**commands, "minizinc": (os.path.abspath(driver),)}.items():
        launcher = CURRENT / "bin" / name
        launcher.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
        launcher.chmod(0o755)
    return True


def _unpack(folder: Path, suite: str, *packages: str) -> bool:
    if not _works(folder) and shutil.which("apt-get"):
        print(f"unpacking Debian {suite}'s {', '.join(packages)} into {folder}", flush=True)
        subprocess.run([SCRIPTS / "get-solvers", folder, suite, *packages])
    return _works(folder)


def _install_system_programs() -> None:
    missing = [name for name in _SYSTEM_PROGRAMS if not shutil.which(name)]
    if not missing:
        return
    wanted = " and ".join(missing)
    print(f"The tests need {wanted}, which apt will now install on this system.", flush=True)
    if sys.stdin.isatty() and not input("Go on? [y/N] ").lower().startswith("y"):
        raise FznoptError(f"Nothing was installed. Put {wanted} on PATH, then run this again.")
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    steps = ["update"], ["install", "--yes", "--no-install-recommends", *missing]
    if not all(map(shutil.which, [*sudo, "apt-get"])) or any(subprocess.call(apt + step) for step in steps):
        raise FznoptError(f"Install {wanted} on PATH, then run this again.")


def main(_argv: list[str]) -> int:
    if _works(CURRENT) and not _has_highs(str(CURRENT / "bin" / "minizinc")):
        (CURRENT / "bin" / "minizinc").unlink()
    if not (_link_installed() or _unpack(CURRENT, "sid", *_PACKAGES)):
        raise FznoptError(
            "No MiniZinc on PATH has Gecode, Chuffed and HiGHS, and Debian's could not be unpacked here.\n"
            "Install the MiniZinc bundle from https://www.minizinc.org, which has them, put its folder of "
            "programs on PATH, and run this again."
        )
    if not _unpack(DEBIAN_12, "bookworm", "minizinc", "flatzinc"):
        message = "MiniZinc 2.6.4 and Gecode 6.2 can be unpacked only on Debian"
        if os.environ.get("CI"):
            raise FznoptError(message)
        print(f"{message}; their tests will be skipped.", file=sys.stderr)
    _install_system_programs()
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main, sys.argv[1:]))
