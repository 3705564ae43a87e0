"""The ways in which a predicate's arguments make a node. Each row of the builtin table has one.

The reader has checked the standard builtins. A global whose arguments do not fit raises Misfit, or
ValueError if their number is wrong, and passes through.
"""

from __future__ import annotations

from math import prod
from typing import Final

from fznopt.flatzinc.model import Array, Expr, IntSet, Variable, elements
from fznopt.kinds.references import Arguments, Misfit, References
from fznopt.terms import nodes
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, Node, Refs, Relation, Sum
from fznopt.terms.refs import negation

_PLUS: Final[tuple[int, ...]] = (1,)
_MINUS: Final[tuple[int, ...]] = (-1,)
_DIFFERENCE: Final[tuple[int, ...]] = (1, -1)


class Shape:
    def read(self, given: References, args: Arguments) -> Node:
        raise NotImplementedError


class SumShape(Shape):
    def __init__(self, relation: Relation, sign: int, gap: int) -> None:
        self.relation: Relation = relation
        self.sign = sign  # of the left side
        self.gap = gap  # what strictness takes off the right side

    def sum(
        self, given: References, refs: Refs, coefficients: tuple[int, ...], right: Expr, result: int
    ) -> Sum:
        if type(right) is Variable:
            refs, coefficients, right = (*refs, given.ref(right)), (*coefficients, -1), 0
        if self.sign < 0:
            coefficients = tuple([-coefficient for coefficient in coefficients])
        rhs: int = right
        return Sum(self.relation, refs, coefficients, self.sign * rhs - self.gap, result)


class Comparison(SumShape):
    def read(self, given: References, args: Arguments) -> Node:
        left, right = args[0], args[1]
        result = given.result(args, 2)
        if type(right) is not Variable:
            return self.sum(given, (given.stored(left),), _PLUS, right, result)
        if type(left) is not Variable:
            return self.sum(given, (given.stored(right),), _MINUS, -left, result)
        return self.sum(given, (given.stored(left), given.stored(right)), _DIFFERENCE, 0, result)


class Linear(SumShape):
    def read(self, given: References, args: Arguments) -> Node:
        first = args[0]
        coefficients = first.elements if type(first) is Array else first
        return self.sum(given, given.refs(args[1]), coefficients, args[2], given.result(args, 3))


class BooleanSum(SumShape):
    def read(self, given: References, args: Arguments) -> Node:
        refs = given.refs(args[0])
        return self.sum(given, refs, (1,) * len(refs), args[1], given.result(args, 2))


class SignedSum(Shape):
    """The arguments, with these coefficients, add up to 0."""

    def __init__(self, *coefficients: int) -> None:
        self.coefficients = coefficients

    def read(self, given: References, args: Arguments) -> Node:
        return Sum(EQ, given.refs(args), self.coefficients)


class Pair(Shape):
    """Two literals, each negated if its sign is 1. A third argument is the result."""

    def __init__(
        self, kind: type[nodes.Junction | nodes.Xor], first_sign: int = 0, second_sign: int = 0
    ) -> None:
        self.kind = kind
        self.first_sign = first_sign
        self.second_sign = second_sign

    def read(self, given: References, args: Arguments) -> Node:
        literals = (given.ref(args[0]) ^ self.first_sign, given.ref(args[1]) ^ self.second_sign)
        return self.kind(literals, given.result(args, 2))


class Connective(Shape):
    def __init__(self, kind: type[nodes.Junction | nodes.Xor]) -> None:
        self.kind = kind

    def read(self, given: References, args: Arguments) -> Node:
        return self.kind(given.refs(args[0]), given.result(args, 1))


class Clause(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        negated = tuple(negation(given.ref(literal)) for literal in elements(args[1]))
        return nodes.Or(given.refs(args[0]) + negated, given.result(args, 2))


class Membership(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        values = args[1]
        if type(values) is not IntSet:
            raise Misfit
        return nodes.Member(given.ref(args[0]), values.bounds, given.result(args, 2))


class Application(Shape):
    """The operands, then the result."""

    def __init__(self, kind: type[nodes.Function]) -> None:
        self.kind = kind

    def read(self, given: References, args: Arguments) -> Node:
        refs = given.refs(args)
        return self.kind(refs[:-1], refs[-1])


class ArrayExtremum(Shape):
    def __init__(self, kind: type[nodes.Extremum]) -> None:
        self.kind = kind

    def read(self, given: References, args: Arguments) -> Node:
        result, operands = args
        return self.kind(given.refs(operands), given.ref(result))


def _element(
    given: References, indices: Arguments, ranges: tuple[Domain, ...], items: Refs, result: Expr
) -> Node:
    if prod([high - low + 1 for low, high in ranges]) != len(items):
        raise Misfit
    return nodes.Element(given.refs(indices) + items, ranges, given.ref(result))


class Lookup(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        index, array, result = args
        items = given.refs(array)
        return _element(given, (index,), ((1, len(items)),), items, result)


class ShiftedLookup(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        index, first, array, result = args
        if type(first) is not int:
            raise Misfit
        items = given.refs(array)
        return _element(given, (index,), ((first, first + len(items) - 1),), items, result)


class MatrixLookup(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        first, second, array, rows, columns, result = args
        if not all(type(axis) is IntSet and len(axis.bounds) == 2 for axis in (rows, columns)):
            raise Misfit
        return _element(given, (first, second), (rows.bounds, columns.bounds), given.refs(array), result)


class Counting(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        items, value, result = args
        return nodes.Count((given.ref(value), *given.refs(items)), given.ref(result))


class Distinct(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        (items,) = args
        return nodes.AllDifferent(given.refs(items))


class Ordering(Shape):
    def __init__(self, is_strict: bool) -> None:
        self.is_strict = is_strict

    def read(self, given: References, args: Arguments) -> Node:
        left, right = [given.refs(arg) for arg in args]
        common = min(len(left), len(right))
        # With equal prefixes the shorter side is the smaller.
        is_strict = self.is_strict if len(left) == len(right) else len(left) > len(right)
        return nodes.Lex(left[:common] + right[:common], is_strict)


class Occurrences(Shape):
    """The number is the least that one value occurs, the most, or both."""

    def __init__(self, is_least: bool, is_most: bool) -> None:
        self.is_least = is_least
        self.is_most = is_most

    def read(self, given: References, args: Arguments) -> Node:
        times, array, value = args
        if type(times) is not int or type(value) is not int:
            raise Misfit
        items = given.refs(array)
        limits = (times if self.is_least else 0, times if self.is_most else len(items))
        return nodes.Cardinality(items, (value,), (limits,))


class Cover(Shape):
    """Items and values, then either the counts, or their lower and upper limits."""

    def __init__(self, is_closed: bool) -> None:
        self.is_closed = is_closed

    def read(self, given: References, args: Arguments) -> Node:
        items, listed, *rest = args
        values = given.numbers(listed)
        counts: Refs = ()
        limits = None
        if len(rest) == 1:
            counts = given.refs(rest[0])
        else:
            lows, highs = [given.numbers(arg) for arg in rest]
            limits = tuple(zip(lows, highs, strict=True))
        # Solvers disagree on a value that is listed twice.
        if not len(values) == len(set(values)) == len(counts if limits is None else limits):
            raise Misfit
        return nodes.Cardinality(given.refs(items) + counts, values, limits, self.is_closed)


class Tabular(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        columns, cells = args
        refs, flat = given.refs(columns), given.numbers(cells)
        if not refs or len(flat) % len(refs):
            raise Misfit
        return nodes.Table(refs, tuple(zip(*[iter(flat)] * len(refs))))
