"""Which declared domains a conflict rests on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from fznopt.errors import FznoptError
from fznopt.mzn.items import Edit, Item, ModelText
from fznopt.mzn.tokens import Tokens, words_of

_BOUNDLESS = ("", "int", "bool", "float", "set of int")


def _widening(item: Item) -> Edit:
    return item.replacing(item.domain, "float" if "." in words_of(item.domain) else "int")


class Domains:
    """A domain takes part if the conflict has a solution once that domain is gone."""

    def __init__(self, text: ModelText, tokens: Tokens) -> None:
        self._text, self._tokens = text, tokens
        self._needless: list[Item] = []
        self.certain: set[Item] = set()

    def suspects(self) -> list[Item]:
        """A defined variable restricts others, even if nothing uses it."""
        text = self._text
        bounded = [
            item for item in text.of_kind("declaration") if " ".join(words_of(item.domain)) not in _BOUNDLESS
        ]
        bounded = [item for item in bounded if item not in self._needless]
        defining = [token for item in bounded if item.has_value for token in item.tokens]
        reached = set(text.reached_from([*self._tokens, *defining]))
        return [item for item in bounded if item in reached]

    def examine(self, has_solution: Callable[[Sequence[Edit]], bool | None]) -> None:
        for item in sorted(self.suspects(), key=lambda each: not each.has_value):
            with suppress(FznoptError):  # MiniZinc may need the bounds
                if item in self.suspects():
                    answer = has_solution(list(map(_widening, (*self._needless, item))))
                    self._needless += [item] * (answer is False)
                    self.certain |= {item} if answer else set()
