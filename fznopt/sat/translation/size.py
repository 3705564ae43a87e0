"""Estimates the number of clauses from domains alone, before any is made."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.sat.clauses import PAIRWISE_LIMIT, Style
from fznopt.sat.encodings.functions import TABLE_SHARE
from fznopt.sat.encodings.linear import extent, window_of
from fznopt.sat.encodings.scheduling import goes_by_time
from fznopt.sat.encodings.sum_plans import ADDER_CLAUSES, adder_clauses, is_affordable, plan_sum
from fznopt.sat.translation.duties import Duty
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN, Domain, magnitude
from fznopt.terms.nodes import (
    EQ,
    LE,
    NE,
    TRUE,
    Abs,
    AllDifferent,
    Circuit,
    Cumulative,
    Element,
    Extremum,
    Inverse,
    Junction,
    Member,
    Partial,
    Regular,
    Sum,
    Table,
    Times,
    Xor,
    as_kind,
    columns,
)
from fznopt.terms.polarity import EXACT


def _bits(domain: Domain) -> int:
    return magnitude(domain).bit_length() + (domain[0] < 0)


class Estimator:
    def __init__(self, domains: list[Domain], style: Style) -> None:
        self._domains = domains
        self._style = style

    def width(self, domain: Domain) -> int:
        """The clauses of one comparison with an integer of this domain, or of the integer itself."""
        size = dom.size(domain)
        return size if size <= self._style.values else 3 * _bits(domain) + 2 * len(domain) - 4

    def _is_unary(self, domain: Domain) -> bool:
        return dom.size(domain) <= self._style.values

    def _linear(self, terms: Sequence[tuple[int, Domain]], rhs: int, equality: bool, directions: int) -> int:
        least = sum([c * domain[0 if c > 0 else -1] for c, domain in terms])
        extents = tuple([extent(c, d[0], d[-1], dom.size(d)) for c, d in terms if c and d[0] != d[-1]])
        if len(extents) < 2:
            return 2
        if max([part.size for part in extents]) <= self._style.values:
            window = window_of(extents, rhs - least, equality)
            if window.low > window.span or window.high < 0:
                return 1
            plan = plan_sum(extents, window)
            if is_affordable(plan, extents, self._style):
                return directions * plan.clauses
        return adder_clauses(extents) // (1 if len(extents) > 2 else 2)

    def _arithmetic(self, node: Times | Partial, x: Domain, y: Domain, z: Domain) -> int:
        small, large = sorted((dom.size(x), dom.size(y)))
        if isinstance(node, Times) and small <= 2:
            return 5 * max(self.width(x), self.width(y))
        tabulated = small == 1 or small * large * TABLE_SHARE <= self._style.clauses
        if tabulated and all(map(self._is_unary, (x, y, z))):
            return small * large + 3 * (small + large) + 5 * dom.size(z)
        return (ADDER_CLAUSES + 3) * _bits(x) * _bits(y)

    def _sum(self, node: Sum, ways: int) -> int:
        directions = 2 if ways == EXACT else 1
        if node.relation == NE or (node.relation == EQ and node.result != TRUE):
            directions = 2 if len(node.args) > 2 else directions + 1
        terms = [(coefficient, self._domains[ref]) for ref, coefficient in node.terms()]
        return self._linear(terms, node.rhs, node.relation != LE, directions)

    def clauses(self, duty: Duty) -> int:
        node = as_kind(duty.node)
        if isinstance(node, Junction):
            return 1 if node.result == TRUE else len(node.args) + 1
        if isinstance(node, Xor):
            return 4 * len(node.args)
        if isinstance(node, Sum):
            return self._sum(node, duty.ways)
        args = [self._domains[ref] for ref in node.args]
        result, widths = self._domains[node.result], sum(map(self.width, args))
        match node:
            case Member():
                return min(2 * widths, len(node.values) * (2 + _bits(args[0])))
            case Times() | Partial():
                return self._arithmetic(node, args[0], args[1], result)
            case Element():
                reached = [self.width(args[1 + place - node.ranges[0][0]]) for place in dom.values(args[0])]
                return 2 * sum(reached) + 3 * len(reached) + 4 * self.width(result)
            case AllDifferent():
                large = [domain for domain in args if not self._is_unary(domain)]
                rivals = len(args) // 2 if len(args) <= PAIRWISE_LIMIT else 3
                return (2 + rivals) * widths + len(args) * sum(map(self.width, large))
            case Table():
                return 4 * widths + (len(node.rows) * len(args) if len(args) > 2 else 0)
            case Cumulative():
                starts, _, uses = columns(tuple(args[:-1]), 3)
                return self._cumulative(starts, uses, args[-1])
            case Regular():
                return 3 * widths + 3 * len(args) * sum(map(bool, node.automaton.steps))
            case Circuit():
                return self._circuit(args)
            case Inverse():
                return 2 * len(args) ** 2
            case Abs() | Extremum():
                return 2 * (widths + self.width(result))
        raise TypeError(node)

    def _circuit(self, successors: list[Domain]) -> int:
        count = len(successors)
        return 2 * sum([min(dom.size(domain), count) for domain in successors]) * self.width((1, count + 1))

    def _cumulative(self, starts: Sequence[Domain], needs: Sequence[Domain], capacity: Domain) -> int:
        if not starts:
            return 0
        horizon = max(start[-1] for start in starts) - min(start[0] for start in starts) + 1
        loads = [(need[0], BOOLEAN) if need[0] == need[-1] else (1, (0, need[-1])) for need in needs]
        check = 3 * len(starts) + self._linear([*loads, (-1, capacity)], 0, False, 1)
        if goes_by_time(horizon, len(starts)):
            return horizon * check
        return len(starts) * (check + 2 * sum(map(self.width, starts)))
