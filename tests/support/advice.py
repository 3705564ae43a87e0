"""Runs `fznopt explain` and MiniZinc in the current folder."""

import re
import subprocess
from pathlib import Path


def run(*words, code=0):
    done = subprocess.run(["fznopt", "explain", *map(str, words)], capture_output=True, text=True)
    assert done.returncode == code and "Traceback" not in done.stderr, done.stderr
    return done.stdout + done.stderr


def findings_of(model, *flags):
    """Each finding's lines, by its pass."""
    Path("case.mzn").write_text(model)
    found = {}
    for block in run("case.mzn", "--solver", "gecode", *flags).split("\n\n"):
        head, *rest = block.splitlines()
        if head.startswith("line "):
            found.setdefault(head.rpartition("% ")[2], []).append([head, *map(str.strip, rest)])
    return found


def pasted(shown):
    """Each line of advice in a file of its own."""
    for line in re.findall(r"^    write: (.*)", shown, re.MULTILINE):
        Path("pasted.mzn").write_text(line)
        yield "pasted.mzn"


def minizinc(*words, solver="gecode"):
    done = subprocess.run(["minizinc", "--solver", solver, *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def solutions(*words, solver="gecode"):
    *found, status = minizinc("-a", *words, solver=solver).split("----------\n")
    assert status.startswith(("==========", "=====UNSATISFIABLE"))
    return set(found)


def optimum(*words, solver="gecode"):
    printed = minizinc("--output-mode", "dzn", "--output-objective", *words, solver=solver)
    assert "==========" in printed
    return int(printed.rpartition("_objective = ")[2].partition(";")[0])
