"""Write the check set and the hard set: instances of a corpus that are in neither of its other tables.

They are run only to report. All tuning is done on one-each.csv.
"""

from __future__ import annotations

import argparse
import csv
from pathlib import Path

from fznopt.compare.instance_table import Row, read_table

_HARD_STRIDE = 4  # one problem in so many, since each run takes a minute


def _size(row: Row) -> tuple[int, list[str]]:
    """The names settle a tie."""
    return sum(path.stat().st_size for path in row.data), [path.name for path in row.data]


def unused_instances(corpus: Path) -> list[list[Row]]:
    """Of each problem that has any, the smallest first."""
    tables = [path for path in (corpus / "one-each.csv", corpus / "compiled.csv") if path.exists()]
    used = {(row.model, row.data) for table in tables for row in read_table(table)}
    problems: dict[str, list[Row]] = {}
    for row in read_table(corpus / "instances.csv"):
        if (row.model, row.data) not in used:
            problems.setdefault(row.problem, []).append(row)
    return [sorted(rows, key=_size) for _, rows in sorted(problems.items())]


def _write(rows: list[Row], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream)
        writer.writerow(["problem", "model", "data_file"])
        writer.writerows([row.problem, row.model, ":".join(map(str, row.data))] for row in rows)
    print(f"{path}: {len(rows)} instances")


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks sets", description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with instances.csv and one-each.csv")
    parser.add_argument("output", type=Path, help="a folder for check.csv and hard.csv")
    args = parser.parse_args(argv)
    problems = unused_instances(args.corpus.resolve())
    args.output.mkdir(parents=True, exist_ok=True)
    _write([rows[0] for rows in problems], args.output / "check.csv")
    _write([rows[-1] for rows in problems if len(rows) > 1][::_HARD_STRIDE], args.output / "hard.csv")
    return 0
