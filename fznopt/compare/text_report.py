"""The report for a terminal."""

from __future__ import annotations

from fznopt.compare import tables
from fznopt.compare.analysis import Analysis
from fznopt.compare.tables import Table
from fznopt.compare.verdict import scope, verdict

_WIDTH = 110


def printable(text: str) -> str:
    """File names and solvers' messages must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _table_lines(table: Table) -> list[str]:
    import tabulate

    tabulate.MIN_PADDING = 0  # the tables are wide enough
    rows = [list(map(printable, row)) for row in table.shown_rows()]
    text = tabulate.tabulate(rows, table.headings, colalign=table.alignments(), disable_numparse=True)
    return ["", table.title, *text.splitlines()]


def _list_lines(title: str, items: list[str]) -> list[str]:
    lines = [f"  {items[0]}"]
    for item in items[1:]:
        if len(lines[-1]) + len(item) + 2 <= _WIDTH:
            lines[-1] += f", {item}"
        else:
            lines.append(f"  {item}")
    return ["", title, *lines]


def text_report(analysis: Analysis, with_instances: bool = False) -> str:
    lines = [verdict(analysis), scope(analysis)]
    if with_instances:
        lines += _table_lines(tables.instance_table(analysis))
    for title, items in tables.notes(analysis):
        lines += _list_lines(title, items)
    for table in tables.summary_tables(analysis):
        lines += _table_lines(table)
    contradictions = [f"CONTRADICTION {name}: {text}" for name, text in analysis.contradictions.items()]
    lines += ["", *(contradictions or ["No contradictions."])]
    return "".join(printable(line) + "\n" for line in lines)
