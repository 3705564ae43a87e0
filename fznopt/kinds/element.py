"""An array's item at a variable place."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import ACCESS, Items, Printed, Term, indexed
from fznopt.kinds.record import BackEnd, Record
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, Element, Sum

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


class ElementRecord(Record[Element]):
    kinds = (Element,)

    def printed(self, node: Element, domains: list[Domain]) -> Printed:
        items, ranges = node.items(), node.ranges
        array = indexed(items, ranges[0][0]) if len(ranges) == 1 else Items(items, ranges)
        return Printed(ACCESS, (array, *[Term(ref) for ref in node.indices()]), True)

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
