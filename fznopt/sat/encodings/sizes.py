"""What records estimate their number of clauses with, from domains alone."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.sat.clauses import PAIRWISE_LIMIT, Style
from fznopt.sat.encodings.functions import TABLE_SHARE
from fznopt.sat.encodings.linear import extent, window_of
from fznopt.sat.encodings.sum_plans import ADDER_CLAUSES, adder_clauses, is_affordable, plan_sum
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain, magnitude
from fznopt.terms.nodes import Node, Refs


def _bits(domain: Domain) -> int:
    return magnitude(domain).bit_length() + (domain[0] < 0)


class Estimator:
    def __init__(self, domains: list[Domain], style: Style) -> None:
        self.domains = domains
        self._style = style

    def width(self, domain: Domain) -> int:
        """The clauses of one comparison with an integer of this domain, or of the integer itself."""
        size = dom.size(domain)
        return size if size <= self._style.values else 3 * _bits(domain) + 2 * len(domain) - 4

    def of(self, refs: Refs) -> list[Domain]:
        return [self.domains[ref] for ref in refs]

    def widths(self, refs: Refs) -> int:
        return sum(map(self.width, self.of(refs)))

    def bits(self, ref: int) -> int:
        return _bits(self.domains[ref])

    def rivals(self, count: int) -> int:
        """The clauses for each of so many literals, of which at most one holds."""
        return count // 2 if count <= PAIRWISE_LIMIT else 3

    def is_unary(self, domain: Domain) -> bool:
        return dom.size(domain) <= self._style.values

    def linear(self, terms: Sequence[tuple[int, Domain]], rhs: int, equality: bool, directions: int) -> int:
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

    def arithmetic(self, node: Node) -> int:
        """Of a function of two arguments."""
        x, y, z = self.of((*node.args, node.result))
        small, large = sorted((dom.size(x), dom.size(y)))
        tabulated = small == 1 or small * large * TABLE_SHARE <= self._style.clauses
        if tabulated and all(map(self.is_unary, (x, y, z))):
            return small * large + 3 * (small + large) + 5 * dom.size(z)
        return (ADDER_CLAUSES + 3) * _bits(x) * _bits(y)
