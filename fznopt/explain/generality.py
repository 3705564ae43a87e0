"""Whether advice that was found on one instance holds for all data. In doubt, it does not."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from math import prod

from fznopt.explain.additions import Addition
from fznopt.explain.composer import sayable_names
from fznopt.explain.places import Place
from fznopt.explain.wording import NAME, OBJECTIVE, root_of
from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.tokens import all_words, words_of
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.terms.domains import Domain
from fznopt.terms.problem import Problem

# Each only renames what the constraints say, whatever the domains are.
RECOGNISERS = ("aggregate", "differences", "lex", "inverse", "extrema")
# With these, a loop can have a simple shape for one size and another for the next.
_CLEVER = frozenset(("*", "/", "^", "div", "mod", "if", "pow", "sqrt", "log2", "min", "max", "abs"))
_SPECIAL_NUMBER = re.compile(r"(?<!\w)(?![01]\b)\d+")


def _is_datum(text: ModelText, item: Item) -> bool:
    """A parameter that no other one determines."""
    if item.is_variable or item.kind not in ("declaration", "enum"):
        return False
    value = item.tokens[len(item.type) + 2 :]
    return not item.has_value or not text.reached_from(value)


def _is_size(item: Item) -> bool:
    return item.kind == "enum" or words_of(item.type) in (["int"], ["par", "int"])


def are_untouched(rebuilt: Problem, vocabulary: Vocabulary, addition: Addition) -> bool:
    """Whether other constraints have left its variables alone. MiniZinc would have folded that in."""
    domains: dict[str, list[Domain]] = {}
    seen = set()
    for variable, name in sayable_names(rebuilt, vocabulary).items():
        if (ref := rebuilt.ref_of(variable)) not in seen and not rebuilt.is_fixed(ref):
            seen.add(ref)
            domains.setdefault(root_of(name), []).append(rebuilt.domains[ref])
    return all(
        domains[name] == domains[name][:1] * prod(len(axis.values) for axis in vocabulary.axes[name])
        for name in domains.keys() & set(re.findall(NAME, " ".join(addition.constraints))) - {OBJECTIVE}
    )


def holds_for_all_data(text: ModelText, places: Iterable[Place | None], addition: Addition) -> bool:
    """So it does if the constraints depend on one size alone, and neither side has a special number."""
    items = [
        next(
            (
                item
                for item in text.items
                if place.line in item.lines and os.path.samefile(item.file, place.file)
            ),
            None,
        )
        if place
        else None
        for place in places
    ]
    if addition.helpers or not all(items):
        return False
    tokens = [token for item in items if item for token in item.tokens]
    reached = text.reached_from(tokens)
    data = [item for item in reached if _is_datum(text, item)]
    tokens += [token for item in reached if item.kind == "callable" for token in item.tokens]
    said = " ".join([*addition.constraints, *all_words(tokens)])
    defined = [token for item in reached if not item.is_variable for token in item.tokens]
    is_plain = _CLEVER.isdisjoint(all_words([*tokens, *defined])) and all(map(_is_size, data))
    is_looped = not re.search(r"\[\d|,\d", " ".join(addition.constraints))
    return len(data) <= 1 and is_plain and is_looped and not _SPECIAL_NUMBER.search(said)
