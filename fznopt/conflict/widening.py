"""A declared type, spelt again with wider domains for its variables."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tree import Expr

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
_BOUNDLESS = ("int", "bool", "float")


def _changes(text: ModelText, item: Item, type: Expr, form: str, is_var: bool) -> Iterator[Edit]:
    word = type.word if type.op == "name" else ""
    if type.op == "++" or (type.op == "call" and type.word in ("record", "tuple")):
        for part in type.args:
            yield from _changes(text, item, part.args[0] if part.op == "pair" else part, form, is_var)
    elif type.op in ("qualified", "array_type", "set_type"):
        if type.op == "set_type":
            yield from (item.replacing(cardinality, "") for cardinality in type.args[:-1] if is_var)
            form = _FOR_ELEMENTS
        yield from _changes(text, item, type.args[-1], form, is_var or type.word == "var")
    elif not is_var or word in _BOUNDLESS:
        return
    elif alias := next((each for each in text.of_kind("type") if each.name == word), None):
        # Spelt out here, since the alias may also be an index set, or the type of another variable.
        if alias.value and (changes := list(_changes(text, alias, alias.value, form, is_var))):
            yield item.replacing(type, alias.edited(alias.value, changes))
    else:
        yield item.replacing(type, form.format(item.text_of(type)))


def widenings(text: ModelText, item: Item) -> list[tuple[Edit, ...]]:
    """The ways to try, in order, for a declaration or an alias. There are none if it has no domain."""
    type = item.value if item.value and item.kind == "type" else item.type
    ways = (tuple(_changes(text, item, type, form, False)) for form in _FOR_VALUES)
    return list(dict.fromkeys(filter(None, ways)))  # a set has only one
