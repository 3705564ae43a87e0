"""What a symmetry moves, in the modeller's words."""

from __future__ import annotations

import re

from fznopt.explain.additions import Adviser
from fznopt.explain.findings import Finding
from fznopt.explain.places import SourceMap
from fznopt.explain.wording import CELL, NAME, root_of
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.terms.nodes import Lex, halves

_MOST_KINDS = 3


def _moved(first: str, second: str, vocabulary: Vocabulary) -> str:
    """From the first two things that its order compares."""
    name, left, right = root_of(first), CELL.fullmatch(first), CELL.fullmatch(second)
    if re.search(r" (?:=|in) ", first):
        return f"values of `{name}`"
    if not (left and right and left[1] == right[1]):
        return f"variables, such as `{name}` and `{root_of(second)}`," if name != root_of(second) else ""
    indices = list(zip(left[2].split(","), right[2].split(",")))
    places = [place for place, (old, new) in enumerate(indices) if old != new]
    axes = vocabulary.axes.get(name, [])
    if len(places) > 1 or len(axes) != len(indices):
        return f"cells of `{name}`"
    part = "cells" if len(axes) == 1 else ("rows", "columns")[places[0]] if len(axes) == 2 else "layers"
    return f"{part} of `{name}` (over `{axes[places[0]].text}`)"


def named(finding: Finding, adviser: Adviser, sources: SourceMap) -> Finding:
    """A symmetry has no line of its own, so it stands at the declaration of the first thing that it moves."""
    composer, kinds = adviser.composer, dict[str, str]()
    said = set(re.findall(NAME, " ".join(finding.addition.constraints))) if finding.addition else set()
    for _, _, _, node in adviser.chronicle.work[finding.pass_name].changes:
        if isinstance(node, Lex):
            first, second = (composer.term(half[0]).text for half in halves(node))
            if root_of(first) in said and (kind := _moved(first, second, composer.vocabulary)):
                kinds.setdefault(kind, root_of(first))
    if not kinds:
        return finding
    name = next(iter(kinds.values()))
    variable = next((each for each, own in composer.names.items() if root_of(own) == name), None)
    place = sources.declaration_of(variable, name) if variable else None
    text = f"some {' and some '.join(list(kinds)[:_MOST_KINDS])} are interchangeable"
    return finding._replace(text=text, place=place or finding.place)
