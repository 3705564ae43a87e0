"""Run `fznopt explain` on each model of CORPUS/one-each.csv.

The exit code is 1 if it fails on one that MiniZinc compiles, or shows an array under the compiler's name.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys

from corpus_models import Item, Outcome, add_corpus_arguments, check_all, model_items


def check(item: Item) -> Outcome:
    command = ["fznopt", "explain", "--solver", item.solver, "--show", "all", *map(str, item.files)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        complaint = " ".join(done.stderr.split())[-200:]
        return "crashed" if "Traceback" in done.stderr or done.returncode != 1 else "not compiled", complaint
    if stand_in := re.search(r"\$a\d+|X_INTRODUCED_\d+", done.stdout):
        return "unnamed", stand_in[0]
    findings = re.findall(r"^(\S.*)    % [a-z-]+$", done.stdout, re.MULTILINE)
    placed = sum(bool(re.match(r"(.*, )?line \d+: ", finding)) for finding in findings)
    nameless = len(set(re.findall(r"\$x\d+", done.stdout)))
    return "named", f"{len(findings)} findings, {placed} with a line; {nameless} nameless variables"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_arguments(parser, 0)
    args = parser.parse_args()
    tally = check_all(check, model_items(args.corpus), args)
    return int(bool(tally["crashed"] or tally["unnamed"]))


if __name__ == "__main__":
    sys.exit(main())
