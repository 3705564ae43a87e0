"""Starts a solver that reads only JSON. The arguments are its command line, with any FlatZinc file last."""

from __future__ import annotations

import os
import subprocess
import sys

from fznopt.flatzinc.reader import read
from fznopt.flatzinc.writer import write
from fznopt.system.spawn import as_started


def main() -> None:
    *command, path = as_started(sys.argv[1:])
    command.append(f"{path}.json")
    write(read(path), command[-1])
    if os.name == "posix":  # so that a signal reaches the solver
        os.execvp(command[0], command)
    sys.exit(subprocess.call(command))
