"""What a conflict is made of: the conjuncts of the constraint items, each for some values of its loops."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fznopt.conflict.loops import Loop, loops_of
from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.tree import Expr, looped, names_in

_WRAPPERS = ("redundant_constraint", "implied_constraint", "symmetry_breaking_constraint")


class Conjunct(NamedTuple):
    item: Item
    tree: Expr
    loops: tuple[Loop, ...]  # around it
    name: str  # a string expression, or ""

    @property
    def text(self) -> str:
        return self.item.text_of(self.tree)

    def values(self) -> str:
        """A string expression that tells its instances apart."""
        shown = [f'"{loop.name} = " ++ {loop.shown}' for loop in self.loops]
        return ' ++ ", " ++ '.join(shown + [f'"named " ++ show({self.name})'] * ("\\(" in self.name)) or '""'


class Member(NamedTuple):
    conjunct: int
    values: str


def _within(whole: Conjunct) -> list[Conjunct]:
    """The next smaller conjuncts, if there are any."""
    op, args, word = whole.tree.op, whole.tree.args, whole.tree.word
    parts: Sequence[Expr] = ()
    if op == "::" and args[1].op == "string":
        return [whole._replace(tree=args[0], name=whole.item.text_of(args[1]))]
    if comprehension := looped(whole.tree, "forall"):
        body, *clauses = comprehension
        around = {loop.name: loop for loop in (*whole.loops, *loops_of(tuple(clauses)))}
        return [whole._replace(tree=body.args[1] if body.op == "pair" else body, loops=(*around.values(),))]
    if op == "/\\":
        parts = args
    elif op == "if":
        parts = (*args[1::2], *args[len(args) // 2 * 2 :])
    elif op == "call":
        parts = args[-1:] if (word, len(args)) == ("assert", 3) or word in _WRAPPERS else ()
    elif op == "->" or (op == "let" and {"var", "any", "constraint"}.isdisjoint(names_in(*args[:-1]))):
        parts = args[-1:]
    return [whole._replace(tree=part) for part in parts]


def conjuncts_of(text: ModelText) -> list[Conjunct]:
    waiting, found = (
        [Conjunct(item, item.tree.args[-1], (), "") for item in text.of_kind("constraint")][::-1],
        [],
    )
    while waiting:
        parts = _within(whole := waiting.pop())
        waiting += parts[::-1]
        found += [whole] * (not parts)
    return found


def names_around(conjuncts: list[Conjunct], chosen: set[int]) -> set[str]:
    """In the chosen ones, and in their loops and conditions, but not in their siblings."""
    others = {id(each.tree) for number, each in enumerate(conjuncts) if number not in chosen}
    reached = [item.tree for item in {conjuncts[number].item for number in chosen}]
    for each in reached:
        reached += [arg for arg in each.args if id(arg) not in others]
    return names_in(*(each.over(()) for each in reached))


def with_indices(text: ModelText, conjuncts: list[Conjunct], members: list[Member]) -> list[Conjunct]:
    """Each loop that showed no value for some member runs over variables, and gets an index."""
    unfixed = {
        (conjuncts[number].item, loop.clause.start)
        for number, values in members
        for loop in conjuncts[number].loops
        if f", {loop.name} = _," in f", {values},"
    }

    def indexed(item: Item, loop: Loop) -> Loop:
        return loop.indexed(text, item) if (item, loop.clause.start) in unfixed else loop

    return [each._replace(loops=tuple(indexed(each.item, loop) for loop in each.loops)) for each in conjuncts]
