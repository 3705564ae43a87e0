"""The findings as one self-contained page, beside the model's lines. It has no script."""

from __future__ import annotations

import os
import re
from html import escape
from importlib.resources import files

from fznopt.conflict.inquiry import Inquiry
from fznopt.conflict.report import definitions_taking_part, domains_taking_part, headline, instances_by_item
from fznopt.explain.findings import Finding
from fznopt.explain.study import Study
from fznopt.optimiser.passes.base import BOUND, SIZE

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_LEADING = 10
_WIDEST_ADVICE = 1000

Cards = dict[tuple[str, int], list[str]]  # by file and line


def _prose(text: str) -> str:
    return re.sub(r"`([^`]*)`", r"<code>\1</code>", escape(text))


def _card(study: Study, number: int, finding: Finding) -> str:
    details = study.details(finding, _WIDEST_ADVICE)
    examples = "".join(f"<dt>{title}</dt><dd><code>{escape(text)}</code></dd>" for title, text in details)
    state = " open" if number <= _LEADING else ""
    return (
        f'<details class="finding worth-{finding.worth}" id="finding-{number}"{state}>'
        f"<summary><b>{number}.</b> {_prose(finding.text)} <small>{finding.pass_name}</small></summary>"
        f"<p>{_prose(finding.remedy)}</p><dl>{examples}</dl></details>"
    )


def _source(file: str, lines: list[str], cards: Cards) -> str:
    rows = []
    for number, line in enumerate(lines, 1):
        beside = "".join(cards.pop((file, number), ()))
        rows.append(
            f'<tr class="{"marked" if beside else "plain"}"><th scope="row">{number}</th>'
            f"<td><pre>{escape(line)}</pre></td><td>{beside}</td></tr>"
        )
    heading = f"<h2>{escape(os.path.basename(file))}</h2>"
    return f"{heading}<table><tbody>\n" + "\n".join(rows) + "</tbody></table>" if rows else ""


def html_page(study: Study, title: str) -> str:
    cards: Cards = {}
    leading = []
    for number, finding in enumerate(study.findings, 1):
        cards.setdefault(finding.place[:2] if finding.place else ("", 0), []).append(
            _card(study, number, finding)
        )
        if number <= _LEADING:
            text = escape(study.where(finding)) + _prose(finding.text)
            leading.append(f'<li><a href="#finding-{number}">{text}</a></li>')
    sources = [_source(file, study.sources.lines_of(file), cards) for file in study.files]
    elsewhere = "".join(card for group in cards.values() for card in group)
    notes = [f"<p>{escape(note)}</p>" for note in study.notes]
    ending = f"<h2>Without a line</h2>{elsewhere}" if elsewhere else ""
    return _page(title, study.headline(), [f"<ol>{''.join(leading)}</ol>", *notes, *sources, ending])


def conflict_page(inquiry: Inquiry, title: str) -> str:
    cards: Cards = {}
    notes = {item: ["This definition takes part."] for item in definitions_taking_part(inquiry)}
    for item, text in domains_taking_part(inquiry).items():
        notes.setdefault(item, []).append(f"This declared domain takes part: {text}")
    notes |= {
        item: ["This is in the conflict.", *lines] for item, lines in instances_by_item(inquiry).items()
    }
    for item, lines in notes.items():
        worth = BOUND if item.kind == "constraint" else SIZE
        card = f'<div class="finding worth-{worth}">{"<br>".join(map(escape, lines))}</div>'
        cards.setdefault((item.file, item.line), []).append(card)
    texts = inquiry.text.sources
    return _page(title, headline(inquiry), [_source(file, texts[file].splitlines(), cards) for file in texts])


def _page(title: str, summary: str, body: list[str]) -> str:
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}: fznopt's findings</title>",
        f"<style>{(files('fznopt.explain') / 'page.css').read_text('utf-8')}</style></head><body>",
        f"<h1>{escape(title)}</h1><p>{escape(summary)}</p>",
        *body,
        "</body></html>\n",
    ]
    # A file name need not be valid UTF-8.
    return "\n".join(parts).encode(errors="replace").decode()
