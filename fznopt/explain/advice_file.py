"""The findings' additions as one file, to be given to MiniZinc beside the model."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from fznopt.errors import FznoptError
from fznopt.explain.findings import Finding
from fznopt.explain.guard import Guard
from fznopt.flatzinc.model import Model
from fznopt.flatzinc.reader import read
from fznopt.mzn.writer import text_of
from fznopt.toolchain.models import Workshop

_WIDTH = 110
HEADERS = (
    "% Advice from fznopt explain. Give this file to minizinc together with the model and the same data.",
    "% fznopt has no advice that can be added to this model.",
)


def _comment(text: str) -> list[str]:
    return [f"% {line}" for line in textwrap.wrap(text, _WIDTH, break_long_words=False)]


def advice_lines(findings: Iterable[Finding], where: Callable[[Finding], str], guard: Guard) -> Iterator[str]:
    parts = [(finding, finding.addition) for finding in findings if finding.addition]
    yield HEADERS[not parts]
    yield from (
        f'include "{name}";' for name in sorted({name for _, part in parts for name in part.includes})
    )
    declared: set[str] = set()
    shared = {
        name: finding.instances for finding, part in parts for name in part.helpers if finding.instances > 1
    }
    for finding, part in parts:
        yield from (
            "",
            *_comment(f"{where(finding)}{finding.text} ({finding.pass_name})"),
            *_comment(finding.scope),
        )
        new = {name: helper for name, helper in part.helpers.items() if name not in declared}
        declared.update(new)
        yield from (f"{helper.declaration};" for helper in new.values())
        for name, (_, definition, idle) in new.items():
            if definition:
                yield f"constraint {guard.around(definition, shared.get(name, 1), f'{name} = {idle}')};"
        for each in part.constraints:
            text = text_of(each) if finding.is_general else guard.around(each, finding.instances)
            yield f"constraint {text};"
    if not all(finding.is_general for finding, _ in parts):
        yield from guard.definition()


def saved_advice(shop: Workshop, findings: Iterable[Finding], guard: Guard) -> str:
    """A temporary file with their additions."""
    path = shop.folder / "added.mzn"
    path.write_text(
        "".join(f"{line}\n" for line in advice_lines(findings, lambda _: "", guard)), encoding="utf-8"
    )
    return str(path)


def accepted(
    shop: Workshop, findings: list[Finding], guard: Guard, is_harmless: Callable[[Model], bool]
) -> list[Finding]:
    """Without any addition that MiniZinc refuses, or with which the solver would get a harmful file."""
    if not any(each.addition for each in findings):
        return findings
    with suppress(FznoptError):
        if is_harmless(read(shop.compile(saved_advice(shop, findings, guard), quiet=True).flatzinc)):
            return findings
    if len(findings) == 1:
        return [findings[0]._replace(addition=None)]
    halves = findings[: len(findings) // 2], findings[len(findings) // 2 :]
    return [each for half in halves for each in accepted(shop, half, guard, is_harmless)]
