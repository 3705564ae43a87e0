"""A constraint's arguments as references and numbers, and the shapes in which they make a node.

The reader has checked the standard builtins. A global whose arguments do not fit raises Misfit.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fznopt.flatzinc.model import Array, Expr, IntSet, Variable, elements
from fznopt.terms.nodes import TRUE, Function, Node, Refs, Stored
from fznopt.terms.problem import Problem
from fznopt.terms.sources import ABSENT

Arguments = tuple[Expr, ...]


class Misfit(Exception):
    """The arguments are not what this predicate takes, so it is some other of the same name."""


class References:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._sources = problem.sources
        self._named: dict[Array, Refs] = {}

    def stored(self, expr: Expr) -> Stored:
        place = self._sources.place_of(expr)
        if place != ABSENT:
            return self._sources.refs[place]
        if isinstance(expr, int):
            return self.problem.constant(int(expr))
        raise Misfit

    def ref(self, expr: Expr) -> int:
        ref: int = self.stored(expr)
        return ref

    def refs(self, array: Expr) -> Refs:
        if type(array) is tuple:
            members: Arguments = array
            return tuple(self.stored(member) for member in members)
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

    def result(self, args: Arguments, operands: int) -> int:
        """The argument after the operands, or TRUE if there is none."""
        return self.ref(args[operands]) if len(args) > operands else TRUE

    def by_signature(self, signature: str, args: Arguments) -> list[Any] | None:
        """A letter for each argument: x an int or bool, n a number, d a constant set, and s any set.

        A capital is an array of those. None if the arguments do not fit.
        """
        if len(signature) != len(args):
            return None
        try:
            return [self._converted(signature[place], arg) for place, arg in enumerate(args)]
        except Misfit:
            return None

    def _converted(self, letter: str, arg: Expr) -> Any:
        if letter == "x":
            return self.stored(arg)
        if letter == "X":
            return self.refs(arg)
        if letter == "N":
            return self.numbers(arg)
        if letter == "S" and type(arg) in (Array, tuple):
            return [self._converted("s", member) for member in elements(arg)]
        if letter == "d" and type(arg) is IntSet:
            return arg.bounds
        is_set = type(arg) is IntSet or (type(arg) is Variable and arg.type == "set")
        if (letter == "s" and is_set) or (letter == "n" and type(arg) is int):
            return arg
        raise Misfit


def abreast(*arrays: Refs) -> Refs:
    """Arrays of one length, end to end."""
    if len({len(array) for array in arrays}) != 1:
        raise Misfit
    return tuple([ref for array in arrays for ref in array])


class Shape:
    def read(self, given: References, args: Arguments) -> Node:
        raise NotImplementedError


class Application(Shape):
    """The operands, then the result."""

    def __init__(self, kind: type[Function]) -> None:
        self.kind = kind

    def read(self, given: References, args: Arguments) -> Node:
        refs = given.refs(args)
        return self.kind(refs[:-1], refs[-1])


class Signature(Shape):
    """The arguments go to `build` as the first of these signatures that fits them has them."""

    def __init__(self, signatures: str, build: Callable[..., Node]) -> None:
        self.signatures = signatures.split()
        self.build = build

    def read(self, given: References, args: Arguments) -> Node:
        for signature in self.signatures:
            if (converted := given.by_signature(signature, args)) is not None:
                return self.build(*converted)
        raise Misfit
