"""What a model states for all its data: each constraint that stands under nothing but loops."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.tree import Clauses, Expr, looped, name, names_in, operands, replaced, walk, where
from fznopt.mzn.writer import is_writable

_MOST_CALLS = 30


class Statement(NamedTuple):
    """The body holds in every pass of the clauses, which name no variable.

    No loop hides a name, and no value is optional, since `<>` breaks the rules of arithmetic.
    """

    clauses: Clauses
    body: Expr
    items: tuple[Item, ...]  # the constraint, and the predicates that it calls on the way


def _inlined(text: ModelText, call: Expr) -> tuple[Item, Expr] | None:
    """A predicate of the model's that has one definition, and no names of its own but its parameters."""
    found = [item for item in text.of_kind("callable") if item.name == call.word]
    if len(found) != 1 or not found[0].value or not is_writable(found[0].value):
        return None
    pairs = [each for part in found[0].tree.args if part.op == "parameters" for each in part.args]
    own = {each.word for each in walk(found[0].value) if each.op == "loop"}
    is_plain = all(each.op == "pair" and each.args[1].op == "name" for each in pairs)
    if not is_plain or len(pairs) != len(call.args) or own & names_in(call, *pairs):
        return None
    return found[0], replaced(found[0].value, {name(p.args[1].word): arg for p, arg in zip(pairs, call.args)})


def statements_of(text: ModelText) -> Iterator[Statement]:
    declared = {item.name for item in text.items}
    unfixed = {item.name for item in text.items if item.kind == "callable" or text.is_variable(item)}
    waiting = [Statement((), item.tree.args[-1], (item,)) for item in text.of_kind("constraint")]
    for clauses, body, items in waiting:
        if body.op == "/\\":
            waiting += [Statement(clauses, each, items) for each in operands(body, "/\\")]
        elif comprehension := looped(body, "forall"):
            inner, *new = comprehension
            words = [each.word for each in (*clauses, *new) if each.op == "loop"]
            is_plain = all(each.op in ("loop", "where") and is_writable(each) for each in new)
            if is_plain and len({*words} - declared) == len(words) and unfixed.isdisjoint(names_in(*new)):
                split = (
                    [where(part) for part in operands(each.args[0], "/\\")] if each.op == "where" else [each]
                    for each in new
                )
                waiting.append(Statement((*clauses, *(each for own in split for each in own)), inner, items))
        elif body.op == "call" and len(items) < _MOST_CALLS and (called := _inlined(text, body)):
            waiting.append(Statement(clauses, called[1], (*items, called[0])))
        elif is_writable(body):
            inside = {each.word for each in walk(body) if each.op == "loop"}
            reached = names_in(*(item.tree for item in text.reached_from(names_in(body))))
            if "opt" not in reached and inside.isdisjoint(declared | {each.word for each in clauses}):
                yield Statement(clauses, body, items)
