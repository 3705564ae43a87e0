"""Circuits, and a permutation with its inverse."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed, indexed
from fznopt.kinds.record import CP_SAT, SAT, BackEnd, Record
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import FALSE, AllDifferent, Circuit, Inverse, halves
from fznopt.terms.refs import negation

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer


class CircuitRecord(Record[Circuit]):
    kinds = (Circuit,)

    def printed(self, node: Circuit, domains: list[Domain]) -> Printed:
        return Printed("sub" * node.may_skip + "circuit", (indexed(node.args, node.first),))

    def is_whole_in(self, back_end: BackEnd, node: Circuit, domains: list[Domain]) -> bool:
        return back_end == CP_SAT or not node.may_skip

    def decompose(self, node: Circuit, parts: Parts) -> None:
        """A subcircuit's rank grows along every edge, but those into its least node."""
        successors, first = node.args, node.first
        parts.restrict(successors, first, first + len(successors) - 1)
        parts.expect(3 * sum([dom.size(parts.domain(ref)) for ref in successors]))
        parts.add(AllDifferent(successors))
        ranks = [parts.variable((1, len(successors))) for _ in successors]
        has_begun = FALSE
        for head, own in enumerate(successors):
            for tail, ref in enumerate(successors):
                if tail != head and dom.contains(parts.domain(ref), first + head):
                    is_inner = parts.all_of((has_begun, parts.has_value(ref, first + head)))
                    parts.at_most((ranks[tail],), (ranks[head],), -1, is_inner)
            has_begun = parts.any_of((has_begun, negation(parts.has_value(own, first + head))))

    def state(self, node: Circuit, model: Writer) -> None:
        arcs: list[tuple[int, int, int]] = []
        for tail, ref in enumerate(node.args):
            allowed: Domain = (node.first, node.first + len(node.args) - 1)
            allowed = allowed if node.may_skip else dom.without(allowed, node.first + tail)
            model.confine(ref, allowed)
            for value in dom.values(dom.intersect(model.domains[ref], allowed)):
                arcs.append((tail, value - node.first, model.has_value(ref, value)))
        if arcs:
            circuit = model.add().circuit
            circuit.tails.extend([tail for tail, _, _ in arcs])
            circuit.heads.extend([head for _, head, _ in arcs])
            circuit.literals.extend(model.indices(tuple([literal for _, _, literal in arcs])))


class InverseRecord(Record[Inverse]):
    kinds = (Inverse,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Inverse, domains: list[Domain]) -> Printed:
        (left, right), (first_left, first_right) = halves(node), node.first_indices
        return Printed("inverse", (indexed(left, first_left), indexed(right, first_right)))

    def state(self, node: Inverse, model: Writer) -> None:
        """CP-SAT's counts from 0, and takes no expressions."""
        sides = []
        for refs, first in zip(halves(node), node.first_indices[::-1]):
            sides.append(tuple([model.variable((0, len(refs) - 1)) for _ in refs]))
            for ref, copy in zip(refs, sides[-1]):
                model.linear((ref, copy), (1, -1), (first, first))
        inverse = model.add().inverse
        inverse.f_direct.extend(model.indices(sides[0]))
        inverse.f_inverse.extend(model.indices(sides[1]))
