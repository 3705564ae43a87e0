"""Whether advice that was found on one instance holds for all data. In doubt, it does not."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from math import prod

from fznopt.explain.additions import Adviser, Topic
from fznopt.explain.composer import sayable_names
from fznopt.explain.places import Place, SourceMap
from fznopt.explain.wording import NAME, OBJECTIVE, root_of
from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.tokens import all_words, words_of
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.terms.domains import Domain
from fznopt.terms.problem import Problem

# Each only renames what the constraints say.
_RECOGNISERS = ("aggregate", "differences", "lex", "inverse", "extrema")
# With these, a loop can have a simple shape for one size and another for the next.
_CLEVER = frozenset(("*", "/", "^", "div", "mod", "if", "pow", "sqrt", "log2", "min", "max", "abs"))
# Without these, and on one array, no declared bound can decide a part of a constraint.
_CONNECTIVES = frozenset(("\\/", "->", "<-", "<->", "xor", "not", "exists", "sum", "count"))
_LITERAL_INDEX = re.compile(r"[\[,]-?\d")
_SPECIAL_NUMBER = re.compile(r"(?<!\w)(?![01]\b)\d+")


def _is_datum(text: ModelText, item: Item) -> bool:
    """A parameter that no other one determines."""
    if text.is_variable(item) or item.kind not in ("declaration", "enum"):
        return False
    return not text.reached_from(item.value)


def _is_size(item: Item) -> bool:
    return item.kind == "enum" or words_of(item.type) in (["int"], ["par", "int"])


def _rest_on_one_size(text: ModelText, places: Iterable[Place | None]) -> bool:
    """Whether the constraints there have plain loops, no special number, and no other datum."""
    real = cache(os.path.realpath)
    by_line: dict[tuple[str, int], list[Item]] = {}
    for item in text.of_kind("constraint", "callable"):
        for line in item.lines:
            by_line.setdefault((real(item.file), line), []).append(item)
    found = [by_line.get((real(place.file), place.line), []) if place else [] for place in places]
    tokens = [token for item in set(chain(*found)) for token in item.tokens]
    reached = text.reached_from(tokens)
    data = [item for item in reached if _is_datum(text, item)]
    tokens += [token for item in reached if item.kind == "callable" for token in item.tokens]
    variables = list(filter(text.is_variable, reached))
    if len(variables) > 1 or not _CONNECTIVES.isdisjoint(all_words(tokens)):
        tokens += [token for item in variables for token in item.type]
    defined = [token for item in reached if not text.is_variable(item) for token in item.tokens]
    is_plain = _CLEVER.isdisjoint(all_words([*tokens, *defined])) and not _SPECIAL_NUMBER.search(
        " ".join(all_words(tokens))
    )
    return all(found) and is_plain and len(data) <= 1 and all(map(_is_size, data))


def _untouched(rebuilt: Problem, vocabulary: Vocabulary) -> set[str]:
    """The declarations whose variables no constraint has fixed, merged or singled out."""
    domains: dict[str, list[Domain]] = {}
    seen = set()
    for variable, name in sayable_names(rebuilt, vocabulary).items():
        if (ref := rebuilt.ref_of(variable)) not in seen and not rebuilt.is_fixed(ref) and name != OBJECTIVE:
            seen.add(ref)
            domains.setdefault(root_of(name), []).append(rebuilt.domains[ref])
    sizes = {name: prod(len(axis.values) for axis in vocabulary.axes[name]) for name in domains}
    return {name for name, own in domains.items() if own == own[:1] * sizes[name]}


def general_topics(
    adviser: Adviser, rebuilt: Problem, sources: SourceMap, vocabulary: Vocabulary
) -> Iterator[Topic]:
    """Those whose additions hold for all data."""
    text = vocabulary.text
    for name in _RECOGNISERS:
        own = {topic: addition for topic, addition in adviser.additions.items() if topic.name == name}
        changes = adviser.chronicle.work[name].changes if own else []
        if (
            text
            and changes
            and _rest_on_one_size(text, {sources.of_constraint(each.position) for each in changes})
        ):
            touched = (vocabulary.enum_of.keys() | {OBJECTIVE}) - _untouched(rebuilt, vocabulary)
            for topic, addition in own.items():
                said = " ".join(addition.constraints)
                is_looped = not (
                    addition.helpers or _LITERAL_INDEX.search(said) or _SPECIAL_NUMBER.search(said)
                )
                if is_looped and touched.isdisjoint(re.findall(NAME, said)):
                    yield topic
