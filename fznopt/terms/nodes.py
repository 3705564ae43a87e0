"""Nodes: the constraints of the term graph, over references.

A reference is `2 * variable + sign`. The odd one means `1 - variable` and exists only for 0/1
variables, so `ref ^ 1` negates a literal. Booleans and 0/1 integers are the same thing here, and
a constant is a fixed variable. A node's `result` is its value, so nodes that use the results of
others form the nested terms.

    kind          args                  data                 meaning
    LE, EQ, NE    even references       coefficients         result <-> sum(data * args) KIND rhs
    OR, AND, XOR  literals                                   result <-> KIND(args)
    IN            x                     a domain             result <-> x in data
    TIMES, DIV,   x, y                                       result = x KIND y
      MOD, POW
    ABS           x                                          result = |x|
    MIN, MAX      operands                                   result = KIND(args)
    ELEMENT       *indices, *items      each index's range   result = items[indices]; one index or two
    COUNT         value, *items                              result = number of items equal to value
    ALLDIFFERENT  items
    LEX           *left, *right         strict               left < right, or <=; equal lengths
    CARDINALITY   *items, *counts       Cover                see Cover
    TABLE         columns               rows                 rhs is 1 if the others fix the last column
    DISJUNCTIVE   starts                positive durations   no two tasks overlap
    INVERSE       *left, *right         their first indices  left[i] = j <-> right[j] = i
    OPAQUE        its int and bool variables                 whatever `origin` says

Up to IN, a node whose result is TRUE simply holds, and `half` weakens `<->` to `result -> ...`.
From ALLDIFFERENT on, the result is TRUE.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final, NamedTuple

if TYPE_CHECKING:
    from fznopt.flatzinc.model import Constraint

FALSE: Final = 0  # also the integer 0
TRUE: Final = 1  # also the integer 1

DEAD: Final = 0
LE: Final = 1
EQ: Final = 2
NE: Final = 3
OR: Final = 4
AND: Final = 5
XOR: Final = 6
IN: Final = 7
TIMES: Final = 8
DIV: Final = 9
MOD: Final = 10
POW: Final = 11
ABS: Final = 12
MIN: Final = 13
MAX: Final = 14
ELEMENT: Final = 15
COUNT: Final = 16
ALLDIFFERENT: Final = 17
LEX: Final = 18
CARDINALITY: Final = 19
TABLE: Final = 20
DISJUNCTIVE: Final = 21
INVERSE: Final = 22
OPAQUE: Final = 23

# How far a node has moved from its origin.
INTACT: Final = 0  # the origin is still the best way to write it
SIMPLIFIED: Final = 1  # the origin still means the same, but is no longer the best form
REWRITTEN: Final = 2  # the origin means something else, or there is none


class Cover(NamedTuple):
    """How often each value occurs: between its limits or, without limits, as the count variables say."""

    values: tuple[int, ...]
    limits: tuple[tuple[int, int], ...] | None
    closed: bool  # the items take no other values


class Node:
    __slots__ = (
        "kind",
        "args",
        "data",
        "rhs",
        "result",
        "half",
        "origin",
        "state",
        "position",
        "cause",
        "implied",
        "queued",
    )

    def __init__(
        self,
        kind: int,
        args: tuple[int, ...],
        result: int = TRUE,
        data: Any = None,
        rhs: int = 0,
        half: bool = False,
    ) -> None:
        self.kind = kind
        self.args = args
        self.data = data
        self.rhs = rhs
        self.result = result
        self.half = half
        self.origin: Constraint | None = None
        self.state: int = REWRITTEN
        self.position = 0  # where it goes in the output: the index of a constraint of the input
        self.cause = ""  # the pass that made or last changed it
        self.implied = False  # follows from the rest, and is dropped unless an extraction uses it
        self.queued = False

    def __repr__(self) -> str:
        arrow = "->" if self.half else "="
        return f"Node({self.result} {arrow} kind {self.kind} {self.args} {self.data} {self.rhs})"


def wants_domain_consistency(node: Node) -> bool:
    """Splitting or merging such a constraint would weaken the propagation that the modeller asked for."""
    origin = node.origin
    return origin is not None and (
        "domain" in origin.annotations or "domain_propagation" in origin.annotations
    )


def split_cardinality(node: Node) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The items and the count variables of a CARDINALITY node."""
    cut = len(node.args) - (len(node.data.values) if node.data.limits is None else 0)
    return node.args[:cut], node.args[cut:]


def split_lex(node: Node) -> tuple[tuple[int, ...], tuple[int, ...]]:
    middle = len(node.args) // 2
    return node.args[:middle], node.args[middle:]
