"""Nodes: the constraints of the term graph, over references.

Booleans and 0/1 integers are the same thing here, and a constant is a fixed variable.
A node's `result` is its value, so nodes that use the results of others form the nested terms.

A class holds only what a node says. All else that is known of its kind is in its record, in `fznopt.kinds`.
"""

from __future__ import annotations

from operator import itemgetter
from typing import Any, Final, Literal, NamedTuple, NoReturn, cast, final

from mypy_extensions import mypyc_attr

from fznopt.flatzinc.model import Constraint
from fznopt.terms.domains import Domain

FALSE: Final = 0  # also the integer 0
TRUE: Final = 1  # also the integer 1

_SHORT: Final = 6  # below this many terms, searching them beats a dictionary

Refs = tuple[int, ...]
# A reference on its way from one container to another. As an `int`, compiled code would allocate a copy.
Stored = Any
Rows = tuple[tuple[int, ...], ...]

Relation = Literal["le", "eq", "ne"]
LE: Final = "le"
EQ: Final = "eq"
NE: Final = "ne"

# How far a node has moved from its origin.
State = Literal["intact", "simplified", "rewritten"]
INTACT: Final = "intact"  # the origin is still the best way to write it
SIMPLIFIED: Final = "simplified"  # the origin still means the same, but is no longer the best form
REWRITTEN: Final = "rewritten"  # the origin means something else, or there is none


def _is_rising(refs: Refs) -> bool:
    last = -1
    for ref in refs:
        if ref < last:
            return False
        last = ref
    return True


def _swapped(pair: tuple[Stored, ...]) -> tuple[int, ...]:
    return pair[1], pair[0]


def _place_in(refs: Refs, wanted: int) -> int:
    for place, ref in enumerate(refs):
        if ref == wanted:
            return place
    raise ValueError(wanted)


def in_order(refs: Refs) -> Refs:
    if _is_rising(refs):
        return refs
    return _swapped(refs) if len(refs) == 2 else tuple(sorted(refs))


def columns(refs: tuple[Stored, ...], count: int) -> list[tuple[Stored, ...]]:
    """The arguments cut into so many runs of one length."""
    length = len(refs) // count
    return [refs[place * length : (place + 1) * length] for place in range(count)]


def repeats_a_variable(refs: Refs) -> bool:
    if len(refs) > 3:
        last = -1
        for ref in refs:
            if ref >> 1 <= last:
                return len({each >> 1 for each in refs}) < len(refs)
            last = ref >> 1
        return False
    if len(refs) < 2:
        return False
    first, second, last = refs[0] >> 1, refs[1] >> 1, refs[-1] >> 1
    return first == second or (len(refs) == 3 and (last == first or last == second))  # noqa: SIM109


@mypyc_attr(acyclic=True)
class Node:
    __slots__ = (
        "args",
        "result",
        "half",
        "origin",
        "state",
        "position",
        "cause",
        "implied",
        "number",
        "alive",
        "queued",
    )

    def __init__(self, args: Refs, result: int = TRUE, half: bool = False) -> None:
        self.args = args
        self.result = result
        self.origin: Constraint | None = None
        self.state: State = REWRITTEN
        self.position = 0  # where it goes in the output: the index of a constraint of the input
        self.cause = ""  # the pass that made or last changed it
        self.number = -1  # its place in `Problem.nodes`, which a node that replaces it takes over
        self.half = half  # only ever set on a Condition
        self.implied = False  # follows from the rest, and is dropped unless an extraction uses it
        self.alive = True
        self.queued = False

    def details(self) -> tuple[object, ...]:
        """What it says besides its references, as its constructor takes that after the arguments."""
        return ()

    def __repr__(self) -> str:
        return f"{self.result} {'->' if self.half else '='} {type(self).__name__}{self.args}"


@mypyc_attr(acyclic=True)
class Condition(Node):
    """result <-> body, or result -> body if `half`. With the result TRUE, the body simply holds."""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Sum(Condition):
    """sum(coefficients * args) RELATION rhs"""

    __slots__ = ("relation", "coefficients", "rhs")

    def __init__(
        self,
        relation: Relation,
        args: Refs,
        coefficients: tuple[int, ...],
        rhs: int = 0,
        result: int = TRUE,
        half: bool = False,
    ) -> None:
        Node.__init__(self, args, result, half)
        self.relation: Relation = relation
        self.coefficients = coefficients
        self.rhs = rhs

    def details(self) -> tuple[object, ...]:
        return self.relation, self.coefficients, self.rhs

    def terms(self) -> list[tuple[int, int]]:
        """Each reference with its coefficient."""
        return list(zip(self.args, self.coefficients))

    def sorted_terms(self) -> tuple[Refs, tuple[int, ...]]:
        """The references in rising order, and their coefficients. No reference may be there twice."""
        args, coefficients = self.args, self.coefficients
        if _is_rising(args):
            return args, coefficients
        if len(args) == 2:
            return _swapped(args), _swapped(coefficients)
        rising = tuple(sorted(args))
        if coefficients.count(coefficients[0]) == len(args):
            return rising, coefficients
        if len(args) < _SHORT:
            return rising, tuple(coefficients[_place_in(args, ref)] for ref in rising)
        return rising, itemgetter(*rising)(dict(zip(args, coefficients)))

    def coefficient(self, ref: int) -> int:
        return self.coefficients[_place_in(self.args, ref)]

    def is_equation(self) -> bool:
        return self.result == TRUE and self.relation == EQ

    def is_difference(self) -> bool:
        """Whether the left side is one variable minus another."""
        coefficients = self.coefficients
        return len(coefficients) == 2 and coefficients[0] * coefficients[1] == -1

    def is_value_test(self) -> bool:
        """Whether the result says exactly if one variable has, or lacks, the value `rhs`."""
        return len(self.args) == 1 and self.relation != LE and self.result != TRUE and not self.half

    def tested_literal(self) -> int:
        """The literal that says, of a value test, that the variable has the value."""
        return self.result ^ 1 if self.relation == NE else self.result


