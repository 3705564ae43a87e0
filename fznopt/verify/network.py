"""A flat model as numbered slots and checks on them, ready to be searched."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import combinations
from operator import itemgetter
from typing import Any

from fznopt.flatzinc.model import Array, Expr, FloatSet, IntSet, Model, Variable, elements
from fznopt.verify.evaluator import CannotEvaluate, meaning_of, members, value_of
from fznopt.verify.meaning import Meaning

SMALL = 64  # a domain up to this size is listed, and filtered by trying each value
_UNBOUNDED = range(-(2**61), 2**61)
_LARGEST_SET_UNIVERSE = 12

Domain = Collection[Any]
Getter = Callable[[list[Any]], Any]


class _Unlisted:
    """The domain of a float or a large set variable, whose value has to be computed."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __len__(self) -> int:
        return len(_UNBOUNDED) + 1

    def __contains__(self, value: object) -> bool:
        return True

    def __iter__(self) -> Iterator[Any]:
        raise CannotEvaluate(f"cannot list the values of {self._name}, and no constraint computes it")


def _candidates(variable: Variable) -> tuple[Domain, bool]:
    """The values to try, and whether they all lie in the declared domain."""
    if variable.type == "bool":
        return [True, False], True
    domain = variable.domain
    if variable.type == "int" and domain is None:
        return _UNBOUNDED, True
    if isinstance(domain, IntSet):
        listed = members(domain)
        if variable.type == "int":
            if isinstance(listed, frozenset) and len(listed) <= SMALL:
                return sorted(listed), True
            return range(domain.bounds[0], domain.bounds[-1] + 1), len(domain.bounds) == 2
        if variable.type == "set" and isinstance(listed, frozenset) and len(listed) <= _LARGEST_SET_UNIVERSE:
            sizes = range(len(listed) + 1)
            return [frozenset(some) for size in sizes for some in combinations(sorted(listed), size)], True
    return _Unlisted(variable.name), False


class Check:
    """One constraint. `slots` are its distinct variables."""

    def __init__(self, meaning: Meaning, getters: list[Getter], scopes: list[list[int]]) -> None:
        self.meaning = meaning
        self._getters = getters
        mentions = [slot for scope in scopes for slot in scope]
        self.slots = list(dict.fromkeys(mentions))
        self.result = None
        if meaning.result is not None:
            self._inputs = getters[1:] if meaning.result == 0 else getters[:-1]
            self.result = next((s for s in scopes[meaning.result] if mentions.count(s) == 1), None)

    def holds(self, values: list[Any]) -> bool:
        return self.meaning.holds(*[get(values) for get in self._getters])

    def supported(self, slot: int, domain: Domain, values: list[Any]) -> Domain | None:
        """The values of the one open slot that satisfy the constraint, or None if that costs too much."""
        meaning = self.meaning
        if slot == self.result and meaning.compute:
            value = meaning.compute(*[get(values) for get in self._inputs])
            return [value] if value is not None and value in domain else []
        if not isinstance(domain, list) and meaning.difference and meaning.comparison != "ne":
            samples = []
            for values[slot] in 0, 1:
                samples.append(meaning.difference(*[get(values) for get in self._getters]))
            return self._solve(samples[1] - samples[0], samples[0], domain, values)
        if not isinstance(domain, list) and len(domain) > SMALL:
            return None
        return [values[slot] for values[slot] in domain if self.holds(values)]

    def _solve(self, slope: Any, offset: Any, domain: Domain, values: list[Any]) -> Domain | None:
        """The values x for which slope * x + offset compares with zero as it should."""
        comparison = self.meaning.comparison
        if slope == 0:
            return domain if self.holds(values) else []
        if not isinstance(domain, range):
            return [-offset / slope] if comparison == "eq" else None
        if comparison == "eq":
            return [-offset // slope] if offset % slope == 0 and -offset // slope in domain else []
        if comparison in ("ge", "gt"):
            slope, offset = -slope, -offset
        if comparison in ("lt", "gt"):
            offset += 1
        if slope > 0:
            return range(domain.start, min(domain.stop, -offset // slope + 1))
        return range(max(domain.start, -(offset // slope)), domain.stop)


class Network:
    """Variables take the first slots of `values`, and constants the rest. An alias has no slot."""

    def __init__(self, model: Model, predicates: Mapping[str, Meaning]) -> None:
        own = [variable for variable in model.variables if variable.value is None]
        self._slots = {variable: slot for slot, variable in enumerate(own)}
        self.values: list[Any] = [None] * len(own)
        self.domains: list[Domain] = []
        self.checks: list[Check] = []
        for variable in model.variables:
            exact = False
            if variable.value is None:
                candidates, exact = _candidates(variable)
                self.domains.append(candidates)
            if not exact:
                self._restrict((variable,), variable)
        for array in model.arrays:
            self._restrict(array.elements, array)
        for constraint in model.constraints:
            name, args = constraint.name, constraint.args
            self._add(predicates.get(name) or meaning_of(name, len(args)), args)
        # Only a hint for the search order, so a wrong defines_var does no harm.
        self.defined = {check.result for check in self.checks}
        self.defined.update(self._slots.get(c.defines) for c in model.constraints if c.defines)

    def _restrict(self, items: tuple[Expr, ...], declaration: Variable | Array) -> None:
        if declaration.domain is None:
            return
        allowed = members(declaration.domain)
        if declaration.type == "set":
            inside = Meaning(lambda values: all(value in allowed for value in values))
        else:
            inside = Meaning(lambda value: value in allowed)
        for item in items:
            self._add(inside, (item,))

    def _add(self, meaning: Meaning, args: tuple[Expr, ...]) -> None:
        compiled = [self.compile(arg) for arg in args]
        plain = [arg.elements if type(arg) is Array else arg for arg in args]
        for item, possible in meaning.limits(*plain) if meaning.limits else ():
            for slot in self.compile(item)[1]:
                self.domains[slot] = [value for value in sorted(set(possible)) if value in self.domains[slot]]
        for part in meaning.implies(*plain) if meaning.implies else ():
            self._add(*part)
        self.checks.append(
            Check(meaning, [getter for getter, _ in compiled], [scope for _, scope in compiled])
        )

    def _slot(self, item: Expr) -> int:
        while isinstance(item, Variable) and item.value is not None:
            item = item.value
        if not isinstance(item, Variable):
            self.values.append(value_of(item, {}) if isinstance(item, IntSet | FloatSet) else item)
            return len(self.values) - 1
        if item not in self._slots:
            raise CannotEvaluate(f"the variable {item.name} is used but not declared")
        return self._slots[item]

    def compile(self, expr: Expr) -> tuple[Getter, list[int]]:
        """A function from `values` to the expression's value, and the variables that it reads."""
        is_array = isinstance(expr, Array | tuple)
        slots = [self._slot(item) for item in (elements(expr) if is_array else (expr,))]
        scope = [slot for slot in slots if slot < len(self._slots)]
        if is_array and len(slots) < 2:
            return lambda values: tuple([values[slot] for slot in slots]), scope
        return itemgetter(*slots), scope
