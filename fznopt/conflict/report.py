"""A conflict, in words."""

from __future__ import annotations

import os
import textwrap
from collections import Counter
from collections.abc import Iterator

from fznopt.conflict.inquiry import Inquiry
from fznopt.mzn.items import Item
from fznopt.system.plurals import counted

_MOST_OF_A_WHOLE_LOOP = 10  # instances that are listed, where all of them take part
_WIDEST_DEFINITION = 300


def headline(inquiry: Inquiry) -> str:
    if inquiry.has_solution:
        return "The model has a solution, so there is no conflict."
    if inquiry.has_solution is None:
        return "The search was stopped before it knew whether the model has a solution."
    if not inquiry.conflict.members:
        return (
            "The model has no solution even without its constraints: the declarations contradict each other."
        )
    count = len(inquiry.conflict.members)
    claim = (
        "This constraint cannot hold" if count == 1 else f"These {count:,} constraints cannot hold together"
    )
    if not inquiry.conflict.is_minimal:
        return f"The model has no solution. {claim}. The search was stopped, so the set may not be minimal."
    return f"The model has no solution. {claim}" + (
        ", but without any one the rest can." if count > 1 else "."
    )


def instances_by_item(inquiry: Inquiry) -> dict[Item, list[str]]:
    """For each item of the conflict, lines that say which of its parts belong to it."""
    values: dict[int, list[str]] = {}
    for member in () if inquiry.has_solution else inquiry.conflict.members:
        values.setdefault(member.conjunct, []).append(member.values)
    totals = Counter(member.conjunct for member in inquiry.everything)
    siblings = Counter(conjunct.item for conjunct in inquiry.conjuncts)
    found: dict[Item, list[str]] = {}
    for number, own in sorted(values.items()):
        conjunct, lines = inquiry.conjuncts[number], []
        indent = "    " * (siblings[conjunct.item] > 1)
        if indent:
            lines.append(f"its part {' '.join(conjunct.text.split())}")
        if len(own) == totals[number] > _MOST_OF_A_WHOLE_LOOP:
            names = ", ".join(loop.name for loop in conjunct.loops)
            lines.append(f"{indent}with all {counted(len(own), 'value')} of {names}")
        else:
            lines += [f"{indent}with {each}" for each in own if each]
        found.setdefault(conjunct.item, []).extend(lines)
    return found


def domains_taking_part(inquiry: Inquiry) -> dict[Item, str]:
    found = {}
    for item in inquiry.declarations.domains() if inquiry.has_solution is False else ():
        text = item.text_of(item.tree) if item.kind == "type" else f"{item.text_of(item.type)}: {item.name}"
        doubt = "    % perhaps; the solver could not tell" * (item not in inquiry.declarations.certain)
        found[item] = " ".join(text.split()) + doubt
    return found


def definitions_taking_part(inquiry: Inquiry) -> dict[Item, str]:
    found = {}
    for item in inquiry.declarations.definitions() if inquiry.has_solution is False else ():
        text = (
            item.text_of(item.tail) if item.kind == "solve" else f"{item.name} = {item.text_of(item.value)}"
        )
        found[item] = textwrap.shorten(text, _WIDEST_DEFINITION, placeholder=" ...")
    return found


def report_lines(inquiry: Inquiry) -> Iterator[str]:
    yield f"% {headline(inquiry)}"
    for item, instances in instances_by_item(inquiry).items():
        file = f"{os.path.basename(item.file)}, " if len(inquiry.text.sources) > 1 else ""
        first, _, rest = item.text_of(item.tree).partition("\n")
        yield from ("", f"{file}line {item.line}: {first}")
        yield from textwrap.indent(textwrap.dedent(rest), " " * 8).splitlines()
        yield from (f"    {line}" for line in instances)
    for heading, texts in (
        ("These definitions take part", definitions_taking_part(inquiry)),
        ("These declared domains take part", domains_taking_part(inquiry)),
    ):
        yield from ["", f"% {heading}:"] * bool(texts)
        yield from (f"    {text}" for text in texts.values())
