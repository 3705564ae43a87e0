"""The report for a terminal."""

from __future__ import annotations

from fznopt.compare import tables
from fznopt.compare.analysis import Analysis
from fznopt.compare.tables import Table

_WIDTH = 110


def printable(text: str) -> str:
    """File names and solvers' messages must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _table_lines(table: Table) -> list[str]:
    grid = [[column.title for column in table.columns]]
    grid += [[column.show(cell) for column, cell in zip(table.columns, row)] for row in table.rows]
    widths = [max(map(len, cells)) for cells in zip(*grid)]
    grid.insert(1, ["-" * width for width in widths])
    aligners = [str.ljust if column.format is None else str.rjust for column in table.columns]
    rows = ([align(text, width) for align, text, width in zip(aligners, row, widths)] for row in grid)
    return ["", table.title, *("  ".join(row).rstrip() for row in rows)]


def _list_lines(title: str, items: list[str]) -> list[str]:
    lines = [f"  {items[0]}"]
    for item in items[1:]:
        if len(lines[-1]) + len(item) + 2 <= _WIDTH:
            lines[-1] += f", {item}"
        else:
            lines.append(f"  {item}")
    return ["", title, *lines]


def text_report(analysis: Analysis, with_instances: bool = False) -> str:
    builders = [tables.score_table, tables.speedup_table, tables.baseline_table, tables.head_to_head_matrix]
    lines = [tables.headline(analysis)]
    if with_instances:
        lines += _table_lines(tables.instance_table(analysis))
    for title, items in tables.notes(analysis):
        lines += _list_lines(title, items)
    for build in builders:
        if (table := build(analysis)).rows:
            lines += _table_lines(table)
    contradictions = [f"CONTRADICTION {line}" for line in tables.contradiction_lines(analysis)]
    lines += ["", *(contradictions or ["No contradictions."])]
    return "".join(printable(line) + "\n" for line in lines)
