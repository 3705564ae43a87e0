"""What decompositions are built with. Normalising tidies the parts, so they may hold constants."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.references import References
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import EQ, FALSE, LE, TRUE, And, Member, Node, Or, Refs, Sum
from fznopt.terms.problem import Problem, Unsatisfiable
from fznopt.terms.sets import Members, assigned, members_of, universe_of
from fznopt.terms.value_tests import known_answer, value_tests


class TooManyParts(Exception):
    def __init__(self, count: int, origin: Constraint | None) -> None:
        self.count = count
        self.origin = origin


class Parts:
    def __init__(self, problem: Problem, most: int) -> None:
        self.problem = problem
        self.given = References(problem)
        self.origin: Constraint | None = None  # of what is being decomposed
        self._position = 0
        self._most = most
        self._expected = 0
        self._tests: dict[tuple[int, int], int] | None = None

    def replace(self, whole: Node) -> None:
        """The parts from here on stand for this node."""
        self.origin, self._position = whole.origin, whole.position
        self.problem.remove(whole)

    def expect(self, count: int) -> None:
        """For a decomposition that is far larger than its node, before it fills the memory."""
        self._expected += count
        if self._expected > self._most:
            raise TooManyParts(self._expected, self.origin)

    def domain(self, ref: int) -> Domain:
        return self.problem.domains[self.problem.rep[ref]]

    def restrict(self, refs: Sequence[int], first: int, last: int) -> None:
        for ref in refs:
            self.problem.restrict(ref, (first, last) if first <= last else ())

    def variable(self, domain: Domain) -> int:
        if not domain or domain[0] > domain[-1]:
            raise Unsatisfiable
        return self.problem.new_variable(domain)

    def add(self, part: Node) -> None:
        part.origin = self.origin
        self.problem.add(part, self._position)

    def define(self, part: Node, domain: Domain = BOOLEAN) -> int:
        """Give it a new variable as its result."""
        part.result = self.variable(domain)
        self.add(part)
        return part.result

    def clause(self, *literals: int) -> None:
        if TRUE not in literals:
            self.add(Or(literals))

    def any_of(self, literals: Sequence[int]) -> int:
        return TRUE if TRUE in literals else self.define(Or(tuple(literals)))

    def all_of(self, literals: Sequence[int]) -> int:
        return FALSE if FALSE in literals else self.define(And(tuple(literals)))

    def at_most(self, left: Refs, right: Refs, slack: int = 0, guard: int = TRUE) -> None:
        """guard -> sum(left) <= sum(right) + slack"""
        self.add(Sum(LE, left + right, (1,) * len(left) + (-1,) * len(right), slack, guard, guard != TRUE))

    def put_before(self, start: int, length: int, later: int) -> int:
        """A literal that makes one stretch end by the start of another."""
        literal = self.problem.new_literal()
        self.at_most((start, length), (later,), guard=literal)
        return literal

    def has_value(self, ref: int, value: int) -> int:
        """One literal serves all who ask."""
        ref = self.problem.rep[ref]
        if (known := known_answer(ref, self.domain(ref), value)) is not None:
            return known
        if self._tests is None:
            self._tests = value_tests(self.problem)
        if (ref, value) not in self._tests:
            self._tests[ref, value] = self.define(Sum(EQ, (ref,), (1,), value))
        return self._tests[ref, value]

    def are_equal(self, x: int, y: int) -> int:
        for one, other in ((x, y), (y, x)):
            if dom.size(self.domain(other)) == 1:
                return self.has_value(one, self.domain(other)[0])
        return self.define(Sum(EQ, (x, y), (1, -1)))

    def is_in(self, ref: int, values: Domain) -> int:
        return self.define(Member(ref, values))

    def add_up(self, refs: Sequence[int], total: int) -> None:
        self.add(Sum(EQ, (*refs, total), (1,) * len(refs) + (-1,)))

    def members(self, expr: Expr) -> Members:
        if assigned(expr) not in self.problem.set_literals:
            self.expect(dom.size(universe_of(assigned(expr))))
        return members_of(self.problem, expr)
