"""Linear constraints, and membership of a constant set."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from fznopt.flatzinc.model import Array, Constraint, Expr, IntSet, Variable
from fznopt.kinds.printing import Printed, Term, Terms
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.kinds.references import Arguments, References, Shape, Signature
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import (
    EQ,
    LE,
    NE,
    TRUE,
    Member,
    Node,
    Refs,
    Relation,
    Sum,
    wants_domain_consistency,
)
from fznopt.terms.polarity import EXACT, NOT_ABOVE
from fznopt.terms.store import Conflict, Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables

_OPERATORS: Final = {LE: "<=", EQ: "=", NE: "!="}


_PLUS: Final[tuple[int, ...]] = (1,)
_MINUS: Final[tuple[int, ...]] = (-1,)
_DIFFERENCE: Final[tuple[int, ...]] = (1, -1)
# The relation, the sign of the left side, and what strictness takes off the right side.
_RELATIONS: Final[dict[str, tuple[Relation, int, int]]] = {
    "eq": (EQ, 1, 0),
    "ne": (NE, 1, 0),
    "le": (LE, 1, 0),
    "lt": (LE, 1, 1),
    "ge": (LE, -1, 0),
    "gt": (LE, -1, 1),
}


class SumShape(Shape):
    def __init__(self, relation: Relation, sign: int, gap: int) -> None:
        self.relation: Relation = relation
        self.sign = sign  # of the left side
        self.gap = gap  # what strictness takes off the right side

    def sum(
        self, given: References, refs: Refs, coefficients: tuple[int, ...], right: Expr, result: int
    ) -> Sum:
        if type(right) is Variable:
            refs, coefficients, right = (*refs, given.ref(right)), (*coefficients, -1), 0
        if self.sign < 0:
            coefficients = tuple([-coefficient for coefficient in coefficients])
        rhs: int = right
        return Sum(self.relation, refs, coefficients, self.sign * rhs - self.gap, result)


class Comparison(SumShape):
    def read(self, given: References, args: Arguments) -> Node:
        left, right = args[0], args[1]
        result = given.result(args, 2)
        if type(right) is not Variable:
            return self.sum(given, (given.stored(left),), _PLUS, right, result)
        if type(left) is not Variable:
            return self.sum(given, (given.stored(right),), _MINUS, -left, result)
        return self.sum(given, (given.stored(left), given.stored(right)), _DIFFERENCE, 0, result)


class Linear(SumShape):
    def read(self, given: References, args: Arguments) -> Node:
        first = args[0]
        coefficients = first.elements if type(first) is Array else first
        return self.sum(given, given.refs(args[1]), coefficients, args[2], given.result(args, 3))


class BooleanSum(SumShape):
    def read(self, given: References, args: Arguments) -> Node:
        refs = given.refs(args[0])
        return self.sum(given, refs, (1,) * len(refs), args[1], given.result(args, 2))


class SignedSum(Shape):
    """The arguments, with these coefficients, add up to 0."""

    def __init__(self, *coefficients: int) -> None:
        self.coefficients = coefficients

    def read(self, given: References, args: Arguments) -> Node:
        return Sum(EQ, given.refs(args), self.coefficients)


def _bound(store: Store, node: Sum, slack: int, widest: int, sign: int) -> None:
    """No term of `sign * sum` may rise more than `slack` above its least value."""
    if slack >= widest:
        return
    if slack < 0:
        raise Conflict
    domains = store.domains
    for ref, a in zip(node.args, node.coefficients):
        domain = domains[ref]
        if abs(a) * (domain[-1] - domain[0]) > slack:
            if a * sign > 0:
                store.at_most(ref, domain[0] + slack // abs(a))
            else:
                store.at_least(ref, domain[-1] - slack // abs(a))


def _exclude_last(store: Store, node: Sum) -> None:
    rest, free, scale = node.rhs, 0, 0
    for ref, a in zip(node.args, node.coefficients):
        domain = store.domains[ref]
        if domain[0] == domain[-1]:
            rest -= a * domain[0]
        else:
            free, scale = ref, a
    if not scale:
        raise Conflict
    if rest % scale == 0:
        store.exclude(free, rest // scale)


class SumRecord(Record[Sum]):
    kinds = (Sum,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        found: dict[str, Shape] = {"int_plus": SignedSum(1, 1, -1), "int_minus": SignedSum(1, -1, -1)}
        found["int_negate"] = SignedSum(1, 1)
        for name, (relation, sign, gap) in _RELATIONS.items():
            found[f"int_{name}"] = Comparison(relation, sign, gap)
            found[f"int_lin_{name}"] = found[f"bool_lin_{name}"] = Linear(relation, sign, gap)
            found[f"bool_sum_{name}"] = BooleanSum(relation, sign, gap)
        return found

    def spelt(self, node: Sum, items: Arguments, result: Expr) -> Constraint:
        return Constraint(f"int_lin_{node.relation}", (node.coefficients, items, node.rhs))

    def printed(self, node: Sum, domains: list[Domain]) -> Printed:
        return Printed(_OPERATORS[node.relation], (Terms(node.terms()), node.rhs), True)

    def propagate(self, node: Sum, store: Store) -> None:
        domains, relation, rhs = store.domains, node.relation, node.rhs
        control = domains[node.result]
        if node.half and not control[-1]:
            return
        low = high = widest = 0
        for ref, a in zip(node.args, node.coefficients):
            domain = domains[ref]
            if a > 0:
                least, most = a * domain[0], a * domain[-1]
            else:
                least, most = a * domain[-1], a * domain[0]
            low += least
            high += most
            if most - least > widest:
                widest = most - least

        if control[0] != control[-1]:
            if relation == LE:
                if high <= rhs or low > rhs:
                    store.decide(node, high <= rhs)
            elif (
                low > rhs
                or high < rhs
                or (len(node.args) == 1 and not dom.contains(domains[node.args[0]], rhs))
            ):
                store.decide(node, relation != EQ)
            elif low == high:
                store.decide(node, relation == EQ)
        elif relation == LE:
            if control[0]:
                _bound(store, node, rhs - low, widest, 1)
            else:
                _bound(store, node, high - rhs - 1, widest, -1)
        elif (relation == EQ) == control[0]:
            # A slack from before the other side's narrowing is only too generous.
            _bound(store, node, rhs - low, widest, 1)
            _bound(store, node, high - rhs, widest, -1)
        elif high - low == widest and low <= rhs <= high:
            _exclude_last(store, node)

    def state(self, node: Sum, model: Writer) -> None:
        holds, fails = model.guards(node)
        if node.relation == NE:
            holds, fails = fails, holds
        model.compare(node.args, node.coefficients, node.rhs, node.relation != LE, holds, fails)

    def encode(self, node: Sum, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.functions import tabulate_equation
        from fznopt.sat.encodings.linear import linear

        terms = list(zip(node.coefficients, sat.integers(node.args)))
        holds, fails = sat.guards(node, ways)
        if node.relation == NE:
            holds, fails = fails, holds
        elif node.is_equation() and ways != EXACT:
            sign = 1 if ways == NOT_ABOVE else -1
            linear(sat.cnf, [(sign * c, x) for c, x in terms], sign * node.rhs, False)
            return
        elif node.is_equation() and len(terms) == 3 and wants_domain_consistency(node):
            tabulate_equation(terms, node.rhs)
        linear(sat.cnf, terms, node.rhs, node.relation != LE, holds, fails)

    def clauses(self, node: Sum, sizes: Estimator, ways: int) -> int:
        directions = 2 if ways == EXACT else 1
        if node.relation == NE or (node.relation == EQ and node.result != TRUE):
            directions = 2 if len(node.args) > 2 else directions + 1
        terms = list(zip(node.coefficients, sizes.of(node.args)))
        return sizes.linear(terms, node.rhs, node.relation != LE, directions)


class MemberRecord(Record[Member]):
    kinds = (Member,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        shape = Signature("xd xdx", Member)
        return {"set_in": shape, "int_in": shape}

    def spelt(self, node: Member, items: Arguments, result: Expr) -> Constraint:
        return Constraint("set_in", (items[0], IntSet(node.values)))

    def printed(self, node: Member, domains: list[Domain]) -> Printed:
        return Printed("in", (Term(node.args[0]), IntSet(node.values)), True)

    def propagate(self, node: Member, store: Store) -> None:
        (ref,) = node.args
        domain, control = store.domains[ref], store.domains[node.result]
        inside = dom.intersect(domain, node.values)
        if not inside or inside == domain:
            store.decide(node, bool(inside))
        elif control[0]:
            store.update(ref, inside)
        elif not control[1] and not node.half:
            store.update(ref, dom.subtract(domain, inside))

    def state(self, node: Member, model: Writer) -> None:
        model.confine(node.args[0], node.values, *model.guards(node))

    def encode(self, node: Member, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.extensional import membership

        membership(sat.integer(node.args[0]), node.values, *sat.guards(node, ways))

    def clauses(self, node: Member, sizes: Estimator, ways: int) -> int:
        return min(2 * sizes.widths(node.args), len(node.values) * (2 + sizes.bits(node.args[0])))
