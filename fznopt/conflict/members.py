"""What a conflict is made of: the conjuncts of the constraint items, each for some values of its loops."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fznopt.conflict.loops import Loop, loops_of
from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.tokens import STRING, Tokens, all_tokens, all_words, split, words_of

_LOOSER_THAN_AND = ("<->", "->", "<-", "\\/", "xor")
_WRAPPERS = ("redundant_constraint", "implied_constraint", "symmetry_breaking_constraint")
_BRANCHES = ("then", "elseif", "else")


class Conjunct(NamedTuple):
    item: Item
    tokens: Tokens
    loops: tuple[Loop, ...]  # around it
    name: str  # a string expression, or ""

    @property
    def text(self) -> str:
        return self.item.text_of(self.tokens)

    def values(self) -> str:
        """A string expression that tells its instances apart."""
        shown = [f'"{loop.name} = " ++ {loop.shown}' for loop in self.loops]
        return ' ++ ", " ++ '.join(shown + [f'"named " ++ show({self.name})'] * ("\\(" in self.name)) or '""'


class Member(NamedTuple):
    conjunct: int
    values: str


def _operands(tokens: Tokens) -> list[Tokens]:
    """Those that all must hold. A `let` reaches as far right as it can."""
    words = words_of(tokens)
    head = words[: words.index("let")] if "let" in words else words
    looser = [word for word in head if word in _LOOSER_THAN_AND]
    if looser:
        return [tokens[head.index("->") + 1 :]] if looser == ["->"] else [tokens]
    *first, last = split(tokens[: len(head)], ("/\\",))
    return [*first, [*last, *tokens[len(head) :]]]


def _within(whole: Conjunct) -> list[Conjunct]:
    """The next smaller conjuncts, if there are any."""
    item, tokens, loops, _ = whole
    words, operands = words_of(tokens), _operands(tokens)

    def each(parts: list[Tokens], generators: Tokens = ()) -> list[Conjunct]:
        around = {loop.name: loop for loop in (*loops, *loops_of(generators))}
        return [whole._replace(tokens=part, loops=tuple(around.values())) for part in parts if part]

    if len(operands[0]) < len(tokens):
        return each(operands)
    if words[-2:] == ["::", STRING] and len(words) <= 5 and words[-3] == "(":
        return [whole._replace(tokens=tokens[:-2], name=item.text_of(tokens[-1:]))]
    if words[-1:] == ["("] and (len(words) == 1 or (len(words) == 2 and words[0] in _WRAPPERS)):
        return each([tokens[-1].inner])
    if words == ["assert", "("] and len(arguments := split(tokens[1].inner, (",",))) == 3:
        return each(arguments[2:])
    if words == ["forall", "(", "("]:
        return each([tokens[2].inner], tokens[1].inner)
    if words == ["forall", "("] and words_of(tokens[1].inner) == ["["]:
        body, *generators = split(tokens[1].inner[0].inner, ("|",))
        return each(split(body, (":",))[-1:], generators[0]) if len(generators) == 1 else []
    if words == ["if"]:
        marks = [word for word in words_of(tokens[0].inner) if word in _BRANCHES]
        parts = split(tokens[0].inner, _BRANCHES)[1:]
        return each([part for mark, part in zip(marks, parts) if mark != "elseif"])
    if words[:3] == ["let", "{", "in"] and {"var", "any", "constraint"}.isdisjoint(
        all_words(tokens[1].inner)
    ):
        return each([tokens[3:]])
    return []


def _conjuncts(item: Item) -> Iterator[Conjunct]:
    is_named = words_of(item.tokens[1:3]) == ["::", STRING]
    waiting = [Conjunct(item, item.tokens[3 if is_named else 1 :], (), "")]
    while waiting:
        whole = waiting.pop()
        if parts := _within(whole):
            waiting += parts[::-1]
        elif whole.tokens:
            yield whole


def conjuncts_of(text: ModelText) -> list[Conjunct]:
    return [conjunct for item in text.of_kind("constraint") for conjunct in _conjuncts(item)]


def context_of(conjuncts: list[Conjunct], chosen: set[int]) -> Tokens:
    """The chosen ones with their loops and conditions, but without their siblings."""
    others = {
        (each.item, token.start)
        for number, each in enumerate(conjuncts)
        if number not in chosen
        for token in all_tokens(each.tokens)
    }
    items = {conjuncts[number].item for number in chosen}
    return [token for item in items for token in all_tokens(item.tokens) if (item, token.start) not in others]


def with_indices(text: ModelText, conjuncts: list[Conjunct], members: list[Member]) -> list[Conjunct]:
    """Each loop that showed no value for some member runs over variables, and gets an index."""
    unfixed = {
        (conjuncts[number].item, loop.generator[0].start)
        for number, values in members
        for loop in conjuncts[number].loops
        if f", {loop.name} = _," in f", {values},"
    }

    def indexed(item: Item, loop: Loop) -> Loop:
        return loop.indexed(text, item) if (item, loop.generator[0].start) in unfixed else loop

    return [each._replace(loops=tuple(indexed(each.item, loop) for loop in each.loops)) for each in conjuncts]
