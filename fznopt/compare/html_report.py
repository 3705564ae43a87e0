"""The report as one self-contained page."""

from __future__ import annotations

import base64
import hashlib
from html import escape
from importlib.resources import files

from fznopt.compare import plots, tables
from fznopt.compare.analysis import Analysis
from fznopt.compare.tables import Cell, Column, Table

_EXPLANATIONS = {
    "speedups": "Above 1 is faster. The time is that to finish or, where neither side finishes, to reach or"
    " beat the other's objective. Charged times include the compiler and fznopt.",
    "baselines": "Above 50% wins. A node ratio above 1 is a smaller search, and a node rate above 1"
    " a quicker one.",
    "scores": "Points against every other configuration, with all time charged.",
    "per-instance": "Click a heading to sort.",
}


def _cell(column: Column, cell: Cell) -> str:
    kind = "" if column.format is None else ' class="number"'
    value = "" if cell is None else f' data-value="{escape(str(cell))}"'
    return f"<td{kind}{value}>{escape(column.show(cell))}</td>"


def _table(table: Table) -> str:
    if not table.rows:
        return ""
    headings = "".join(
        f'<th scope="col" class="{"text" if column.format is None else "number"}">'
        f"<button>{escape(column.title)}</button></th>"
        for column in table.columns
    )
    rows = "\n".join(f"<tr>{''.join(map(_cell, table.columns, row))}</tr>" for row in table.rows)
    explanation = f"<p>{_EXPLANATIONS[table.name]}</p>" if table.name in _EXPLANATIONS else ""
    return (
        f'<h2>{escape(table.title)}</h2>{explanation}<div class="scroll"><table id="{table.name}">'
        f"<thead><tr>{headings}</tr></thead><tbody>\n{rows}</tbody></table></div>"
    )


def _items(items: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _verdict(analysis: Analysis) -> str:
    if lines := tables.contradiction_lines(analysis):
        return f'<div id="contradictions" role="alert"><strong>Contradictions</strong>{_items(lines)}</div>'
    return "<p>No contradictions.</p>"


def _plots(analysis: Analysis) -> str:
    cacti = "".join(plots.cactus_plot(analysis, *clock) for clock in tables.CLOCKS)
    scatters = "".join(
        plots.scatter_plot(analysis, comparison, *clock)
        for comparison in analysis.comparisons
        for clock in tables.CLOCKS
    )
    section = f'<h2>Instances finished within a time</h2><div class="cacti">{cacti}</div>'
    if scatters:
        section += (
            "<h2>Each instance against the plain solver</h2><p>Below the diagonal is faster, and the dashed"
            " lines mark a factor of two. A hollow point uses the limit for one side. Point at one for its"
            f' name.</p><div class="scatters">{scatters}</div>'
        )
    if objectives := "".join(plots.objective_plot(analysis, instance) for instance in analysis.problem_of):
        section += (
            "<h2>The objective over time</h2><p>All time is charged. Each repeat is a line, and a large point"
            f' marks a proof.</p>{plots.legend(analysis)}<div class="scatters">{objectives}</div>'
        )
    return section


def _notes(analysis: Analysis) -> str:
    lists = "".join(
        f"<details><summary>{escape(title)} ({len(items)})</summary>{_items(items)}</details>"
        for title, items in tables.notes(analysis)
    )
    return lists and f"<h2>Wins, losses and failures</h2>{lists}"


def html_report(analysis: Analysis) -> str:
    style, script = ((files("fznopt.compare") / name).read_text("utf-8") for name in ("page.css", "page.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>fznopt comparison</title><style>{style}</style></head><body>",
        f"<h1>fznopt comparison</h1><p>{escape(tables.headline(analysis))}</p>",
        _verdict(analysis),
        _table(tables.speedup_table(analysis)),
        _table(tables.baseline_table(analysis)),
        _table(tables.score_table(analysis)),
        _table(tables.head_to_head_matrix(analysis)),
        _plots(analysis),
        _notes(analysis),
        _table(tables.instance_table(analysis)),
        f"<script>{script}</script></body></html>\n",
    ]
    # A file name need not be valid UTF-8.
    return "\n".join(parts).encode(errors="replace").decode()
