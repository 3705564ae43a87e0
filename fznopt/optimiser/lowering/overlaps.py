"""Scalar products of Boolean rows, written as the sizes of intersections of sets.

Gecode spends most of each node on copying its variables and propagators. Two rows need a conjunction
for each column, but only one intersection.
"""

from __future__ import annotations

from collections import Counter
from typing import Final

from fznopt.flatzinc.model import Constraint, Expr, IntSet, Model, Variable, elements
from fznopt.optimiser.lowering.faces import Faces
from fznopt.optimiser.rebuild.pins import named_variables, pinned_variables, variables_in
from fznopt.terms import domains as dom

LINK: Final = "gecode_link_set_to_booleans"
NEEDED: Final = frozenset((LINK, "set_intersect", "set_card"))
_RELATIONS: Final = {"bool_lin_eq": ("eq", 1), "bool_lin_le": ("le", 1), "bool_lin_ge": ("le", -1)}
_SHORTEST: Final = 16
_LEAST_SAVING: Final = 2  # conjunctions for each cell of the rows

Row = dict[int, Variable]  # by column


class _Product:
    """weight * sum(firsts * seconds) + constant, on the left side of a `bool_lin_*`."""

    def __init__(self, call: Constraint, conjunctions: list[Constraint], weight: int, constant: int) -> None:
        self.call = call
        self.conjunctions = conjunctions
        self.weight = weight
        self.constant = constant
        self.firsts: list[Variable] = [elements(each.args[0])[0] for each in conjunctions]
        self.seconds: list[Variable] = [elements(each.args[0])[1] for each in conjunctions]


def _is_pair(call: Constraint) -> bool:
    pair = elements(call.args[0])
    return len(pair) == 2 and all(type(each) is Variable for each in (*pair, call.args[1]))


def _products(model: Model, shortest: int) -> list[_Product]:
    sums = [c for c in model.constraints if c.name in _RELATIONS and len(elements(c.args[1])) >= shortest]
    if not sums:
        return []
    pairs = {c.args[1]: c for c in model.constraints if c.name == "array_bool_and" and _is_pair(c)}
    found = []
    for call in sums:
        terms = list(zip(elements(call.args[0]), elements(call.args[1])))
        weights = {a for a, term in terms if term is not True}
        if len(weights) == 1 and all(term is True or term in pairs for _, term in terms):
            conjunctions = [pairs[term] for _, term in terms if term is not True]
            constant = sum([a for a, term in terms if term is True])
            found.append(_Product(call, conjunctions, weights.pop(), constant))
    if not found:
        return []
    uses = Counter(variables_in([each.args for each in model.constraints]))
    uses.update(pinned_variables(model, named_variables(model)))
    uses.update(variables_in([variable.value for variable in model.variables]))
    uses.update(variables_in(model.arrays))
    return [each for each in found if all(uses[call.args[1]] == 2 for call in each.conjunctions)]


def _classes(groups: list[list[Variable]]) -> dict[Variable, int]:
    """Numbers the classes that arise when the members of each group are joined."""
    holders: dict[Variable, list[list[Variable]]] = {}
    for group in groups:
        for member in group:
            holders.setdefault(member, []).append(group)
    numbers: dict[Variable, int] = {}
    count = 0
    for first in holders:
        if first not in numbers:
            numbers[first], queue = count, [first]
            for member in queue:
                for group in holders[member]:
                    fresh = [each for each in group if each not in numbers]
                    numbers.update([(each, count) for each in fresh])
                    queue += fresh
                    group.clear()
            count += 1
    return numbers


def _cardinality(faces: Faces, product: _Product, common: Variable) -> list[Constraint]:
    size = faces.fresh((0, len(product.conjunctions)), False)
    relation, sign = _RELATIONS[product.call.name]
    weights: tuple[Expr, ...] = (sign * product.weight, -sign)
    return [
        Constraint("set_card", (common, size), (), size),
        Constraint(f"int_lin_{relation}", (weights, (size, product.call.args[2]), -sign * product.constant)),
    ]


def _intersection(faces: Faces, first: Expr, second: Expr, columns: set[int]) -> Constraint:
    common = faces.fresh_set(dom.from_values(columns))
    return Constraint("set_intersect", (first, second, common), (), common)


def write_as_sets(
    model: Model, faces: Faces, shortest: int = _SHORTEST, least_saving: int = _LEAST_SAVING
) -> None:
    """Changes nothing unless the factors of all the products form rows and columns."""
    products = _products(model, shortest)
    row_of = _classes([side[:] for each in products for side in (each.firsts, each.seconds)])
    column_of = _classes([[x, y] for each in products for x, y in zip(each.firsts, each.seconds)])
    rows: dict[int, Row] = {}
    for variable, number in row_of.items():
        if rows.setdefault(number, {}).setdefault(column_of[variable], variable) is not variable:
            return
    if any(len(set(each.firsts)) < len(each.firsts) for each in products):
        return
    cells = sum([max(row) - min(row) + 1 for row in rows.values()])
    if not products or sum([len(each.conjunctions) for each in products]) < least_saving * cells:
        return
    declared = len(faces.added)
    sets = {number: faces.fresh_set(dom.from_values(row)) for number, row in rows.items()}
    links = []
    for number, row in rows.items():
        flags = tuple([row.get(column, False) for column in range(min(row), max(row) + 1)])
        links.append(Constraint(LINK, (sets[number], flags, min(row)), (), sets[number]))
    written: dict[int, list[Constraint]] = {}
    for product in products:
        one, other = row_of[product.firsts[0]], row_of[product.seconds[0]]
        counted = {column_of[each] for each in product.firsts}
        shared = rows[one].keys() & rows[other].keys()
        calls = [_intersection(faces, sets[one], sets[other], shared)]
        if counted != shared:
            calls.append(_intersection(faces, calls[0].args[2], IntSet(dom.from_values(counted)), counted))
        written[id(product.call)] = calls + _cardinality(faces, product, calls[-1].args[2])
        written.update([(id(call), []) for call in product.conjunctions])
    gone = {call.args[1] for each in products for call in each.conjunctions}
    model.constraints = links + [new for old in model.constraints for new in written.get(id(old), [old])]
    model.variables = [each for each in model.variables if each not in gone] + faces.added[declared:]
