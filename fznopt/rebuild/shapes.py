"""Reading a constraint's arguments into a node, one function for each shape in the builtin table.

The reader has checked the standard builtins. A global whose arguments do not fit is some other
predicate of the same name: its function raises Misfit, and it passes through.
"""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from fznopt.flatzinc.model import Array, Expr, IntSet, Variable
from fznopt.terms.builtins import Builtin
from fznopt.terms.nodes import ELEMENT, TRUE, Cover, Node
from fznopt.terms.problem import Problem

Arguments = tuple[Expr, ...]
Ranges = tuple[tuple[int, ...], ...]


class Misfit(Exception):
    pass


class Shapes:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sources = problem.sources
        self._named: dict[Array, tuple[int, ...]] = {}

    def reader(self, row: Builtin) -> Callable[[Builtin, Arguments], Node]:
        read: Callable[[Builtin, Arguments], Node] = getattr(self, row.shape)
        return read

    def ref(self, expr: Expr) -> int:
        ref = self.sources.get(expr)
        if ref is not None:
            return ref
        if isinstance(expr, int):
            return self.problem.constant(int(expr))
        raise Misfit

    def refs(self, array: Expr) -> tuple[int, ...]:
        if type(array) is tuple:
            try:
                return tuple(map(self.sources.__getitem__, array))
            except KeyError:
                return tuple(map(self.ref, array))
        if type(array) is not Array:
            raise Misfit
        if array not in self._named:
            self._named[array] = self.refs(array.elements)
        return self._named[array]

    def numbers(self, array: Expr) -> tuple[int, ...]:
        members = array.elements if type(array) is Array else array
        if type(members) is not tuple or not all(isinstance(member, int) for member in members):
            raise Misfit
        return tuple(map(int, members))

    def _result(self, args: Arguments, operands: int) -> int:
        return self.ref(args[operands]) if len(args) > operands else TRUE

    def _relation(
        self, row: Builtin, refs: tuple[int, ...], coefficients: tuple[int, ...], right: Expr, result: int
    ) -> Node:
        if type(right) is Variable:
            refs, coefficients, right = (*refs, self.ref(right)), (*coefficients, -1), 0
        sign, gap = row.detail
        if sign < 0:
            coefficients = tuple([-coefficient for coefficient in coefficients])
        return Node(row.kind, refs, result, coefficients, sign * right - gap)

    def comparison(self, row: Builtin, args: Arguments) -> Node:
        left, right = args[0], args[1]
        if type(left) is not Variable and type(right) is Variable:
            return self._relation(row, (self.ref(right),), (-1,), -left, self._result(args, 2))
        return self._relation(row, (self.ref(left),), (1,), right, self._result(args, 2))

    def linear(self, row: Builtin, args: Arguments) -> Node:
        coefficients = args[0].elements if type(args[0]) is Array else args[0]
        return self._relation(row, self.refs(args[1]), coefficients, args[2], self._result(args, 3))

    def boolean_sum(self, row: Builtin, args: Arguments) -> Node:
        refs = self.refs(args[0])
        return self._relation(row, refs, (1,) * len(refs), args[1], self._result(args, 2))

    def signed_sum(self, row: Builtin, args: Arguments) -> Node:
        return Node(row.kind, self.refs(args), TRUE, row.detail)

    def pair(self, row: Builtin, args: Arguments) -> Node:
        literals = (self.ref(args[0]) ^ row.detail[0], self.ref(args[1]) ^ row.detail[1])
        return Node(row.kind, literals, self._result(args, 2))

    def connective(self, row: Builtin, args: Arguments) -> Node:
        return Node(row.kind, self.refs(args[0]), self._result(args, 1))

    def clause(self, row: Builtin, args: Arguments) -> Node:
        negated = tuple([ref ^ 1 for ref in self.refs(args[1])])
        return Node(row.kind, self.refs(args[0]) + negated, self._result(args, 2))

    def membership(self, row: Builtin, args: Arguments) -> Node:
        if type(args[1]) is not IntSet:
            raise Misfit
        return Node(row.kind, (self.ref(args[0]),), self._result(args, 2), args[1].bounds)

    def function(self, row: Builtin, args: Arguments) -> Node:
        refs = self.refs(args)
        return Node(row.kind, refs[:-1], refs[-1])

    def extremum(self, row: Builtin, args: Arguments) -> Node:
        result, operands = args
        return Node(row.kind, self.refs(operands), self.ref(result))

    def _element(self, indices: Arguments, ranges: Ranges, items: tuple[int, ...], result: Expr) -> Node:
        if prod([high - low + 1 for low, high in ranges]) != len(items):
            raise Misfit
        return Node(ELEMENT, (*self.refs(indices), *items), self.ref(result), ranges)

    def element(self, row: Builtin, args: Arguments) -> Node:
        index, items, result = args
        return self.shifted_element(row, (index, 1, items, result))

    def shifted_element(self, row: Builtin, args: Arguments) -> Node:
        index, first, array, result = args
        if type(first) is not int:
            raise Misfit
        items = self.refs(array)
        return self._element((index,), ((first, first + len(items) - 1),), items, result)

    def matrix_element(self, row: Builtin, args: Arguments) -> Node:
        first, second, array, rows, columns, result = args
        if not all(type(axis) is IntSet and len(axis.bounds) == 2 for axis in (rows, columns)):
            raise Misfit
        return self._element((first, second), (rows.bounds, columns.bounds), self.refs(array), result)

    def occurrences(self, row: Builtin, args: Arguments) -> Node:
        times, array, value = args
        if type(times) is not int or type(value) is not int:
            raise Misfit
        items = self.refs(array)
        is_least, is_most = row.detail
        limits = (times if is_least else 0, times if is_most else len(items))
        return Node(row.kind, items, TRUE, Cover((value,), (limits,), False))

    def count(self, row: Builtin, args: Arguments) -> Node:
        items, value, result = args
        return Node(row.kind, (self.ref(value), *self.refs(items)), self.ref(result))

    def items(self, row: Builtin, args: Arguments) -> Node:
        (items,) = args
        return Node(row.kind, self.refs(items))

    def lex(self, row: Builtin, args: Arguments) -> Node:
        left, right = map(self.refs, args)
        common = min(len(left), len(right))
        # With equal prefixes the shorter side is the smaller.
        strict = row.detail if len(left) == len(right) else len(left) > len(right)
        return Node(row.kind, left[:common] + right[:common], TRUE, strict)

    def cardinality(self, row: Builtin, args: Arguments) -> Node:
        items, values, *rest = args
        cover = self.numbers(values)
        counts: tuple[int, ...] = ()
        limits = None
        if len(rest) == 1:
            counts = self.refs(rest[0])
        else:
            lows, highs = map(self.numbers, rest)
            limits = tuple(zip(lows, highs, strict=True))
        # Solvers disagree on a value that is listed twice.
        if not len(cover) == len(set(cover)) == len(counts if limits is None else limits):
            raise Misfit
        return Node(row.kind, self.refs(items) + counts, TRUE, Cover(cover, limits, row.detail))

    def table(self, row: Builtin, args: Arguments) -> Node:
        columns, cells = args
        refs, flat = self.refs(columns), self.numbers(cells)
        if not refs or len(flat) % len(refs):
            raise Misfit
        return Node(row.kind, refs, TRUE, tuple(zip(*[iter(flat)] * len(refs))))
