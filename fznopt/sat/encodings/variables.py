"""The SAT form of each of the problem's variables, made when it is first used."""

from __future__ import annotations

from collections.abc import Iterable

from fznopt.flatzinc.model import Expr, Variable
from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.integers import Integer, Mirror, Unary, constant, indicator, new_integer
from fznopt.sat.encodings.linear import term_literal
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import (
    FALSE,
    LE,
    NE,
    TRUE,
    Node,
    Sum,
)
from fznopt.terms.polarity import EXACT, NOT_ABOVE, NOT_BELOW
from fznopt.terms.problem import Problem


class Variables:
    def __init__(self, cnf: Cnf, problem: Problem, domains: list[Domain]) -> None:
        self.cnf = cnf
        self.problem = problem
        self.domains = domains
        self._literals = {FALSE: NO, TRUE: YES}
        self._integers: dict[int, Integer] = {}
        self._conditions: dict[int, Sum] = {}  # by variable
        self._mirrors: dict[int, tuple[int, bool]] = {}  # a reference's source, and whether it is flipped
        self._sources: set[int] = set()

    def absorb(self, node: Node, ways: int) -> bool:
        """Take over a node whose variables can share literals in place of clauses. Call before any use."""
        if (
            not isinstance(node, Sum)
            or len(node.args) > 2
            or any(dom.size(self.domains[ref]) < 3 for ref in node.args)
        ):
            return False
        if len(node.args) == 2:
            return node.is_equation() and self._mirror(node)
        if node.result == TRUE or (node.half and ways != EXACT):
            return False
        return self._conditions.setdefault(node.result >> 1, node) is node

    def _mirror(self, node: Sum) -> bool:
        (x, a), (y, b) = sorted(node.terms(), key=lambda term: self._is_paired(term[0]))
        first, second = self.domains[x], self.domains[y]
        if self._is_paired(x) or not dom.size(first) == dom.size(second) <= self.cnf.style.values:
            return False
        flipped = a * b > 0
        pairs = zip(dom.values(first), dom.values(second)[:: -1 if flipped else 1])
        if any(a * u + b * v != node.rhs for u, v in pairs):
            return False
        source, already = self._mirrors.get(y, (y, False))
        self._mirrors[x] = source, flipped != already
        self._sources.add(source)
        return True

    def _is_paired(self, ref: int) -> bool:
        return ref in self._mirrors or ref in self._sources

    def literal(self, ref: int) -> int:
        literal = self._literals.get(ref)
        if literal is None:
            node = self._conditions.get(ref >> 1)
            if node is None:
                literal = self.cnf.new()
                literal = -literal if ref & 1 else literal
            else:
                literal = term_literal(
                    node.coefficients[0], self.integer(node.args[0]), node.rhs, node.relation != LE
                )
                literal = -literal if (node.relation == NE) != (ref != node.result) else literal
            self._literals[ref], self._literals[ref ^ 1] = literal, -literal
        return literal

    def guards(self, condition: Node, ways: int) -> tuple[int, int]:
        result = self.literal(condition.result)
        return result if ways & NOT_ABOVE else NO, -result if ways & NOT_BELOW else NO

    def integer(self, ref: int) -> Integer:
        integer = self._integers.get(ref)
        if integer is None:
            domain = self.domains[ref]
            if domain == BOOLEAN:
                integer = indicator(self.cnf, self.literal(ref))
            elif ref in self._mirrors:
                source_ref, flipped = self._mirrors[ref]
                source = self.integer(source_ref)
                assert isinstance(source, Unary)
                integer = Mirror(source, domain, flipped)
            else:
                integer = new_integer(self.cnf, domain)
            self._integers[ref] = integer
        return integer

    def integers(self, refs: Iterable[int]) -> list[Integer]:
        return list(map(self.integer, refs))

    def flat_integer(self, expr: Expr) -> Integer:
        """One of the flat model's int or bool variables, or a constant."""
        if type(expr) is Variable:
            return self.integer(self.problem.ref_of(expr))
        return constant(self.cnf, int(expr))
