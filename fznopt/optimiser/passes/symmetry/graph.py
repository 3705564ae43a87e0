"""The problem as a coloured graph, each of whose automorphisms maps solutions to equally good ones.

There is a vertex for each integer variable, literal and node. Variables whose values are only ever compared
for equality form sorts, and each value of a sort has a vertex too, so that values can change places.
"""

from __future__ import annotations

from typing import Final

from fznopt.terms import domains as dom
from fznopt.terms.identity import shape_of
from fznopt.terms.nodes import (
    LE,
    TRUE,
    AllDifferent,
    And,
    BinPacking,
    Boxes,
    Cardinality,
    Count,
    Element,
    Extremum,
    Junction,
    Member,
    Node,
    Opaque,
    Or,
    Refs,
    Resource,
    Sum,
    Times,
    Xor,
    columns,
)
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation

_MOST_VALUES: Final = 64


def _is_equality(node: Node) -> bool:
    """Of a variable with a constant, or with another variable."""
    if not isinstance(node, Sum) or node.relation == LE:
        return False
    return len(node.args) == 1 or (node.is_difference() and not node.rhs)


def _compared(node: Node) -> tuple[Refs, Refs]:
    """The references whose values the node only tells apart, and its other arguments."""
    if _is_equality(node) or isinstance(node, (Member, AllDifferent, Count)):
        return node.args, ()
    if isinstance(node, Cardinality):
        return node.items(), node.counts()
    if isinstance(node, Element) and len(node.ranges) == 1:
        return node.args[:1], node.items()
    if isinstance(node, BinPacking):
        return node.bins(), node.loads()
    return (), node.args


def _sorts(problem: Problem, objective: int) -> dict[int, int]:
    """By free reference: the first of its sort."""
    links: dict[int, list[Refs]] = {}
    numeric = {objective}
    for node in problem.live():
        compared, others = _compared(node)
        numeric.update(others)
        numeric.add(node.result)
        for ref in compared:
            links.setdefault(ref, []).append(compared)
    sorts: dict[int, int] = {}
    seen: set[int] = set()
    walked: set[int] = set()
    for first in links:
        members = [] if first in seen or problem.is_fixed(first) else [first]
        seen.add(first)
        for ref in members:
            for group in links[ref]:
                if id(group) not in walked:
                    walked.add(id(group))
                    fresh = [
                        each
                        for each in dict.fromkeys(group)
                        if each not in seen and not problem.is_fixed(each)
                    ]
                    seen.update(fresh)
                    members += fresh
        domains = [problem.domains[ref] for ref in members]
        if numeric.isdisjoint(members) and all(
            not dom.is_boolean(d) and dom.size(d) <= _MOST_VALUES for d in domains
        ):
            sorts.update(dict.fromkeys(members, first))
    return sorts


