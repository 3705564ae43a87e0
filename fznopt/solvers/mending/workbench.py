"""What a fault's row may ask of a model, and the variables and constraints that its form adds.

Each new variable is a function of the old ones, which propagation works out. Gecode relies on that
wherever the replaced constraint defined a variable.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from math import inf

from fznopt.flatzinc.model import (
    Array,
    BaseType,
    Constraint,
    Expr,
    FloatSet,
    IntSet,
    Model,
    Variable,
    elements,
)

_INTRODUCED = ("var_is_introduced", "is_defined_var")
Term = tuple[int, Expr]


def _assigned(item: Expr) -> Expr:
    while type(item) is Variable and item.value is not None:
        item = item.value
    return item


class Workbench:
    endless = inf  # the bound of a variable that has none

    def __init__(self, model: Model) -> None:
        self._model = model
        self.current = Constraint("", ())  # the one that is looked at
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []

    def members(self, array: Expr) -> tuple[Expr, ...]:
        return elements(array) if type(array) in (tuple, Array) else ()

    def is_variable(self, item: Expr) -> bool:
        return type(item) is Variable

    def ranges(self, item: Expr) -> tuple[Expr, ...]:
        """Of a number's declared domain or of a constant set, laid flat."""
        item = _assigned(item)
        if type(item) is Variable:
            return item.domain.bounds if item.domain else (0, 1) if item.type == "bool" else (-inf, inf)
        return item.bounds if type(item) is IntSet else (item, item)

    def low(self, item: Expr) -> Expr:
        return self.ranges(item)[0]

    def high(self, item: Expr) -> Expr:
        return self.ranges(item)[-1]

    def is_within(self, item: Expr, low: float, high: float) -> bool:
        return bool(low <= self.low(item) and self.high(item) <= high)

    def is_marked(self, *notes: str) -> bool:
        return any(note in self.current.annotations for note in notes)

    @cached_property
    def _equals(self) -> dict[Variable, Variable]:
        """Gecode's reader makes one variable of the two sides of an equality."""
        parents: dict[Variable, Variable] = {}
        for constraint in self._model.constraints:
            if constraint.name in ("int_eq", "bool_eq"):
                first, second = (_root(parents, _assigned(side)) for side in constraint.args)
                if type(first) is Variable and type(second) is Variable and first is not second:
                    parents[first] = second
        return parents

    def repeats(self, items: Iterable[Expr]) -> list[bool]:
        """For each, whether it is a variable that came before."""
        roots = [_root(self._equals, _assigned(item)) for item in items]
        first = {root: place for place, root in reversed(list(enumerate(roots))) if type(root) is Variable}
        return [type(root) is Variable and first[root] != place for place, root in enumerate(roots)]

    @cached_property
    def _uses_of_sets(self) -> dict[Variable, list[str]]:
        model = self._model
        places = [(each.name, each.args) for each in model.constraints]
        places += [("=", (each, each.value)) for each in model.variables if each.value is not None]
        places += [("=", each.elements) for each in model.arrays]
        uses: dict[Variable, list[str]] = {}
        for name, args in places:
            for item in (item for arg in args for item in (arg if type(arg) is tuple else (arg,))):
                if type(item) is Variable and item.type == "set":
                    uses.setdefault(item, []).append(name)
        return uses

    def uses(self, members: Expr) -> list[str]:
        """The predicates that a set variable is given to, and "=" for each declaration that names it."""
        return self._uses_of_sets.get(members, []) if type(members) is Variable else []

    @cached_property
    def _free_names(self) -> Iterator[str]:
        taken = {each.name for each in self._model.variables} | {each.name for each in self._model.arrays}
        return (name for name in map("X_FZNOPT_{}_".format, count(1)) if name not in taken)

    def _declare(self, type: BaseType, domain: IntSet | FloatSet | None = None) -> Variable:
        self.variables.append(Variable(next(self._free_names), type, domain, _INTRODUCED))
        return self.variables[-1]

    def boolean(self) -> Variable:
        return self._declare("bool")

    def real(self, low: float, high: float) -> Variable:
        return self._declare("float", FloatSet((low, high)) if -inf < low <= high < inf else None)

    def integer(self, low: Expr, high: Expr) -> Variable:
        """An empty range leaves the model without a solution."""
        self.require(low <= high)
        high = max(low, high)
        if low > -inf and high < inf:
            return self._declare("int", IntSet((low, high)))
        variable = self._declare("int")
        for sides in [(low, variable)] * (low > -inf) + [(variable, high)] * (high < inf):
            self.post("int_le", *sides)
        return variable

    def values(self, members: Iterable[int]) -> IntSet:
        return IntSet.of(members)

    def post(self, name: str, *args: Expr, notes: tuple[Expr, ...] = ()) -> None:
        self.constraints.append(Constraint(name, _frozen(args), notes))

    def repost(self, *args: Expr, without: Sequence[str] = ()) -> None:
        """The current constraint, with these arguments."""
        notes = tuple(note for note in self.current.annotations if note not in without)
        self.constraints.append(Constraint(self.current.name, _frozen(args), notes, self.current.defines))

    def require(self, holds: bool) -> None:
        if not holds:
            self.post("bool_eq", False, True)

    def clause(self, present: Sequence[Expr], absent: Sequence[Expr] = ()) -> None:
        self.post("bool_clause", tuple(present), tuple(absent))

    def test(self, name: str, *args: Expr) -> Variable:
        """The result of a Boolean function."""
        result = self.boolean()
        self.post(name, *args, result)
        return result

    def define(self, name: str, *args: Expr, low: Expr, high: Expr) -> Variable:
        """The result of an integer function."""
        result = self.integer(low, high)
        self.post(name, *args, result)
        return result

    def equate(self, terms: Sequence[Term], constant: int, result: Expr) -> None:
        """result = constant + terms"""
        weights: dict[Variable, int] = {}
        for weight, item in (*terms, (-1, result)):
            if type(item) is Variable:
                weights[item] = weights.get(item, 0) + weight
            else:
                constant += weight * item
        weights = {item: weight for item, weight in weights.items() if weight}
        if weights:
            self.post("int_lin_eq", list(weights.values()), list(weights), -constant)
        else:
            self.require(constant == 0)

    def total(
        self, terms: Sequence[Term], constant: int = 0, low: float = -inf, high: float = inf
    ) -> Variable:
        """A new variable for a sum, which must lie between `low` and `high`."""
        ends = [sorted((weight * self.low(item), weight * self.high(item))) for weight, item in terms]
        least, most = (constant + sum(pair[side] for pair in ends) for side in (0, 1))
        result = self.integer(max(low, least), min(high, most))
        self.equate(terms, constant, result)
        return result

    def choice(self, condition: Expr, then: Expr, otherwise: Expr) -> Variable:
        index = self.total([(1, self.define("bool2int", condition, low=0, high=1))], 1)
        low, high = min(self.low(then), self.low(otherwise)), max(self.high(then), self.high(otherwise))
        return self.define("array_var_int_element", index, (otherwise, then), low=low, high=high)

    def distinct(self, array: Expr) -> list[Expr]:
        items = self.members(array)
        return [
            self._twin(item) if is_repeat else item for item, is_repeat in zip(items, self.repeats(items))
        ]

    def _twin(self, variable: Variable) -> Variable:
        """Linked in a way that no reader turns back into one variable."""
        if variable.type == "int":
            copy = self.total([(1, variable)])
            self.constraints[-1].annotations = ("domain",)
            return copy
        copy = self.boolean()
        self.clause([copy], [variable])
        self.clause([variable], [copy])
        return copy


def _frozen(args: tuple[Expr, ...]) -> tuple[Expr, ...]:
    return tuple(tuple(arg) if type(arg) is list else arg for arg in args)


def _root(parents: dict[Variable, Variable], item: Expr) -> Expr:
    root = item
    while type(root) is Variable and root in parents:
        root = parents[root]
    while item is not root:
        parents[item], item = root, parents[item]
    return root
