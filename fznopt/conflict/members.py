"""What a conflict is made of: the conjuncts of the constraint items, each for some values of its loops."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tokens import STRING, Tokens, all_words, split, words_of

_LOOSER_THAN_AND = ("<->", "->", "<-", "\\/", "xor")
_WRAPPERS = ("redundant_constraint", "implied_constraint", "symmetry_breaking_constraint")
_BRANCHES = ("then", "elseif", "else")


class Loop(NamedTuple):
    name: str  # of its variable
    shown: str  # a string expression for that one's value
    source: Tokens = ()  # the array of variables that it runs over, if it does
    indexing: Edit | None = None  # which then gives it an index


class Conjunct(NamedTuple):
    item: Item
    tokens: Tokens
    loops: tuple[Loop, ...]  # around it
    name: str  # a string expression, or ""

    @property
    def text(self) -> str:
        return self.item.text_of(self.tokens)

    @property
    def context(self) -> Tokens:
        """All that names its variables."""
        return [*self.tokens, *(token for loop in self.loops for token in loop.source)]

    def values(self) -> str:
        """A string expression that tells its instances apart."""
        shown = [f'"{loop.name} = " ++ {loop.shown}' for loop in self.loops]
        return ' ++ ", " ++ '.join(shown + [f'"named " ++ show({self.name})'] * ("\\(" in self.name)) or '""'


class Member(NamedTuple):
    conjunct: int
    values: str


def _is_array_of_variables(text: ModelText, item: Item, source: Tokens) -> bool:
    """A declared one or a slice of it, unless the item may have a name of its own like that."""
    name, *rest = words_of(source) or [""]
    declared, pairs = text.declaration(name), set(pairwise(all_words(item.tokens)))
    is_whole = not rest or (rest == ["["] and ".." in words_of(source[1].inner))
    is_hidden = not pairs.isdisjoint(((":", name), (name, "in"), (name, "=")))
    return (
        bool(declared and text.is_variable(declared) and declared.index_sets) and is_whole and not is_hidden
    )


def _over_variables(text: ModelText, item: Item, generator: Tokens, source: Tokens) -> Loop:
    """A variable has no value to tell it by, so its loop gets an index."""
    name, array = generator[0].word, " ".join(item.text_of(source).split())
    index, declared = f"fznopt_index_{generator[0].start}", text.declaration(array)
    quoted = json.dumps(array, ensure_ascii=False)
    if declared and len(declared.index_sets) == 1:
        listed, shown = array, f'{quoted} ++ "[" ++ showDzn({index}) ++ "]"'
    else:
        listed = f"array1d({item.text_of(source)})"
        shown = f'"element \\({index}) of " ++ {quoted}'
    indexed = f"{index} in index_set({listed}), {name} in [{listed}[{index}]]"
    return Loop(name, shown, source, item.replacing(generator, indexed))


def _loops(text: ModelText, item: Item, generators: Tokens) -> Iterator[Loop]:
    """`a, b in S` is two loops over one source."""
    source: Tokens = ()
    for piece in reversed(split(generators, (",",))):
        generator = split(piece, ("where",))[0]
        name, *rest = words_of(generator) or [""]
        source = generator[2:] if rest else source
        if rest[:1] in ([], ["in"]) and name != "_" and (name.isidentifier() or name.startswith("'")):
            if _is_array_of_variables(text, item, source):
                yield _over_variables(text, item, generator, source)
            else:
                yield Loop(name, f'if is_fixed({name}) then showDzn(fix({name})) else "_" endif')


def _operands(tokens: Tokens) -> list[Tokens]:
    """Those that all must hold. A `let` reaches as far right as it can."""
    words = words_of(tokens)
    head = words[: words.index("let")] if "let" in words else words
    looser = [word for word in head if word in _LOOSER_THAN_AND]
    if looser:
        return [tokens[head.index("->") + 1 :]] if looser == ["->"] else [tokens]
    *first, last = split(tokens[: len(head)], ("/\\",))
    return [*first, [*last, *tokens[len(head) :]]]


def _within(text: ModelText, whole: Conjunct) -> list[Conjunct]:
    """The next smaller conjuncts, if there are any."""
    item, tokens, loops, _ = whole
    words, operands = words_of(tokens), _operands(tokens)

    def each(parts: list[Tokens], generators: Tokens = ()) -> list[Conjunct]:
        around = {loop.name: loop for loop in (*loops, *list(_loops(text, item, generators))[::-1])}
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
        return each([body], generators[0]) if len(generators) == 1 else []
    if words == ["if"]:
        marks = [word for word in words_of(tokens[0].inner) if word in _BRANCHES]
        parts = split(tokens[0].inner, _BRANCHES)[1:]
        return each([part for mark, part in zip(marks, parts) if mark != "elseif"])
    if words[:3] == ["let", "{", "in"] and {"var", "any", "constraint"}.isdisjoint(
        all_words(tokens[1].inner)
    ):
        return each([tokens[3:]])
    return []


def _conjuncts(text: ModelText, item: Item) -> Iterator[Conjunct]:
    is_named = words_of(item.tokens[1:3]) == ["::", STRING]
    waiting = [Conjunct(item, item.tokens[3 if is_named else 1 :], (), "")]
    while waiting:
        whole = waiting.pop()
        if parts := _within(text, whole):
            waiting += parts[::-1]
        elif whole.tokens:
            yield whole


def conjuncts_of(text: ModelText) -> list[Conjunct]:
    return [conjunct for item in text.of_kind("constraint") for conjunct in _conjuncts(text, item)]
