"""A constraint's arguments as references and numbers."""

from __future__ import annotations

from typing import Any

from fznopt.flatzinc.model import Array, Expr, IntSet, Variable, elements
from fznopt.terms.nodes import TRUE, Refs, Stored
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

    def by_signature(self, signature: str, args: Arguments) -> list[Any]:
        """A letter for each argument: x an int or bool, n a number, d a constant set, and s any set.

        A capital is an array of those.
        """
        if len(signature) != len(args):
            raise Misfit
        return [self._converted(letter, arg) for letter, arg in zip(signature, args)]

    def _converted(self, letter: str, arg: Expr) -> Any:
        if letter == "x":
            return self.stored(arg)
        if letter in "XN":
            return self.refs(arg) if letter == "X" else self.numbers(arg)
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
