"""Run `fznopt explain --write` on each model of CORPUS/one-each.csv, and solve with and without the advice.

The exit code is 1 if it fails on one that MiniZinc compiles, shows an array under the compiler's name, or
writes advice that does not compile or that changes the answer.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from corpus_models import SOLVERS, Item, Outcome, add_corpus_arguments, check_all, model_items
from corpus_through_minizinc import answer, contradicts

_FAULTS = ("crashed", "unnamed", "advice fails", "contradiction")


def check(item: Item, seconds: float, keep: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        advice = Path(folder, "advice.mzn")
        flags = "--solver", item.solver, "--show", "all", "--keep", keep, "--write", advice
        done = subprocess.run(
            ["fznopt", "explain", *map(str, (*flags, *item.files))], capture_output=True, text=True
        )
        if done.returncode:
            complaint = " ".join(done.stderr.split())[-200:]
            return (
                "crashed" if "Traceback" in done.stderr or done.returncode != 1 else "not compiled",
                complaint,
            )
        if stand_in := re.search(r"\$a\d+|X_INTRODUCED_\d+", done.stdout):
            return "unnamed", stand_in[0]
        count = len(re.findall(r"^constraint ", advice.read_text(), re.MULTILINE))
        if not count:
            return "no advice", ""
        both, note = (*item.files, advice), ""
        plain, advised = (answer(item._replace(files=files), False, seconds) for files in (item.files, both))
        if "Assertion" in advised.complaint:  # the solver's own fault, so the other one judges the advice
            other = item._replace(solver=next(each for each in SOLVERS if each != item.solver))
            plain, advised = (
                answer(other._replace(files=files), False, seconds) for files in (item.files, both)
            )
            note = f"{item.solver} aborts with it; under {other.solver}, "
    if advised.status == "ERROR" != plain.status:
        return "advice fails", advised.complaint
    seen = f"{note}{plain}; with {count} more constraints {advised}"
    if contradicts(plain, advised) or contradicts(advised, plain):
        return "contradiction", seen
    return "same proof" if plain.status == advised.status == "OPTIMAL_SOLUTION" else "consistent", seen


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_arguments(parser, 2)
    parser.add_argument("--keep", choices=("solutions", "optimum"), default="optimum")
    args = parser.parse_args()
    tally = check_all(
        partial(check, seconds=args.solver_time, keep=args.keep), model_items(args.corpus), args
    )
    return int(any(tally[fault] for fault in _FAULTS))


if __name__ == "__main__":
    sys.exit(main())
