"""The findings' additions as one file, to be given to MiniZinc beside the model."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator

from fznopt.explain.findings import Finding

_WIDTH = 110
HEADERS = (
    "% Advice from fznopt explain. Give this file to minizinc together with the model and the same data.",
    "% fznopt has no advice that can be added to this model.",
)


def _comment(text: str) -> list[str]:
    return [f"% {line}" for line in textwrap.wrap(text, _WIDTH, break_long_words=False)]


def advice_lines(findings: Iterable[Finding], where: Callable[[Finding], str]) -> Iterator[str]:
    parts = [(finding, finding.addition) for finding in findings if finding.addition]
    yield HEADERS[not parts]
    yield from (
        f'include "{name}";' for name in sorted({name for _, part in parts for name in part.includes})
    )
    declared: set[str] = set()
    for finding, part in parts:
        yield from (
            "",
            *_comment(f"{where(finding)}{finding.text} ({finding.pass_name})"),
            *_comment(finding.scope),
        )
        new = {name: helper for name, helper in part.helpers.items() if name not in declared}
        declared.update(new)
        yield from (f"{helper.declaration};" for helper in new.values())
        definitions = [helper.definition for helper in new.values() if helper.definition]
        yield from (f"constraint {text};" for text in (*definitions, *part.constraints))
