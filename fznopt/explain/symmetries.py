"""What a symmetry moves, in the modeller's words."""

from __future__ import annotations

from fznopt.explain.additions import Adviser
from fznopt.explain.findings import Finding
from fznopt.explain.names import root_of
from fznopt.explain.places import SourceMap
from fznopt.mzn.tree import Expr, names_in, walk
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.mzn.writer import text_of
from fznopt.terms.nodes import Lex, halves

_MOST_KINDS = 3


def _root(expr: Expr) -> str:
    return next((each.word for each in walk(expr) if each.op == "name"), "")


def _moved(first: Expr, second: Expr, vocabulary: Vocabulary) -> str:
    """From the first two things that its order compares."""
    name, other = _root(first), _root(second)
    if first.op in ("=", "in"):
        return f"values of `{name}`"
    if not (first.op == second.op == "access" and name == other):
        return f"variables, such as `{name}` and `{other}`," if name != other else ""
    places = [place for place, pair in enumerate(zip(first.args[1:], second.args[1:])) if pair[0] != pair[1]]
    axes = vocabulary.axes.get(name, [])
    if len(places) != 1 or len(axes) != len(first.args) - 1:
        return f"cells of `{name}`"
    part = "cells" if len(axes) == 1 else ("rows", "columns")[places[0]] if len(axes) == 2 else "layers"
    return f"{part} of `{name}` (over `{text_of(axes[places[0]].set)}`)"


def named(finding: Finding, adviser: Adviser, sources: SourceMap) -> Finding:
    """A symmetry has no line of its own, so it stands at the declaration of the first thing that it moves."""
    composer, kinds = adviser.composer, dict[str, str]()
    said = names_in(*finding.addition.constraints) if finding.addition else set()
    for _, _, _, node in adviser.chronicle.work[finding.pass_name].changes:
        if isinstance(node, Lex):
            first, second = (composer.term(half[0]) for half in halves(node))
            if _root(first) in said and (kind := _moved(first, second, composer.vocabulary)):
                kinds.setdefault(kind, _root(first))
    if not kinds:
        return finding
    name = next(iter(kinds.values()))
    variable = next((each for each, own in composer.names.items() if root_of(own) == name), None)
    place = sources.declaration_of(variable, name) if variable else None
    text = f"some {' and some '.join(list(kinds)[:_MOST_KINDS])} are interchangeable"
    return finding._replace(text=text, place=place or finding.place)
