"""Which declared domains and which definitions a conflict rests on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

from fznopt.conflict.widening import widenings
from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tree import names_in

HasSolution = Callable[[Sequence[Edit]], bool | None]


def _undefining(text: ModelText, item: Item, declared: Item) -> list[Edit]:
    """One that takes its type or its shape from its value can only lose its domain."""
    assert item.tail
    if {"any", "list"} & names_in(declared.type) or {"int", "_"} & {
        each.word for each in declared.index_sets
    }:
        return list(chain(*widenings(text, declared)[:1]))
    rest = "satisfy; var int: _objective" if item.kind == "solve" else ""
    return [item.removal() if item.kind == "assignment" else item.replacing(item.tail, rest)]


class Declarations:
    """One takes part if the conflict has a solution once it is gone."""

    def __init__(self, text: ModelText, names: set[str]) -> None:
        self._text, self._names = text, names
        self._defined = {  # each with its declaration
            item: declared
            for item in text.of_kind("declaration", "assignment", "solve")
            for declared in [text.declaration(item.name) or item]
            if item.value and (item.kind == "solve" or text.is_variable(declared))
        }
        self._unnamed: list[Item] = []  # definitions that restrict the conflict, though it does not name them
        self._needless: set[Item] = set()
        self.certain: set[Item] = set()

    def _reached(self) -> set[Item]:
        roots = [*self._unnamed, *(self._defined[item] for item in self._unnamed)]
        roots += self._text.of_kind("solve") * ("_objective" in self._names)
        names = names_in(*(part for item in roots for part in (item.type, item.value) if part))
        return {*roots, *self._text.reached_from(self._names | names)}

    def definitions(self) -> list[Item]:
        reached = self._reached()
        return [item for item in self._defined if item in reached]

    def domains(self) -> list[Item]:
        suspects = self._reached() - self._needless
        kinds = self._text.of_kind("declaration", "type")
        return [item for item in kinds if item in suspects and widenings(self._text, item)]

    def _without_unnamed(self, has_solution: HasSolution) -> list[Edit]:
        """A definition restricts its arguments even if nothing uses it. Returns the removal of the others."""
        named = self._reached()
        others = {
            item: _undefining(self._text, item, own)
            for item, own in self._defined.items()
            if item not in named
        }
        edits = list(chain(*others.values()))
        answer = has_solution(edits) if edits else None
        if not answer:
            return edits * (answer is False)
        self._unnamed, edits = [item for item in others if others[item]], []
        for item in self._unnamed[:]:
            if has_solution(edits + others[item]) is False:
                edits += others[item]
                self._unnamed.remove(item)
        return edits

    def examine(self, has_solution: HasSolution) -> None:
        edits = self._without_unnamed(has_solution)
        for item in sorted(self.domains(), key=lambda each: not each.value):
            for wider in widenings(self._text, item):
                if (answer := has_solution([*edits, *wider])) is not None:
                    break
            if answer:
                self.certain.add(item)
            elif answer is False:
                self._needless.add(item)
                edits += wider
