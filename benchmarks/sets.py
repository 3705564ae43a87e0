"""Split a corpus by problem into a half for tuning and a half that is run only to report.

Each half has a table of small instances, one for each problem, and a table of hard ones.
"""

from __future__ import annotations

import argparse
import csv
from pathlib import Path

from fznopt.compare.instance_table import Row, read_table

_HARD_EACH = 2  # instances of a problem, so that none outweighs the others


def _write(rows: list[Row], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream)
        writer.writerow(["problem", "model", "data_file"])
        writer.writerows([row.problem, row.model, ":".join(map(str, row.data))] for row in rows)
    print(f"{path}: {len(rows)} instances")


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks sets", description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with one-each.csv and challenge-hard.csv")
    parser.add_argument("output", type=Path, help="a folder for {tune,check}-{small,hard}.csv")
    args = parser.parse_args(argv)
    small = list(read_table(args.corpus.resolve() / "one-each.csv"))
    hard = list(read_table(args.corpus.resolve() / "challenge-hard.csv"))
    with_hard = sorted({row.problem for row in hard})
    others = sorted({row.problem for row in small}.difference(with_hard))
    args.output.mkdir(parents=True, exist_ok=True)
    for start, half in enumerate(("tune", "check")):
        problems = with_hard[start::2] + others[start::2]
        _write([row for row in small if row.problem in problems], args.output / f"{half}-small.csv")
        each = [[row for row in hard if row.problem == problem][:_HARD_EACH] for problem in problems]
        _write([row for rows in each for row in rows], args.output / f"{half}-hard.csv")
    return 0
