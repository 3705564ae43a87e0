"""And, or and xor."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr, elements
from fznopt.kinds.printing import Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, Record
from fznopt.kinds.references import Arguments, References, Shape
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import (
    TRUE,
    And,
    Junction,
    Node,
    Or,
    Xor,
)
from fznopt.terms.refs import negation
from fznopt.terms.store import Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables


class Pair(Shape):
    """Two literals, each negated if its sign is 1. A third argument is the result."""

    def __init__(self, kind: type[Junction | Xor], first_sign: int = 0, second_sign: int = 0) -> None:
        self.kind = kind
        self.first_sign = first_sign
        self.second_sign = second_sign

    def read(self, given: References, args: Arguments) -> Node:
        literals = (given.ref(args[0]) ^ self.first_sign, given.ref(args[1]) ^ self.second_sign)
        return self.kind(literals, given.result(args, 2))


class Connective(Shape):
    def __init__(self, kind: type[Junction | Xor]) -> None:
        self.kind = kind

    def read(self, given: References, args: Arguments) -> Node:
        return self.kind(given.refs(args[0]), given.result(args, 1))


class Clause(Shape):
    def read(self, given: References, args: Arguments) -> Node:
        negated = tuple(negation(given.ref(literal)) for literal in elements(args[1]))
        return Or(given.refs(args[0]) + negated, given.result(args, 2))


def _joined(operator: str, node: Node) -> Printed:
    return Printed(operator, tuple([Term(ref, True) for ref in node.args]), True)


class JunctionRecord(Record[Junction]):
    kinds = (Or, And)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        return {
            "bool_and": Pair(And),
            "bool_lt": Pair(And, 1, 0),
            "bool_gt": Pair(And, 0, 1),
            "bool_or": Pair(Or),
            "bool_le": Pair(Or, 1, 0),
            "bool_ge": Pair(Or, 0, 1),
            "bool_right_imp": Pair(Or, 1, 0),
            "bool_left_imp": Pair(Or, 0, 1),
            "array_bool_and": Connective(And),
            "array_bool_or": Connective(Or),
            "bool_clause": Clause(),
        }

    def spelt(self, node: Junction, items: Arguments, result: Expr) -> Constraint:
        least = 1 if isinstance(node, Or) else len(items)
        return Constraint("int_lin_le", ((-1,) * len(items), items, -least))

    def printed(self, node: Junction, domains: list[Domain]) -> Printed:
        return _joined("\\/" if isinstance(node, Or) else "/\\", node)

    def propagate(self, node: Junction, store: Store) -> None:
        domains = store.domains
        # As a disjunction of `ref ^ flip`.
        flip = 1 if isinstance(node, And) else 0
        open_count = last = 0
        for ref in node.args:
            domain = domains[ref ^ flip]
            if domain[0]:
                store.decide(node, not flip)
                return
            if domain[1]:
                open_count += 1
                last = ref ^ flip
        if not open_count:
            store.decide(node, bool(flip))
            return
        control = domains[node.result]
        if control[0] != control[1] or (node.half and not control[0]):
            return
        if control[0] == flip:
            for ref in node.args:
                store.assume(negation(ref ^ flip))
        elif open_count == 1:
            store.assume(last)

    def state(self, node: Junction, model: Writer) -> None:
        holds, fails = model.guards(node)
        if isinstance(node, Or):
            model.disjunction(node.args, holds, fails)
        else:
            model.disjunction(tuple([negation(ref) for ref in node.args]), fails, holds)

    def encode(self, node: Junction, sat: Variables, ways: int) -> None:
        literals = [sat.literal(ref) for ref in node.args]
        holds, fails = sat.guards(node, ways)
        if isinstance(node, And):
            sat.cnf.disjunction([-literal for literal in literals], fails, holds)
        elif node.result == TRUE:
            sat.cnf.add(literals)
        else:
            sat.cnf.disjunction(literals, holds, fails)

    def clauses(self, node: Junction, sizes: Estimator, ways: int) -> int:
        return 1 if node.result == TRUE else len(node.args) + 1


class XorRecord(Record[Xor]):
    kinds = (Xor,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        differing: dict[str, Shape] = dict.fromkeys(("bool_ne", "bool_not", "bool_xor"), Pair(Xor))
        return {"bool_eq": Pair(Xor, 0, 1), "array_bool_xor": Connective(Xor), **differing}

    def spelt(self, node: Xor, items: Arguments, result: Expr) -> Constraint:
        return Constraint("array_bool_xor", (items,))

    def printed(self, node: Xor, domains: list[Domain]) -> Printed:
        return _joined("xor", node)

    def propagate(self, node: Xor, store: Store) -> None:
        domains = store.domains
        odd = last = 0
        for ref in node.args:
            domain = domains[ref]
            if domain[0] == domain[1]:
                odd ^= domain[0]
            elif last:
                return
            else:
                last = ref
        control = domains[node.result]
        if not last:
            store.decide(node, bool(odd))
        elif control[0] or not (control[1] or node.half):
            store.assume(negation(last ^ odd ^ control[0]))

    def state(self, node: Xor, model: Writer) -> None:
        if len(node.args) == 2:
            # As sums, these join the linear relaxation.
            holds, fails = model.guards(node)
            model.linear(node.args, (1, 1), (1, 1), holds)
            model.linear(node.args, (1, -1), (0, 0), fails)
            return
        result = node.result
        if node.half:
            result = model.variable(BOOLEAN)
            model.disjunction((result,), node.result)
        literals = node.args if result == TRUE else (*node.args, negation(result))
        model.add().bool_xor.literals.extend(model.indices(literals))

    def encode(self, node: Xor, sat: Variables, ways: int) -> None:
        literals = [sat.literal(ref) for ref in node.args]
        sat.cnf.differ(reduce(sat.cnf.xor, literals[:-1]), literals[-1], *sat.guards(node, ways))

    def clauses(self, node: Xor, sizes: Estimator, ways: int) -> int:
        return 4 * len(node.args)