@mypyc_attr(acyclic=True)
class Junction(Condition):
    """Over literals."""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Or(Junction):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class And(Junction):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Xor(Condition):
    """An odd number of the literals hold."""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Member(Condition):
    """The one argument is among the values."""

    __slots__ = ("values",)

    def __init__(self, ref: int, values: Domain, result: int = TRUE, half: bool = False) -> None:
        Node.__init__(self, (ref,), result, half)
        self.values = values

    def details(self) -> tuple[object, ...]:
        return (self.values,)


@mypyc_attr(acyclic=True)
class Function(Node):
    """result = an integer function of the arguments"""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Times(Function):
    __slots__ = ()


@mypyc_attr(acyclic=True)
class Partial(Function):
    """Of two arguments, and undefined for some of their values."""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Div(Partial):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Mod(Partial):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Pow(Partial):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Abs(Function):
    __slots__ = ()


@mypyc_attr(acyclic=True)
class Extremum(Function):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Min(Extremum):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Max(Extremum):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Element(Function):
    """items[indices], with one index or two. The arguments are the indices, then the items row by row."""

    __slots__ = ("ranges",)

    def __init__(self, args: Refs, ranges: tuple[Domain, ...], result: int = TRUE) -> None:
        Node.__init__(self, args, result)
        self.ranges = ranges  # the first and last value of each index

    def details(self) -> tuple[object, ...]:
        return (self.ranges,)

    def indices(self) -> Refs:
        return self.args[: len(self.ranges)]

    def items(self) -> Refs:
        return self.args[len(self.ranges) :]


@final
@mypyc_attr(acyclic=True)
class Count(Function):
    """How many of the other arguments equal the first."""

    __slots__ = ()


@mypyc_attr(acyclic=True)
class Global(Node):
    """It simply holds: the result is TRUE."""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class AllDifferent(Global):
    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Lex(Global):
    """The first half of the arguments comes before the second in lexicographic order, or equals it."""

    __slots__ = ("is_strict",)

    def __init__(self, args: Refs, is_strict: bool) -> None:
        Node.__init__(self, args)
        self.is_strict = is_strict

    def details(self) -> tuple[object, ...]:
        return (self.is_strict,)


@final
@mypyc_attr(acyclic=True)
class Cardinality(Global):
    """Each value occurs among the items between its limits or, without limits, as often as its count says.

    The arguments are the items, then the counts.
    """

    __slots__ = ("values", "limits", "is_closed")

    def __init__(
        self,
        args: Refs,
        values: tuple[int, ...],
        limits: tuple[tuple[int, int], ...] | None,
        is_closed: bool = False,
    ) -> None:
        Node.__init__(self, args)
        self.values = values
        self.limits = limits
        self.is_closed = is_closed  # the items take no other values

    def details(self) -> tuple[object, ...]:
        return self.values, self.limits, self.is_closed

    def items(self) -> Refs:
        return self.args[: len(self.args) - len(self.values)] if self.limits is None else self.args

    def counts(self) -> Refs:
        return self.args[len(self.args) - len(self.values) :] if self.limits is None else ()

    def lows_and_highs(self) -> Rows:
        return tuple([tuple([limit[end] for limit in self.limits or ()]) for end in (0, 1)])


@final
@mypyc_attr(acyclic=True)
class Table(Global):
    __slots__ = ("rows", "fixes_last")

    def __init__(self, args: Refs, rows: Rows, fixes_last: bool = False) -> None:
        Node.__init__(self, args)
        self.rows = rows
        self.fixes_last = fixes_last  # the last column is known to be a function of the others

    def details(self) -> tuple[object, ...]:
        return (self.rows,)


@mypyc_attr(acyclic=True)
class Heavy(Global):
    """Dear to propagate, and left as it is by normalising."""

    __slots__ = ()


@mypyc_attr(acyclic=True)
class Resource(Heavy):
    """At no time do the running tasks use more than the capacity."""

    __slots__ = ()

    def tasks(self) -> list[Refs]:
        """Their starts, their durations and their uses."""
        raise NotImplementedError

    def capacity(self) -> int:
        raise NotImplementedError


