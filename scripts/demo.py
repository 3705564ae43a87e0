"""Optimise a bundled model, show what changed, and solve it with and without the optimiser."""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from shutil import copy
from time import monotonic

import fznopt
from fznopt.cli.main import guarded

MODEL = Path(__file__).resolve().parent.parent / "mzn_models" / "demo" / "antennas.fzn"
_STATISTIC = re.compile(r"^%%%mzn-stat: (\w+)=(.*)$", re.MULTILINE)
_ROWS = {"objective": "shortest track", "satClauses": "clauses", "failures": "conflicts"}
_SAMPLE_WIDTH = 100


def run(folder: str, *args: str) -> str:
    """Show a command, run it, and return all that it prints."""
    print(f"$ fznopt {shlex.join(args)}", flush=True)
    done = subprocess.run([sys.executable, "-m", "fznopt", *args], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise fznopt.FznoptError(done.stderr.strip() or f"fznopt ended with exit code {done.returncode}")
    return done.stdout + done.stderr


def show_predicates(before: Path, after: Path) -> None:
    old, new = (Counter(c.name for c in fznopt.read(path).constraints) for path in (before, after))
    for name in old | new:
        print(f"  {name:<26}{old[name]:>5} -> {new[name]}")


def show_longest_constraints(title: str, listing: str) -> None:
    """The Constraints section is the last before the goal."""
    print(f"  {title}")
    for line in sorted(listing.strip().split("\n\n")[-2].splitlines(), key=len, reverse=True)[:3]:
        print(f"    {line if len(line) <= _SAMPLE_WIDTH else line[:_SAMPLE_WIDTH] + ' ...'}")


def solve(folder: str, *args: str) -> tuple[dict[str, str], float]:
    started = monotonic()
    output = run(folder, "solve", MODEL.name, "-s", *args)
    seconds = monotonic() - started
    if "==========" not in output:
        raise fznopt.FznoptError(f"the solver proved no optimum:\n{output}")
    print(output.splitlines()[0])
    return dict(_STATISTIC.findall(output)), seconds


def main(argv: list[str]) -> int:
    print(f"The model is {MODEL.with_suffix('.mzn')}:")
    print("antennas on the shortest track, with no two pairs the same distance apart.\n")
    with tempfile.TemporaryDirectory() as folder:
        copy(MODEL, folder)
        print(run(folder, MODEL.name, "--target", "gecode", "-o", "out.fzn"))
        print("Constraints by predicate:")
        show_predicates(MODEL, Path(folder, "out.fzn"))
        for title, name in (("before", MODEL.name), ("after", "out.fzn")):
            print()
            show_longest_constraints(
                f"The longest constraints {title}:", run(folder, "explain", name, "--show", "model")
            )
        print()
        print(run(folder, "explain", MODEL.name, "--show", "parts"))
        print("One command solves it, with every solver that is at hand.")
        best, _ = solve(folder)
        print("\nTo show the optimiser's share, one solver proves the optimum without it and then with it.")
        plain, plain_seconds = solve(folder, "--solver", "sat", "--fznopt-level", "0")
        optimised, seconds = solve(folder, "--solver", "sat")
    print(f"\n  {'':<26}{'without':>10}{'with':>10}")
    for key, title in _ROWS.items():
        print(f"  {title:<26}{int(plain[key]):>10,}{int(optimised[key]):>10,}")
    print(f"  {'seconds, start to exit':<26}{plain_seconds:>10.2f}{seconds:>10.2f}")
    if not plain["objective"] == optimised["objective"] == best["objective"]:
        raise fznopt.FznoptError("the optima differ")
    print(f"\nThe same optimum, {plain_seconds / seconds:.1f} times as fast, optimising included.")
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main, sys.argv[1:]))
