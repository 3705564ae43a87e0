"""Products, quotients, remainders and powers."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Final

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, BackEnd, Record
from fznopt.kinds.references import Application, Shape
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import apply_partial
from fznopt.terms.domains import INFINITY, Domain, magnitude
from fznopt.terms.nodes import (
    EQ,
    FALSE,
    TRUE,
    Abs,
    Div,
    Element,
    Mod,
    Partial,
    Pow,
    Sum,
    Table,
    Times,
)
from fznopt.terms.refs import negation
from fznopt.terms.store import Conflict, Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables

_MOST_LISTED_POWERS: Final = 2000


def _apply_partial(store: Store, node: Partial) -> None:
    x, y = store.domains[node.args[0]], store.domains[node.args[1]]
    if x[0] == x[-1] and y[0] == y[-1]:
        value = apply_partial(type(node), x[0], y[0])
        if value is None:
            raise Conflict
        store.restrict(node.result, (value, value))
    else:
        store.apply(node)


class TimesRecord(Record[Times]):
    kinds = (Times,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        return {"int_times": Application(Times)}

    def printed(self, node: Times, domains: list[Domain]) -> Printed:
        return Printed("*", tuple([Term(ref) for ref in node.args]), True)

    def propagate(self, node: Times, store: Store) -> None:
        store.apply(node)
        domains = store.domains
        for ref, other in (node.args, node.args[::-1]):
            result = domains[node.result]
            if not dom.contains(result, 0):
                store.exclude(other, 0)
            factor = domains[other]
            if factor[0] > 0 or factor[-1] < 0:
                corners = [(p, f) for p in (result[0], result[-1]) for f in (factor[0], factor[-1])]
                store.at_least(ref, min([-(-p // f) for p, f in corners]))
                store.at_most(ref, max([p // f for p, f in corners]))
            elif magnitude(domains[ref]) >= INFINITY and (ref == other or not dom.contains(factor, 0)):
                store.restrict(ref, (-magnitude(result), magnitude(result)))

    def state(self, node: Times, model: Writer) -> None:
        model.apply(model.add().int_prod, node)

    def encode(self, node: Times, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.functions import times

        times(*sat.integers((*node.args, node.result)))

    def clauses(self, node: Times, sizes: Estimator, ways: int) -> int:
        factors = sizes.of(node.args)
        is_switch = any(dom.size(factor) <= 2 for factor in factors)
        return 5 * max([sizes.width(factor) for factor in factors]) if is_switch else sizes.arithmetic(node)


class DivisionRecord(Record[Partial]):
    kinds = (Div, Mod)

    def shapes(self) -> dict[str, Shape]:
        return {"int_div": Application(Div), "int_mod": Application(Mod)}

    def printed(self, node: Partial, domains: list[Domain]) -> Printed:
        return Printed(type(node).__name__.lower(), tuple([Term(ref) for ref in node.args]), True)

    def propagate(self, node: Partial, store: Store) -> None:
        x, y = node.args
        store.exclude(y, 0)
        _apply_partial(store, node)
        if isinstance(node, Div) and magnitude(store.domains[x]) >= INFINITY:
            reach = (magnitude(store.domains[node.result]) + 1) * magnitude(store.domains[y])
            store.restrict(x, (-reach, reach))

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

    def encode(self, node: Partial, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.functions import divide

        divide(type(node), *sat.integers((*node.args, node.result)))

    def clauses(self, node: Partial, sizes: Estimator, ways: int) -> int:
        return sizes.arithmetic(node)


def _either(parts: Parts, literal: int, if_true: int, if_false: int) -> int:
    values = dom.union((parts.domain(if_true), parts.domain(if_false)))
    return parts.define(Element((literal, if_false, if_true), ((0, 1),), TRUE), values)


class PowRecord(Record[Pow]):
    kinds = (Pow,)

    def shapes(self) -> dict[str, Shape]:
        return {"int_pow": Application(Pow), "int_pow_fixed": Application(Pow)}

    def printed(self, node: Pow, domains: list[Domain]) -> Printed:
        return Printed("pow", tuple([Term(ref) for ref in node.args]))

    def propagate(self, node: Pow, store: Store) -> None:
        _apply_partial(store, node)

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
