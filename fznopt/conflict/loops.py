"""The loops around a conjunct, and how their passes are told apart."""

from __future__ import annotations

import json
from itertools import pairwise
from typing import NamedTuple

from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tokens import Tokens, all_words, split, words_of


def _is_list(text: ModelText, item: Item, name: str) -> bool:
    """Declared with one index, and not hidden by a name of the item's own."""
    declared, pairs = text.declaration(name), set(pairwise(all_words(item.tokens)))
    return bool(declared and len(declared.index_sets) == 1) and pairs.isdisjoint(((":", name), (name, "=")))


class Loop(NamedTuple):
    generator: Tokens  # without its `where`
    source: Tokens  # what it runs over
    shown: str  # a string expression for its variable's value
    indexing: Edit | None = None

    @property
    def name(self) -> str:
        return self.generator[0].word

    def indexed(self, text: ModelText, item: Item) -> Loop:
        """For a loop over variables. Whether one has a value depends on which constraints a copy has."""
        index, array = f"fznopt_index_{self.generator[0].start}", item.text_of(self.source)
        quoted = json.dumps(" ".join(array.split()), ensure_ascii=False)
        if _is_list(text, item, array):
            shown = f'{quoted} ++ "[" ++ show({index}) ++ "]"'
        else:
            array, shown = f"array1d({array})", f'"element \\({index}) of " ++ {quoted}'
        generator = f"{index} in index_set({array}), {self.name} in [{array}[{index}]]"
        return self._replace(shown=shown, indexing=item.replacing(self.generator, generator))


def loops_of(generators: Tokens) -> list[Loop]:
    """`a, b in S` is two loops over one source."""
    loops: list[Loop] = []
    source: Tokens = ()
    for piece in reversed(split(generators, (",",))):
        generator = split(piece, ("where",))[0]
        name, *rest = words_of(generator) or [""]
        source = generator[2:] if rest else source
        if rest[:1] in ([], ["in"]) and name != "_" and (name.isidentifier() or name.startswith("'")):
            loops.append(
                Loop(generator, source, f'if is_fixed({name}) then show(fix({name})) else "_" endif')
            )
    return loops[::-1]
