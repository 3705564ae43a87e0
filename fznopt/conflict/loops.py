"""The loops around a conjunct, and how their passes are told apart."""

from __future__ import annotations

import json
from typing import NamedTuple

from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tree import Expr, walk


def _is_list(text: ModelText, item: Item, name: str) -> bool:
    """Declared with one index, and not hidden by a name of the item's own."""
    declared, own = (
        text.declaration(name),
        (each for each in walk(item.tree) if each.op in ("declaration", "=")),
    )
    is_hidden = any(name == (each.word or each.args[0].word) for each in own)
    return bool(declared and len(declared.index_sets) == 1) and not is_hidden


class Loop(NamedTuple):
    clause: Expr
    shown: str  # a string expression for its variable's value
    indexing: Edit | None = None

    @property
    def name(self) -> str:
        return self.clause.word

    def indexed(self, text: ModelText, item: Item) -> Loop:
        """For a loop over variables. Whether one has a value depends on which constraints a copy has."""
        index, array = f"fznopt_index_{self.clause.start}", item.text_of(self.clause.args[0])
        quoted = json.dumps(" ".join(array.split()), ensure_ascii=False)
        if _is_list(text, item, array):
            shown = f'{quoted} ++ "[" ++ show({index}) ++ "]"'
        else:
            array, shown = f"array1d({array})", f'"element \\({index}) of " ++ {quoted}'
        generator = f"{index} in index_set({array}), {self.name} in [{array}[{index}]]"
        return self._replace(shown=shown, indexing=item.replacing(self.clause, generator))


def loops_of(clauses: tuple[Expr, ...]) -> list[Loop]:
    return [
        Loop(each, f'if is_fixed({each.word}) then show(fix({each.word})) else "_" endif')
        for each in clauses
        if each.op == "loop" and each.word not in ("", "_")
    ]
