"""Circuits, and a permutation with its inverse."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.counting import keep_different
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed, indexed
from fznopt.kinds.record import CP_SAT, SAT, BackEnd, Record
from fznopt.kinds.references import Arguments, Misfit, Shape, Signature, abreast
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import (
    FALSE,
    AllDifferent,
    Circuit,
    Inverse,
    columns,
    halves,
)
from fznopt.terms.refs import negation
from fznopt.terms.store import MOST_WORK_AT_ONCE, Conflict, Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables


def _circuit(may_skip: bool, one: Expr, other: Expr) -> Circuit:
    """Gecode has the offset first and Chuffed last. Without one, the first node's number is not known."""
    first, successors = (one, other) if type(one) is int else (other, one)
    if len(successors) < 2:  # solvers disagree on those
        raise Misfit
    return Circuit(successors, first, may_skip)


class CircuitRecord(Record[Circuit]):
    kinds = (Circuit,)

    def shapes(self) -> dict[str, Shape]:
        return {
            "sub" * skips + "circuit": Signature("Xn nX", partial(_circuit, skips)) for skips in (False, True)
        }

    def spelt(self, node: Circuit, items: Arguments, result: Expr) -> Constraint:
        if node.origin and type(node.origin.args[0]) is int:
            return Constraint(node.origin.name, (node.first, items))
        return Constraint("sub" * node.may_skip + "circuit", (items, node.first))

    def printed(self, node: Circuit, domains: list[Domain]) -> Printed:
        return Printed("sub" * node.may_skip + "circuit", (indexed(node.args, node.first),))

    def propagate(self, node: Circuit, store: Store) -> None:
        """The successors differ, and no path closes before it has every node."""
        successors = node.args
        domains, first, count = store.domains, node.first, len(successors)
        for ref in successors:
            store.restrict(ref, (first, first + count - 1))
        store.work += 4 * count
        keep_different(store, successors)
        if node.may_skip:
            return
        following = [domains[ref][0] - first if dom.size(domains[ref]) == 1 else -1 for ref in successors]
        entered = set(following)
        on_paths = 0
        for head in range(count):
            if head not in entered:
                tail, length = head, 1
                while following[tail] >= 0 and length <= count:
                    tail, length = following[tail], length + 1
                on_paths += length
                if length < count:
                    store.exclude(successors[tail], head + first)
        if 0 < on_paths < count:
            raise Conflict  # the others lie on a cycle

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

    def encode(self, node: Circuit, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.counting import circuit

        circuit(sat.cnf, sat.integers(node.args), node.first)

    def clauses(self, node: Circuit, sizes: Estimator, ways: int) -> int:
        count = len(node.args)
        edges = sum([min(dom.size(domain), count) for domain in sizes.of(node.args)])
        return 2 * edges * sizes.width((1, count + 1))


class InverseRecord(Record[Inverse]):
    kinds = (Inverse,)
    back_ends = (SAT,)  # CP-SAT 9.15's loses solutions if one of its variables is a shifted copy of another

    def shapes(self) -> dict[str, Shape]:
        """Each array comes with the first index of the other."""
        return {"inverse_offsets": Signature("XnXn", lambda xs, j, ys, i: Inverse(abreast(xs, ys), (i, j)))}

    def spelt(self, node: Inverse, items: Arguments, result: Expr) -> Constraint:
        left, right = columns(items, 2)
        return Constraint("inverse_offsets", (left, node.first_indices[1], right, node.first_indices[0]))

    def printed(self, node: Inverse, domains: list[Domain]) -> Printed:
        (left, right), (first_left, first_right) = halves(node), node.first_indices
        return Printed("inverse", (indexed(left, first_left), indexed(right, first_right)))

    def propagate(self, node: Inverse, store: Store) -> None:
        (left, right), (first_left, first_right) = halves(node), node.first_indices
        if len(left) ** 2 > MOST_WORK_AT_ONCE:
            return
        domains = store.domains
        for own, others, own_first, others_first in (
            (left, right, first_left, first_right),
            (right, left, first_right, first_left),
        ):
            for index, ref in enumerate(own, own_first):
                values = dom.values(
                    dom.intersect(domains[ref], (others_first, others_first + len(others) - 1))
                )
                store.work += 2 + len(values)
                kept = [v for v in values if dom.contains(domains[others[v - others_first]], index)]
                if len(kept) < dom.size(domains[ref]):
                    store.restrict(ref, dom.from_values(kept))
                if len(kept) == 1:
                    store.restrict(others[kept[0] - others_first], (index, index))

    def decompose(self, node: Inverse, parts: Parts) -> None:
        (left, right), (first_left, first_right) = halves(node), node.first_indices
        parts.restrict(left, first_right, first_right + len(right) - 1)
        parts.restrict(right, first_left, first_left + len(left) - 1)
        parts.expect(sum([dom.size(parts.domain(ref)) for ref in node.args]))
        for i, x in enumerate(left, first_left):
            for j, y in enumerate(right, first_right):
                parts.problem.merge(parts.has_value(x, j), parts.has_value(y, i))

    def encode(self, node: Inverse, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.counting import inverse

        left, right = [sat.integers(refs) for refs in halves(node)]
        inverse(sat.cnf, left, node.first_indices[1], right, node.first_indices[0])

    def clauses(self, node: Inverse, sizes: Estimator, ways: int) -> int:
        return 2 * len(node.args) ** 2
