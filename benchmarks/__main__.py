"""`python -m benchmarks NAME`, from the root of the checkout. `fznopt compare` measures the solvers."""

from __future__ import annotations

import argparse
import sys
from importlib import import_module

from fznopt.cli.main import guarded

BENCHMARKS = {
    "cost": "fznopt's own time and memory",
    "commands": "how long each command and each function of the API takes",
    "papers": "the CSE papers' experiments",
    "ablate": "what each pass contributes",
    "advice": "how much of the gain the written advice keeps",
    "conflicts": "how soon a minimal conflict is found",
    "replan": "how much sooner --start-from gives a good plan after one change",
    "sat-corpus": "which problems of a corpus encode for SAT, and how fast",
    "sets": "a corpus, split by problem into sets for tuning and for reporting",
}


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        epilog="".join(f"  {name:<12}{summary}\n" for name, summary in BENCHMARKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("name", choices=BENCHMARKS, help="each has its own --help")
    name = parser.parse_args(argv[:1]).name
    return guarded(import_module(f"benchmarks.{name.replace('-', '_')}").main, argv[1:])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