@final
@mypyc_attr(acyclic=True)
class Cumulative(Resource):
    """The arguments are the starts, the durations, the uses, and the capacity."""

    __slots__ = ()

    def tasks(self) -> list[Refs]:
        return columns(self.args[:-1], 3)

    def capacity(self) -> int:
        return self.args[-1]


@final
@mypyc_attr(acyclic=True)
class Disjunctive(Resource):
    """No two tasks overlap. The arguments are the starts, then the durations."""

    __slots__ = ("is_strict",)

    def __init__(self, args: Refs, is_strict: bool) -> None:
        Node.__init__(self, args)
        self.is_strict = is_strict  # not even a task of no duration may lie inside another

    def details(self) -> tuple[object, ...]:
        return (self.is_strict,)

    def tasks(self) -> list[Refs]:
        return [*columns(self.args, 2), (TRUE,) * (len(self.args) // 2)]

    def capacity(self) -> int:
        return TRUE


@final
@mypyc_attr(acyclic=True)
class Boxes(Heavy):
    """No two overlap. The arguments are the xs, the widths, the ys and the heights."""

    __slots__ = ()


@final
@mypyc_attr(acyclic=True)
class Circuit(Heavy):
    """The arguments are the successors of two or more nodes."""

    __slots__ = ("first", "may_skip")

    def __init__(self, args: Refs, first: int, may_skip: bool) -> None:
        Node.__init__(self, args)
        self.first = first  # the value that names the first node
        self.may_skip = may_skip  # a node may be its own successor, and so stay out

    def details(self) -> tuple[object, ...]:
        return self.first, self.may_skip


class Automaton(NamedTuple):
    """States and symbols start at 1. `steps` has a row for each state, and 0 for no way on."""

    states: int
    symbols: int
    steps: tuple[int, ...]
    start: int
    finals: Domain


@final
@mypyc_attr(acyclic=True)
class Regular(Heavy):
    """The arguments are a word that the automaton accepts."""

    __slots__ = ("automaton",)

    def __init__(self, args: Refs, automaton: Automaton) -> None:
        Node.__init__(self, args)
        self.automaton = automaton

    def details(self) -> tuple[object, ...]:
        return (self.automaton,)


@final
@mypyc_attr(acyclic=True)
class Inverse(Heavy):
    """left[i] = j <-> right[j] = i, for the two halves of the arguments."""

    __slots__ = ("first_indices",)

    def __init__(self, args: Refs, first_indices: tuple[int, int]) -> None:
        Node.__init__(self, args)
        self.first_indices = first_indices

    def details(self) -> tuple[object, ...]:
        return (self.first_indices,)


@final
@mypyc_attr(acyclic=True)
class BinPacking(Heavy):
    """Each load is the weight of the items in its bin. The arguments are the items' bins, then the loads."""

    __slots__ = ("weights", "first")

    def __init__(self, args: Refs, weights: tuple[int, ...], first: int) -> None:
        Node.__init__(self, args)
        self.weights = weights  # none is negative
        self.first = first  # the value that names the first bin

    def details(self) -> tuple[object, ...]:
        return self.weights, self.first

    def bins(self) -> Refs:
        return self.args[: len(self.weights)]

    def loads(self) -> Refs:
        return self.args[len(self.weights) :]


@final
@mypyc_attr(acyclic=True)
class Opaque(Global):
    """A constraint of unknown meaning, which passes through. The arguments are its int and bool variables."""

    __slots__ = ("call",)

    def __init__(self, args: Refs, call: Constraint) -> None:
        Node.__init__(self, args)
        self.call = call

    def details(self) -> tuple[object, ...]:
        return (self.call,)


ConditionKind = Sum | Or | And | Xor | Member
FunctionKind = Times | Div | Mod | Pow | Abs | Min | Max | Element | Count
HeavyKind = Cumulative | Disjunctive | Boxes | Circuit | Regular | Inverse | BinPacking
GlobalKind = AllDifferent | Lex | Cardinality | Table | HeavyKind | Opaque
Kind = ConditionKind | FunctionKind | GlobalKind


def as_kind(node: Node) -> Kind:
    """The same node, for a choice among the kinds that ends in `unhandled`."""
    return cast(Kind, node)


def unhandled(node: NoReturn) -> NoReturn:
    """mypy refuses a call that some kind can reach."""
    raise TypeError(f"no case for {node!r}")


def halves(node: Lex | Inverse) -> tuple[Refs, Refs]:
    middle = len(node.args) // 2
    return node.args[:middle], node.args[middle:]


def is_clause(node: Node) -> bool:
    return isinstance(node, Or) and node.result == TRUE


def wants_domain_consistency(node: Node) -> bool:
    """Splitting or merging such a constraint would weaken the propagation that the modeller asked for."""
    origin = node.origin
    if origin is None or not origin.annotations:
        return False
    return "domain" in origin.annotations or "domain_propagation" in origin.annotations
