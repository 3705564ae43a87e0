"""The reference that each int and bool variable of a model started with."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Final, final

from fznopt.flatzinc.model import Expr, Variable
from fznopt.terms.nodes import Stored

ABSENT: Final = -1


@final
class Sources:
    """A mapping that is laid out by `Variable.place`, since a dictionary would miss the cache at each use."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.refs: list[Stored] = []

    def add(self, variable: Variable, ref: int) -> None:
        variable.place = len(self.variables)
        self.variables.append(variable)
        self.refs.append(ref)

    def place_of(self, expr: Expr) -> int:
        if type(expr) is not Variable:
            return ABSENT
        place = expr.place
        return place if 0 <= place < len(self.variables) and self.variables[place] is expr else ABSENT

    def __contains__(self, expr: Expr) -> bool:
        return self.place_of(expr) != ABSENT

    def __getitem__(self, variable: Variable) -> int:
        place = self.place_of(variable)
        if place == ABSENT:
            raise KeyError(variable)
        ref: int = self.refs[place]
        return ref

    def __iter__(self) -> Iterator[Variable]:
        return iter(self.variables)

    def items(self) -> Iterable[tuple[Variable, int]]:
        return zip(self.variables, self.refs)
