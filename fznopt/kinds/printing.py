"""A node's body as MiniZinc writes it, in pieces that a printer fills with its own names."""

from __future__ import annotations

from typing import Final, NamedTuple

from fznopt.flatzinc.model import Expr
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Refs, Rows

ACCESS: Final = "[]"  # the operator whose arguments are an array and its indices


class Term(NamedTuple):
    ref: int
    is_condition: bool = False  # it stands where a Boolean must


class Terms(NamedTuple):
    """A sum of references, each times its coefficient."""

    terms: list[tuple[int, int]]


class Items(NamedTuple):
    """An array of references."""

    refs: Refs
    ranges: tuple[Domain, ...] = ()  # the index sets, unless it has one that starts at 1


class Matrix(NamedTuple):
    rows: Rows


class Printed(NamedTuple):
    """An argument is a Term, Terms, Items, a Matrix, or a flat expression such as an int, tuple or IntSet."""

    name: str
    args: tuple[Expr, ...]
    is_operator: bool = False  # the name stands between the arguments


def indexed(refs: Refs, first: int) -> Items:
    return Items(refs, () if first == 1 else ((first, first + len(refs) - 1),))
