"""Optimise every file under CORPUS/fzn/, and verify each result with the solver that it was compiled for.

CORPUS/fzn/ holds the folders gecode-6.2, gecode-6.4 and chuffed-0.14. The exit code is 1 if a file
differs or fails. A check that runs out of time is counted as inconclusive, not as a pass.
"""

from __future__ import annotations

import argparse
import os
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import fznopt
from fznopt.cli.options import add_optimiser_options, options_from
from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.verify.equivalence import Limits, compare
from fznopt.verify.solver import Solver
from fznopt.verify.variants import Subject

SCRIPTS = Path(__file__).resolve().parent
SOLVERS = {
    "gecode-6.2": Solver(("fzn-gecode",)),
    # The driver's own -t would count the time that it takes to parse the file.
    "gecode-6.4": Solver((str(SCRIPTS / "wasm-minizinc"), "--solver", "gecode"), "--solver-time-limit"),
    "chuffed-0.14": Solver((str(SCRIPTS / "fzn-chuffed"),)),
}
QUICK_FILES = {"gecode-6.2": 14, "gecode-6.4": 5, "chuffed-0.14": 6}


def corpus_files(corpus: Path, quick: bool, only: list[str]) -> list[Path]:
    """The quick part is spread evenly over the smaller half of each folder."""
    chosen = []
    for folder in SOLVERS:
        files = sorted((corpus / "fzn" / folder).glob("*.fzn*"), key=lambda path: (path.stat().st_size, path))
        if quick:
            smaller = files[: (len(files) + 1) // 2]
            files = smaller[:: max(1, len(smaller) // QUICK_FILES[folder])][: QUICK_FILES[folder]]
        chosen += sorted(path for path in files if not only or any(part in label(path) for part in only))
    return chosen


def label(path: Path) -> str:
    return f"{path.parent.name}/{path.name.partition('.fzn')[0]}"


def check(path: Path, options: fznopt.Options, limits: Limits) -> tuple[str, str]:
    """The outcome, and what was seen."""
    try:
        first = Subject.read(path)
        first.name = "input"
        text = to_text(fznopt.optimise(first.model, options).model)
        second = Subject("output", parse(text), text.encode())
        verdict = compare(first, second, SOLVERS[path.parent.name], limits)
        # The WebAssembly Gecode has called a satisfiable input unsatisfiable, so the native one is asked too.
        if path.parent.name == "gecode-6.4" and "input has no solution, but" in " ".join(verdict.findings):
            again = compare(first, second, SOLVERS["gecode-6.2"], limits)
            if again.outcome == "same":
                return "same under Gecode 6.2; 6.4 misjudges the input", "; ".join(again.findings)
    except FznoptError as error:
        return "failed", str(error)
    except Exception:
        return "failed", traceback.format_exc()
    outcome = f"same ({verdict.check})" if verdict.outcome == "same" else verdict.outcome
    return outcome, "; ".join(verdict.findings)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpus", type=Path)
    add("--quick", action="store_true", help="only some of the smaller files")
    add("--only", action="append", default=[], metavar="TEXT", help="files with this in FOLDER/NAME")
    add("--jobs", type=int, default=os.cpu_count(), help="processes (default: one for each core)")
    add("--solver-time", type=float, default=1.5, metavar="SECONDS", help="for each run (default: 1.5)")
    add_optimiser_options(parser)
    args = parser.parse_args()
    files = corpus_files(args.corpus, args.quick, args.only)
    if not files:
        parser.error(f"no matching FlatZinc files under {args.corpus / 'fzn'}")
    limits = Limits(seconds=args.solver_time, solutions=500, pins=1)
    tally: Counter[str] = Counter()
    with ProcessPoolExecutor(max(1, args.jobs)) as pool:
        results = pool.map(partial(check, options=options_from(args), limits=limits), files)
        for path, (outcome, findings) in zip(files, results):
            tally[outcome] += 1
            print(f"{label(path):<42} {outcome}: {findings}", flush=True)
    print(
        f"\n{len(files)} files: "
        + ", ".join(f"{number} {outcome}" for outcome, number in tally.most_common())
    )
    return int(bool(tally["different"] or tally["failed"]))


if __name__ == "__main__":
    sys.exit(main())
