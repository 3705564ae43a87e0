"""An array's item at a variable place."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr, IntSet
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import ACCESS, Items, Printed, Term, indexed
from fznopt.kinds.record import BackEnd, Record
from fznopt.kinds.references import Arguments, Misfit, Shape, Signature
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.elements import index_values, item_at, items_for
from fznopt.terms.nodes import EQ, Element, Refs, Sum
from fznopt.terms.store import Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables


def _vector(index: int, first: int, items: Refs, result: int) -> Element:
    return Element((index, *items), ((first, first + len(items) - 1),), result)


def _matrix(row: int, column: int, items: Refs, rows: Domain, columns: Domain, result: int) -> Element:
    if not len(rows) == len(columns) == 2 or dom.size(rows) * dom.size(columns) != len(items):
        raise Misfit
    return Element((row, column, *items), (rows, columns), result)


class ElementRecord(Record[Element]):
    kinds = (Element,)

    def shapes(self) -> dict[str, Shape]:
        plain = Signature("xXx", lambda index, items, result: _vector(index, 1, items, result))
        shifted = Signature("xnXx", _vector)
        patterns = {
            "array_{}_element": plain,
            "array_var_{}_element": plain,
            "array_var_{}_element_nonshifted": plain,  # a FlatZinc array starts at 1 anyway
            "{}_element": shifted,
            "var_{}_element": shifted,
            "{}_element2d": Signature("xxXddx", _matrix),
        }
        return {name.format(base): shape for base in ("int", "bool") for name, shape in patterns.items()}

    def spelt(self, node: Element, items: Arguments, result: Expr) -> Constraint:
        if len(node.ranges) == 1:
            return Constraint("int_element", (items[0], node.ranges[0][0], items[1:], result))
        return Constraint("int_element2d", (*items[:2], items[2:], *map(IntSet, node.ranges), result))

    def printed(self, node: Element, domains: list[Domain]) -> Printed:
        items, ranges = node.items(), node.ranges
        array = indexed(items, ranges[0][0]) if len(ranges) == 1 else Items(items, ranges)
        return Printed(ACCESS, (array, *[Term(ref) for ref in node.indices()]), True)

    def propagate(self, node: Element, store: Store) -> None:
        domains, args = store.domains, node.args
        result = domains[node.result]
        values = index_values(node, domains)
        items = [domains[ref] for ref in items_for(node, values)]
        fitting = {item for item in set(items) if dom.overlaps(result, item)}
        store.work += 12 + len(items) + 3 * len(fitting) + len(result)
        if len(values) == 1:
            store.restrict(
                args[0], dom.from_values([v for v, item in zip(values[0], items) if item in fitting])
            )
        else:
            cells = [cell for cell, item in zip(product(*values), items) if item in fitting]
            for side in (0, 1):
                store.restrict(args[side], dom.from_values([cell[side] for cell in cells]))
        store.restrict(node.result, dom.union(fitting))
        chosen = [domains[ref] for ref in node.indices()]
        if all(index[0] == index[-1] for index in chosen):
            store.restrict(item_at(node, [index[0] for index in chosen]), domains[node.result])

    def is_whole_in(self, back_end: BackEnd, node: Element, domains: list[Domain]) -> bool:
        return len(node.ranges) == 1

    def decompose(self, node: Element, parts: Parts) -> None:
        """One index in place of two."""
        (rows, columns), items = node.ranges, node.items()
        place, width = parts.variable((1, len(items))), dom.size(columns)
        parts.add(Sum(EQ, (*node.indices(), place), (width, 1, -1), width * rows[0] + columns[0] - 1))
        parts.add(Element((place, *items), ((1, len(items)),), node.result))

    def state(self, node: Element, model: Writer) -> None:
        element = model.add().element
        element.linear_index.copy_from(model.expression(node.args[0], 1, -node.ranges[0][0]))
        element.linear_target.copy_from(model.expression(node.result))
        model.fill(element.exprs, node.items())

    def encode(self, node: Element, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.extensional import element

        index, *items = sat.integers(node.args)
        element(index, node.ranges[0][0], items, sat.integer(node.result))

    def clauses(self, node: Element, sizes: Estimator, ways: int) -> int:
        reached = tuple(items_for(node, index_values(node, sizes.domains)))
        return 2 * sizes.widths(reached) + 3 * len(reached) + 4 * sizes.widths((node.result,))
