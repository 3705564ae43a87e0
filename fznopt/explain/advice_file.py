"""The findings' additions as one file, to be given to MiniZinc beside the model."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator

from fznopt.explain.composer import Helper
from fznopt.explain.findings import Finding
from fznopt.explain.guard import Guard
from fznopt.toolchain.models import Workshop
from fznopt.toolchain.registered import run_driver

_WIDTH = 110
HEADERS = (
    "% Advice from fznopt explain. Give this file to minizinc together with the model and the same data.",
    "% fznopt has no advice that can be added to this model.",
)


def _comment(text: str) -> list[str]:
    return [f"% {line}" for line in textwrap.wrap(text, _WIDTH, break_long_words=False)]


def _declaration(helper: Helper, guard: Guard) -> str:
    head, _, value = helper.declaration.partition(" = ")
    return f"{head} = {guard.around(value, helper.idle)}" if value and helper.idle else helper.declaration


def advice_lines(findings: Iterable[Finding], where: Callable[[Finding], str], guard: Guard) -> Iterator[str]:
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
        yield from (f"{_declaration(helper, guard)};" for helper in new.values())
        texts = [
            guard.around(helper.definition, f"{name} = {helper.idle}")
            for name, helper in new.items()
            if helper.definition
        ]
        texts += part.constraints if finding.is_general else map(guard.around, part.constraints)
        yield from (f"constraint {text};" for text in texts)
    if not all(finding.is_general for finding, _ in parts):
        yield from guard.definition()


def saved_advice(shop: Workshop, findings: Iterable[Finding], guard: Guard) -> str:
    """A temporary file with their additions."""
    path = shop.folder / "added.mzn"
    path.write_text(
        "".join(f"{line}\n" for line in advice_lines(findings, lambda _: "", guard)), encoding="utf-8"
    )
    return str(path)


def accepted(shop: Workshop, findings: list[Finding], guard: Guard) -> list[Finding]:
    """Without any addition that MiniZinc refuses, as when an include brings a name that the model has."""
    check = "--solver", shop.choice(), "--instance-check-only", *shop.arguments
    if (
        not any(each.addition for each in findings)
        or not run_driver(*check, saved_advice(shop, findings, guard)).returncode
    ):
        return findings
    if len(findings) == 1:
        return [findings[0]._replace(addition=None)]
    half = len(findings) // 2
    return accepted(shop, findings[:half], guard) + accepted(shop, findings[half:], guard)
