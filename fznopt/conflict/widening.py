"""A declared type, spelt again with wider domains for its variables."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tokens import Tokens, split, words_of

# The spelling of a domain does not tell whether it holds floats, so MiniZinc chooses by overloading.
FUNCTIONS = """
function set of int: fznopt_unbounded(set of int: s) = -infinity..infinity;
function set of float: fznopt_unbounded(set of float: s) = let { float: far = infinity } in -far..far;
function set of int: fznopt_wider(set of int: s, int: more) = min(s) - more..max(s) + more;
function set of float: fznopt_wider(set of float: s, int: more) =
    min(set_to_ranges(s)) - more..max(set_to_ranges(s)) + more;
"""
# First without bounds, and then, since a solver may fail or stall on that, with wide ones.
_FOR_VALUES = ("fznopt_unbounded({})", "fznopt_wider({}, 10000)")
_FOR_ELEMENTS = "fznopt_wider({}, 100)"
_BOUNDLESS = ("", "int", "bool", "float")


def _changes(text: ModelText, item: Item, type: Tokens, form: str, is_var: bool) -> Iterator[Edit]:
    words = words_of(type)
    if "++" in words:
        for part in split(type, ("++",)):
            yield from _changes(text, item, part, form, is_var)
    elif words[:1] in (["var"], ["par"], ["opt"]):
        yield from _changes(text, item, type[1:], form, is_var or words[0] == "var")
    elif words[:1] in (["array"], ["list"], ["set"]):
        element = type[words.index("of") + 1 :]
        if is_var and words[:2] == ["set", "("]:
            yield item.replacing(type[1:2], "")  # its cardinality
        yield from _changes(text, item, element, _FOR_ELEMENTS if words[0] == "set" else form, is_var)
    elif words in (["record", "("], ["tuple", "("]):
        for field in split(type[1].inner, (",",)):
            yield from _changes(text, item, split(field, (":",))[0], form, is_var)
    elif not is_var or " ".join(words) in _BOUNDLESS:
        return
    elif alias := next((each for each in text.of_kind("type") if [each.name] == words), None):
        # Spelt out here, since the alias may also be an index set, or the type of another variable.
        if changes := list(_changes(text, alias, alias.value, form, is_var)):
            yield item.replacing(type, _edited(alias, changes))
    else:
        yield item.replacing(type, form.format(item.text_of(type)))


def _edited(alias: Item, changes: list[Edit]) -> str:
    spelt, offset = alias.text_of(alias.value), alias.value[0].start
    for _, start, end, new in reversed(changes):
        spelt = spelt[: start - offset] + new + spelt[end - offset :]
    return spelt


def widenings(text: ModelText, item: Item) -> list[tuple[Edit, ...]]:
    """The ways to try, in order, for a declaration or an alias. There are none if it has no domain."""
    type = item.value if item.kind == "type" else item.type
    ways = (tuple(_changes(text, item, type, form, False)) for form in _FOR_VALUES)
    return list(dict.fromkeys(filter(None, ways)))  # a set has only one