class Graph:
    def __init__(self, problem: Problem, objective: int) -> None:
        self.problem = problem
        self.colours: list[int] = []  # by vertex
        self.edges: list[list[tuple[int, int]]] = []  # by vertex: a label and the vertex at the other end
        self.vertices: dict[int, int] = {}  # by reference
        self.refs: dict[int, int] = {}  # by vertex
        self.values: dict[tuple[int, int], int] = {}  # by sort and value: the vertex
        self.named_values: dict[int, tuple[int, int]] = {}  # the other way round
        self.sorts = _sorts(problem, objective)
        self._numbers: dict[object, int] = {}
        for ref in problem.pinned_refs:
            self.of(problem.rep[ref])
        self._join(self._vertex("objective"), "is", self.of(objective))
        for node in problem.live():
            self._add(node)

    def _number(self, key: object) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _vertex(self, colour: object) -> int:
        self.colours.append(self._number(colour))
        self.edges.append([])
        return len(self.colours) - 1

    def _join(self, owner: int, label: object, other: int) -> None:
        number = self._number(label)
        self.edges[owner].append((number, other))
        self.edges[other].append((number, owner))

    def _value(self, sort: int, value: int) -> int:
        if (sort, value) not in self.values:
            self.values[sort, value] = self._vertex("value")
            self.named_values[self.values[sort, value]] = sort, value
        return self.values[sort, value]

    def of(self, ref: int) -> int:
        if ref not in self.vertices:
            domain, sort = self.problem.domains[ref], self.sorts.get(ref)
            vertex = self._vertex(("variable", domain) if sort is None else "of a sort")
            self.vertices[ref], self.refs[vertex] = vertex, ref
            if sort is not None:
                for value in dom.values(domain):
                    self._join(vertex, "may be", self._value(sort, value))
            elif dom.is_boolean(domain):
                other = self._vertex(("variable", domain))
                self.vertices[negation(ref)], self.refs[other] = other, negation(ref)
                self._join(vertex, "negation", other)
        return self.vertices[ref]

    def _node(self, colour: object, node: Node, result: int) -> int:
        vertex = self._vertex((colour, node.half, result == TRUE))
        if result != TRUE:
            self._join(vertex, "result", self.of(result))
        return vertex

    def _attach(self, vertex: int, refs: Refs, is_ordered: bool = False) -> None:
        for place, ref in enumerate(refs):
            self._join(vertex, ("place", place) if is_ordered else "operand", self.of(self.problem.rep[ref]))

    def _parts(self, vertex: int, fields: list[Refs]) -> None:
        """Tasks or boxes, which may come in any order."""
        for row in zip(*fields):
            part = self._vertex("part")
            self._join(vertex, "has", part)
            self._attach(part, row, is_ordered=True)

    def _add(self, node: Node) -> None:
        compared = _compared(node)[0]
        sort = next((self.sorts[ref] for ref in compared if ref in self.sorts), None)
        if isinstance(node, Sum) and sort is None:
            self._add_sum(node)
        elif isinstance(node, And) and not node.half:
            self._attach(
                self._node(Or, node, negation(node.result)), tuple([negation(ref) for ref in node.args])
            )
        elif isinstance(node, (Junction, Xor, Times, Extremum)):
            self._attach(self._node(type(node), node, node.result), node.args)
        elif compared:
            self._add_comparing(node, compared, sort)
        elif isinstance(node, Resource):
            vertex = self._node(shape_of(node), node, TRUE)
            self._attach(vertex, (node.capacity(),))
            self._parts(vertex, node.tasks())
        elif isinstance(node, Boxes):
            self._parts(self._node(Boxes, node, TRUE), columns(node.args, 4))
        elif isinstance(node, Opaque):
            self._attach(self._node(("only", node.number), node, TRUE), node.args, is_ordered=True)
        else:
            self._attach(self._node(shape_of(node), node, node.result), node.args, is_ordered=True)

    def _add_sum(self, node: Sum) -> None:
        """In each of the ways in which it could have been written."""
        forms = [(1, node.rhs, node.result)]
        if node.relation != LE:
            forms.append((-1, -node.rhs, node.result))
        elif node.result != TRUE and not node.half:
            forms.append((-1, -node.rhs - 1, negation(node.result)))
        for sign, rhs, result in forms:
            vertex = self._node((node.relation, rhs), node, result)
            for ref, a in zip(node.args, node.coefficients):
                self._join(vertex, sign * a, self.of(ref))

    def _named(self, sort: int | None, value: int) -> int:
        return self.of(self.problem.constant(value)) if sort is None else self._value(sort, value)

    def _item(self, sort: int | None, ref: int) -> int:
        return self._named(sort, self.problem.domains[ref][0]) if self.problem.is_fixed(ref) else self.of(ref)

    def _slot(self, owner: int, colour: object, key: int, ref: int | None) -> None:
        slot = self._vertex(("slot", colour))
        self._join(owner, "has", slot)
        self._join(slot, "key", key)
        if ref is not None:
            self._join(slot, "holds", self.of(self.problem.rep[ref]))

    def _add_comparing(self, node: Node, compared: Refs, sort: int | None) -> None:
        if isinstance(node, Member) and sort is None:
            self._attach(self._node(shape_of(node), node, node.result), node.args)
            return
        kind = node.relation if isinstance(node, Sum) else isinstance(node, Cardinality) and node.is_closed
        vertex = self._node((type(node), kind), node, node.result)
        labels: list[object] = ["item"] * len(compared)
        if isinstance(node, Sum) and len(compared) == 1:
            self._join(vertex, "item", self._named(sort, node.rhs))
        elif isinstance(node, Member):
            for value in dom.values(dom.intersect(self.problem.domains[compared[0]], node.values)):
                self._join(vertex, "among", self._named(sort, value))
        elif isinstance(node, Count):
            labels[0] = "counted"
        elif isinstance(node, Element):
            for value, ref in enumerate(node.items(), node.ranges[0][0]):
                self._slot(vertex, None, self._named(sort, value), ref)
        elif isinstance(node, Cardinality):
            for place, value in enumerate(node.values):
                limits, count = (
                    node.limits and node.limits[place],
                    None if node.limits else node.counts()[place],
                )
                self._slot(vertex, limits, self._named(sort, value), count)
        elif isinstance(node, BinPacking):
            labels = [("weight", weight) for weight in node.weights]
            for value, ref in enumerate(node.loads(), node.first):
                self._slot(vertex, None, self._named(sort, value), ref)
        for label, ref in zip(labels, compared):
            self._join(vertex, label, self._item(sort, ref))
