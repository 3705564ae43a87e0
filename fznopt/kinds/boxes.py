"""Boxes that share a plane."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, Final

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed
from fznopt.kinds.record import CP_SAT, BackEnd, Record
from fznopt.kinds.references import Arguments, Shape, Signature, abreast
from fznopt.kinds.resources import none_negative
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Boxes, Refs, columns
from fznopt.terms.store import Conflict, Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


_MOST_FOR_ALL_PAIRS: Final = 60


class BoxesRecord(Record[Boxes]):
    kinds = (Boxes,)

    def shapes(self) -> dict[str, Shape]:
        return {"nooverlap": Signature("XXXX", lambda *arrays: Boxes(abreast(*arrays)))}

    def spelt(self, node: Boxes, items: Arguments, result: Expr) -> Constraint:
        return Constraint("nooverlap", tuple(columns(items, 4)))

    def printed(self, node: Boxes, domains: list[Domain]) -> Printed:
        xs, widths, ys, heights = [Items(refs) for refs in columns(node.args, 4)]
        return Printed("diffn", (xs, ys, widths, heights))

    def propagate(self, node: Boxes, store: Store) -> None:
        """Two boxes with one way left to lie apart must take it."""
        xs, widths, ys, heights = columns(node.args, 4)
        count, domains = len(xs), store.domains
        if count > _MOST_FOR_ALL_PAIRS:
            return
        store.work += 2 * count * count
        starts: Refs = xs + ys
        sizes = [domains[ref][0] for ref in widths + heights]
        if any(size <= 0 for size in sizes):
            return
        for one in range(count):
            for other in range(one):
                ways = before = after = 0
                for way in range(4):
                    first, second = (one, other) if way & 1 else (other, one)
                    if way & 2:
                        first, second = first + count, second + count
                    if domains[starts[first]][0] + sizes[first] <= domains[starts[second]][-1]:
                        ways, before, after = ways + 1, first, second
                if not ways:
                    raise Conflict
                if ways == 1:
                    store.at_least(starts[after], domains[starts[before]][0] + sizes[before])
                    store.at_most(starts[before], domains[starts[after]][-1] - sizes[before])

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
