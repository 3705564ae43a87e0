"""The problems of a corpus, as the checks on it take them."""

from __future__ import annotations

import argparse
import os
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from fznopt.compare.instances import find_instances

SOLVERS = ("gecode", "chuffed")
_QUICK_STRIDE = 36

Outcome = tuple[str, str]  # a verdict, and what was seen


class Item(NamedTuple):
    label: str
    solver: str
    files: tuple[Path, ...]  # a model and its data, or one FlatZinc file


def add_corpus_arguments(parser: argparse.ArgumentParser, seconds: float) -> None:
    add = parser.add_argument
    add("corpus", type=Path)
    add("--quick", action="store_true", help="only a few of the problems")
    add("--only", action="append", default=[], metavar="TEXT", help="those with this in SOLVER/PROBLEM")
    add("--jobs", type=int, default=os.cpu_count(), help="processes (default: one for each core)")
    add(
        "--solver-time",
        type=float,
        default=seconds,
        metavar="SECONDS",
        help=f"for each run (default: {seconds})",
    )


def model_items(corpus: Path) -> list[Item]:
    table = corpus / "one-each.csv"
    instances = find_instances([str(table)]) if table.exists() else []
    return [
        Item(f"{solver}/{instance.problem}", solver, (instance.model, *instance.data))
        for solver in SOLVERS
        for instance in instances
    ]


def check_all(
    check: Callable[[Item], Outcome], items: Sequence[Item], args: argparse.Namespace
) -> Counter[str]:
    """Print a line for each chosen item, and then the count of each verdict."""
    chosen = [item for item in items if not args.only or any(part in item.label for part in args.only)]
    chosen = chosen[:: _QUICK_STRIDE if args.quick else 1]
    if not chosen:
        raise SystemExit(f"{args.corpus}: nothing to check")
    tally: Counter[str] = Counter()
    with ProcessPoolExecutor(max(1, args.jobs)) as pool:
        for item, (verdict, findings) in zip(chosen, pool.map(check, chosen)):
            tally[verdict] += 1
            print(f"{item.label:<42} {verdict}: {findings}", flush=True)
    print(f"\n{len(chosen)} checks: " + ", ".join(f"{count} {name}" for name, count in tally.most_common()))
    return tally
