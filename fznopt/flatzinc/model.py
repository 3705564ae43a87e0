"""The flat model: FlatZinc items with every name resolved to the object it stands for.

Scalar parameters and array accesses are replaced by their values when a file is read. The classes
are written out by hand because `dataclasses` costs start-up time. `serializable` keeps the compiled ones
fit for `copy` and `pickle`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from mypy_extensions import mypyc_attr

BaseType = Literal["int", "bool", "float", "set"]

# bool, int, float, IntSet, FloatSet, Variable, Array, or a tuple of those (an array literal).
# Inside annotations also str (a bare identifier), Text and Call.
Expr = Any


@mypyc_attr(serializable=True)
class _Value:
    """Equality by class and fields, so that no value is mistaken for an array literal."""

    __slots__ = ()

    def _fields(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Value) and type(other) is type(self) and self._fields() == other._fields()

    def __hash__(self) -> int:
        return hash(self._fields())

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._fields()!r}"


@mypyc_attr(serializable=True)
class IntSet(_Value):
    """Sorted, non-touching ranges laid flat: {1,2,3,7} is (1, 3, 7, 7), and the empty set is ()."""

    __slots__ = ("bounds",)

    def __init__(self, bounds: tuple[int, ...]) -> None:
        self.bounds = bounds

    def _fields(self) -> tuple[Any, ...]:
        return (self.bounds,)

    @staticmethod
    def of(values: Iterable[int]) -> IntSet:
        bounds: list[int] = []
        for value in sorted(set(values)):
            if bounds and bounds[-1] == value - 1:
                bounds[-1] = value
            else:
                bounds += (value, value)
        return IntSet(tuple(bounds))


@mypyc_attr(serializable=True)
class FloatSet(_Value):
    """Float ranges laid flat, as in IntSet."""

    __slots__ = ("bounds",)

    def __init__(self, bounds: tuple[float, ...]) -> None:
        self.bounds = bounds

    def _fields(self) -> tuple[Any, ...]:
        return (self.bounds,)


@mypyc_attr(serializable=True)
class Text(_Value):
    """A string literal, with its escapes resolved."""

    __slots__ = ("value",)

    def __init__(self, value: str) -> None:
        self.value = value

    def _fields(self) -> tuple[Any, ...]:
        return (self.value,)


@mypyc_attr(serializable=True)
class Call(_Value):
    """An annotation with arguments."""

    __slots__ = ("name", "args")

    def __init__(self, name: str, args: tuple[Expr, ...]) -> None:
        self.name = name
        self.args = args

    def _fields(self) -> tuple[Any, ...]:
        return self.name, self.args


@mypyc_attr(serializable=True)
class Variable:
    """A decision variable. `value` is the constant or variable that its declaration assigns."""

    __slots__ = ("name", "type", "domain", "annotations", "value", "place")

    def __init__(
        self,
        name: str,
        type: BaseType,
        domain: IntSet | FloatSet | None = None,
        annotations: tuple[Expr, ...] = (),
        value: Expr = None,
    ) -> None:
        self.name = name
        self.type = type
        self.domain = domain
        self.annotations = annotations
        self.value = value
        self.place = -1  # among its model's int and bool variables, once `Sources` has counted those

    def __repr__(self) -> str:
        return self.name


@mypyc_attr(serializable=True)
class Array:
    """A named array of parameters or variables. `domain` restricts every element.

    `shape` is the argument of `output_array`, as (low, high) pairs, or None if the array is not
    printed. That annotation is not in `annotations`.
    """

    __slots__ = ("name", "type", "is_var", "elements", "domain", "annotations", "shape")

    def __init__(
        self,
        name: str,
        type: BaseType,
        is_var: bool,
        elements: tuple[Expr, ...],
        domain: IntSet | FloatSet | None = None,
        annotations: tuple[Expr, ...] = (),
        shape: tuple[tuple[int, int], ...] | None = None,
    ) -> None:
        self.name = name
        self.type = type
        self.is_var = is_var
        self.elements = elements
        self.domain = domain
        self.annotations = annotations
        self.shape = shape

    def __repr__(self) -> str:
        return self.name


@mypyc_attr(serializable=True, acyclic=True)
class Constraint:
    """A predicate call. `defines` is the argument of `defines_var`, which is not in `annotations`."""

    __slots__ = ("name", "args", "annotations", "defines")

    def __init__(
        self,
        name: str,
        args: tuple[Expr, ...],
        annotations: tuple[Expr, ...] = (),
        defines: Variable | None = None,
    ) -> None:
        self.name = name
        self.args = args
        self.annotations = annotations
        self.defines = defines

    def __repr__(self) -> str:
        return f"{self.name}{self.args!r}"


class Solve(NamedTuple):
    goal: Literal["satisfy", "minimize", "maximize"] = "satisfy"
    objective: Expr = None
    annotations: tuple[Expr, ...] = ()


@mypyc_attr(serializable=True)
class Model:
    """One FlatZinc instance.

    `predicates` maps a declared predicate's name to the text between its brackets. Both declaration
    lists are in file order, and a variable's `value` only names an earlier variable. `library` is the
    folder that the header comment gives as the solver's library.
    """

    __slots__ = ("library", "predicates", "variables", "arrays", "constraints", "solve")

    def __init__(self) -> None:
        self.library: str | None = None
        self.predicates: dict[str, str] = {}
        self.variables: list[Variable] = []
        self.arrays: list[Array] = []
        self.constraints: list[Constraint] = []
        self.solve = Solve()


def elements(array: Expr) -> tuple[Expr, ...]:
    """The members of an array argument, named or literal."""
    members: tuple[Expr, ...] = array.elements if type(array) is Array else array
    return members
