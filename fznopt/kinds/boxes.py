"""Boxes that share a plane."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed
from fznopt.kinds.record import CP_SAT, BackEnd, Record
from fznopt.kinds.resources import none_negative
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Boxes, columns

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


class BoxesRecord(Record[Boxes]):
    kinds = (Boxes,)

    def printed(self, node: Boxes, domains: list[Domain]) -> Printed:
        xs, widths, ys, heights = [Items(refs) for refs in columns(node.args, 4)]
        return Printed("diffn", (xs, ys, widths, heights))

    def is_whole_in(self, back_end: BackEnd, node: Boxes, domains: list[Domain]) -> bool:
        _, widths, _, heights = columns(node.args, 4)
        return back_end == CP_SAT and none_negative(widths + heights, domains)

    def decompose(self, node: Boxes, parts: Parts) -> None:
        xs, widths, ys, heights = columns(node.args, 4)
        parts.expect(3 * len(xs) ** 2)
        for one, other in combinations(range(len(xs)), 2):
            ways = [
                parts.put_before(starts[first], sizes[first], starts[second])
                for starts, sizes in ((xs, widths), (ys, heights))
                for first, second in ((one, other), (other, one))
            ]
            parts.clause(*ways)

    def state(self, node: Boxes, model: Writer) -> None:
        xs, widths, ys, heights = columns(node.args, 4)
        across = [model.interval(x, width) for x, width in zip(xs, widths)]
        upwards = [model.interval(y, height) for y, height in zip(ys, heights)]
        boxes = model.add().no_overlap_2d
        boxes.x_intervals.extend(across)
        boxes.y_intervals.extend(upwards)
