"""The CSV files and the page that go beside a results file."""

from __future__ import annotations

import csv
import logging
from pathlib import Path

from fznopt.compare import tables
from fznopt.compare.analysis import Analysis
from fznopt.compare.tables import Cell, Table
from fznopt.compare.text_report import printable
from fznopt.system.files import atomic_output

_CSV_TABLES = (
    tables.score_table,
    tables.speedup_table,
    tables.baseline_table,
    tables.head_to_head_table,
    tables.instance_table,
    tables.run_table,
)


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return float(f"{cell:.12g}")
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    # A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _write_csv(table: Table, path: Path) -> None:
    with atomic_output(str(path)) as stream:
        # Quoted, or a spreadsheet that splits at semicolons would start a new cell inside a text.
        writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(table.headings)
        writer.writerows(map(_csv_cell, row) for row in table.rows)


def write_reports(analysis: Analysis, folder: Path) -> Path:
    """Returns the page's path. A subset's files get a suffix, so that the full report stays."""
    # matplotlib is slow to import, and would talk about its font cache as it loads.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    from fznopt.compare.html_report import html_report

    selection = analysis.selection
    suffix = (f"-{selection.half}" if selection.half else "") + ("-subset" if selection.patterns else "")
    folder.mkdir(parents=True, exist_ok=True)
    for build in _CSV_TABLES:
        table = build(analysis)
        _write_csv(table, folder / f"{table.name}{suffix}.csv")
    page = folder / f"report{suffix}.html"
    with atomic_output(str(page)) as stream:
        stream.write(html_report(analysis))
    return page
