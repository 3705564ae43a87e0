"""Runs FlatZinc under the real, native solvers."""

import functools
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest

from fznopt.toolchain.registered import find_solver, own_library

SOLVERS = ("gecode", "chuffed")
TIMED_OUT = "no answer within"
OLD_GECODE = "gecode-6.2"
SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
CURRENT = SCRIPTS.parent / ".solvers" / "current" / "bin"
DEBIAN_12 = SCRIPTS.parent / ".solvers" / "debian-12" / "bin"

_STATUS_LINES = {
    "==========": "complete",
    "=====UNSATISFIABLE=====": "unsatisfiable",
    "=====UNKNOWN=====": "unknown",
    "=====UNBOUNDED=====": "unbounded",
    "=====ERROR=====": "error",
}
_ITEM = re.compile(r"\{[^}]*\}|[^,\s]+")


class Outcome(NamedTuple):
    """`status` is "complete" (all solutions printed, or the last is optimal), "satisfied" (the search
    stopped early), "unsatisfiable", "unknown", "unbounded" or "error".

    A solution maps each output name to an int, bool, float or frozenset, or to a flat tuple of those.
    """

    status: str
    solutions: list
    statistics: dict
    stdout: str = ""
    stderr: str = ""

    @property
    def solution_set(self):
        return {frozenset(solution.items()) for solution in self.solutions}


def _value(text):
    if text.endswith(("])", "]")):
        return tuple(_value(item) for item in _ITEM.findall(text[text.index("[") + 1 : text.rindex("]")]))
    if text.startswith("{"):
        return frozenset(int(member) for member in re.findall(r"-?\d+", text))
    if bounds := re.fullmatch(r"(-?\d+)\.\.(-?\d+)", text):
        return frozenset(range(int(bounds[1]), int(bounds[2]) + 1))
    try:
        return json.loads(text)
    except ValueError:
        return text


def parse_output(stdout, stderr="", code=0):
    """The outcome that a FlatZinc solver's output describes. The last value of each statistic counts."""
    status, solutions, statistics, current = None, [], {}, {}
    for line in stdout.splitlines():
        if line == "----------":
            solutions.append(current)
            current = {}
        elif line in _STATUS_LINES:
            status = _STATUS_LINES[line]
        elif statistic := re.fullmatch(r"%%%mzn-stat: (\w+)=(.*)", line):
            statistics[statistic[1]] = _value(statistic[2])
        elif assignment := re.fullmatch(r"(\w+) = (.*);", line):
            current[assignment[1]] = _value(assignment[2])
    status = "error" if code else status or ("satisfied" if solutions else "unknown")
    return Outcome(status, solutions, statistics, stdout, stderr)


def need(folder):
    """Debian 12's programs can be unpacked only on Debian. In CI they must be there."""
    if not (folder / "minizinc").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{folder} is missing: run `make tools`")
    return folder


@functools.cache
def library_of(solver):
    """The folder of a solver's own MiniZinc library."""
    driver = str(need(DEBIAN_12) / "minizinc") if solver == OLD_GECODE else "minizinc"
    return own_library(find_solver(solver.partition("-")[0], driver), driver)


def _run(solver, args, timeout):
    program = need(DEBIAN_12) / "fzn-gecode" if solver == OLD_GECODE else f"fzn-{solver}"
    try:
        done = subprocess.run([program, *args], capture_output=True, errors="replace", timeout=timeout)
    except subprocess.TimeoutExpired:
        return Outcome("error", [], {}, stderr=f"{TIMED_OUT} {timeout} s")
    return parse_output(done.stdout, done.stderr, done.returncode)


def solve(flatzinc, solver="gecode", flags=("-a",), *, timeout=60, check=True):
    """Solve FlatZinc text (a str) or a plain-text file (a Path), with statistics.

    The default flags give every solution, or every improving one. A crash, a rejected file or a run
    past `timeout` seconds fails the test, or has the status "error" if `check` is off.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = flatzinc
        if isinstance(flatzinc, str):
            path = Path(folder, "model.fzn")
            path.write_text(flatzinc, encoding="utf-8")
        outcome = _run(solver, ["-s", *map(str, flags), str(path.resolve())], timeout)
    assert not check or outcome.status != "error", f"{solver} failed: {outcome.stderr}{outcome.stdout[-500:]}"
    return outcome
