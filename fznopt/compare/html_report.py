"""The report as one self-contained page."""

from __future__ import annotations

import base64
import hashlib
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from fznopt.compare import plots, tables, verdict
from fznopt.compare.analysis import Analysis


def html_report(analysis: Analysis) -> str:
    page, style, script = (
        (files("fznopt.compare") / f"page.{suffix}").read_text("utf-8") for suffix in ("html", "css", "js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(page)
    with plots.own_style():
        html = template.render(
            analysis=analysis,
            plots=plots,
            tables=tables,
            words=verdict,
            style=style,
            script=script,
            digest=digest,
        )
    # A file name need not be valid UTF-8.
    return html.encode(errors="replace").decode()
