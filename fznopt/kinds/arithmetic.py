"""Products, quotients, remainders and powers."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Final

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, BackEnd, Record
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import apply_partial
from fznopt.terms.domains import INFINITY, Domain, magnitude
from fznopt.terms.nodes import EQ, FALSE, TRUE, Abs, Div, Element, Mod, Partial, Pow, Sum, Table, Times
from fznopt.terms.refs import negation

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer

_MOST_LISTED_POWERS: Final = 2000


class TimesRecord(Record[Times]):
    kinds = (Times,)
    back_ends = (SAT, CP_SAT)

    def printed(self, node: Times, domains: list[Domain]) -> Printed:
        return Printed("*", tuple([Term(ref) for ref in node.args]), True)

    def state(self, node: Times, model: Writer) -> None:
        model.apply(model.add().int_prod, node)


class DivisionRecord(Record[Partial]):
    kinds = (Div, Mod)

    def printed(self, node: Partial, domains: list[Domain]) -> Printed:
        return Printed(type(node).__name__.lower(), tuple([Term(ref) for ref in node.args]), True)

    def is_whole_in(self, back_end: BackEnd, node: Partial, domains: list[Domain]) -> bool:
        divisor = domains[node.args[1]]
        return back_end == SAT or divisor[0] > 0 or (isinstance(node, Div) and not dom.contains(divisor, 0))

    def decompose(self, node: Partial, parts: Parts) -> None:
        """The divisor is not 0, and its sign does not matter to a remainder."""
        x, y = node.args
        parts.problem.restrict(y, dom.without(parts.domain(y), 0))
        if isinstance(node, Mod):
            y = parts.define(Abs((y,)), (1, magnitude(parts.domain(y))))
        parts.add(type(node)((x, y), node.result))

    def state(self, node: Partial, model: Writer) -> None:
        model.apply(model.add().int_div if isinstance(node, Div) else model.add().int_mod, node)


def _either(parts: Parts, literal: int, if_true: int, if_false: int) -> int:
    values = dom.union((parts.domain(if_true), parts.domain(if_false)))
    return parts.define(Element((literal, if_false, if_true), ((0, 1),), TRUE), values)


class PowRecord(Record[Pow]):
    kinds = (Pow,)

    def printed(self, node: Pow, domains: list[Domain]) -> Printed:
        return Printed("pow", tuple([Term(ref) for ref in node.args]))

    def decompose(self, node: Pow, parts: Parts) -> None:
        x, y = node.args
        bases, exponents = parts.domain(x), parts.domain(y)
        if dom.size(bases) * dom.size(exponents) <= _MOST_LISTED_POWERS:
            pairs = product(dom.values(bases), dom.values(exponents))
            powers = [(a, b, apply_partial(Pow, a, b)) for a, b in pairs]
            rows = [(a, b, c) for a, b, c in powers if c is not None and abs(c) < INFINITY]
            parts.add(Table((x, y, node.result), tuple(rows), True))
            return
        # Past the last factor, any base but -1, 0 and 1 has outgrown the result.
        power, reach = TRUE, max(magnitude(parts.domain(node.result)), 1)
        for count in range(1, min(exponents[-1], reach.bit_length()) + 1):
            factor = _either(parts, parts.is_in(y, (count, INFINITY)), x, TRUE)
            values = dom.product_bounds(parts.domain(power), parts.domain(factor))
            power = parts.define(Times((power, factor)), dom.intersect(values, (-reach, reach)))
        is_inverted = parts.is_in(y, (-INFINITY, -1))
        parts.clause(negation(is_inverted), negation(parts.has_value(x, 0)))
        vanishes = parts.all_of((is_inverted, negation(parts.has_value(x, 1))))
        power = _either(parts, vanishes, FALSE, power)
        if dom.contains(bases, -1):
            odd = parts.define(Abs((parts.define(Mod((y, parts.problem.constant(2))), (-1, 1)),)))
            sign = parts.variable((-1, -1, 1, 1))
            parts.add(Sum(EQ, (sign, odd), (1, 2), 1))
            power = _either(parts, parts.has_value(x, -1), sign, power)
        parts.problem.merge(power, node.result)
