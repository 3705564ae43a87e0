"""Constraints on how often values occur."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed, Term
from fznopt.kinds.record import CP_SAT, SAT, Hook, Record
from fznopt.kinds.references import Arguments, Misfit, Shape, Signature, abreast
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import (
    AllDifferent,
    Cardinality,
    Count,
    Refs,
)
from fznopt.terms.store import Conflict, Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables


def _mask(domain: Domain, base: int) -> int:
    mask = 0
    for i in range(0, len(domain), 2):
        mask |= (2 << domain[i + 1] - base) - (1 << domain[i] - base)
    return mask


def keep_different(store: Store, items: Refs) -> None:
    """Removes taken values, counts the values left, and places one that only one item can take."""
    domains = store.domains
    store.work += 2 * len(items)
    free = [ref for ref in items if domains[ref][0] != domains[ref][-1]]
    taken = {domains[ref][0] for ref in items if domains[ref][0] == domains[ref][-1]}
    if len(taken) + len(free) < len(items):
        raise Conflict
    if not free:
        return
    base, top = min([domains[ref][0] for ref in free]), max([domains[ref][-1] for ref in free])
    if top - base > 1024:
        gone = dom.from_values(taken)
        for ref in free:
            store.update(ref, dom.subtract(domains[ref], gone))
        return
    blocked = sum([1 << value - base for value in taken if base <= value <= top])
    once = twice = 0
    masks = [_mask(domains[ref], base) for ref in free]
    for mask in masks:
        twice |= once & mask
        once |= mask
    available = (once & ~blocked).bit_count()
    if available < len(free):
        raise Conflict
    lonely = once & ~twice & ~blocked if available == len(free) else 0
    for ref, mask in zip(free, masks):
        if mask & lonely:
            store.restrict(ref, ((mask & lonely).bit_length() - 1 + base,) * 2)
            continue
        mask &= blocked
        while mask:
            place = mask.bit_length() - 1
            store.exclude(ref, place + base)
            mask ^= 1 << place


def _count(store: Store, items: tuple[int, ...], value: int, allowed: Domain) -> Domain:
    """Enforce that `value` occurs an allowed number of times, and return the numbers still possible."""
    domains = store.domains
    store.work += len(items)
    able = [ref for ref in items if dom.contains(domains[ref], value)]
    undecided = [ref for ref in able if domains[ref][0] != domains[ref][-1]]
    sure = len(able) - len(undecided)
    possible = dom.intersect(allowed, (sure, len(able)))
    if not possible:
        raise Conflict
    if possible[-1] == sure:
        for ref in undecided:
            store.exclude(ref, value)
    elif possible[0] == len(able):
        for ref in undecided:
            store.restrict(ref, (value, value))
    return possible


def _cover(is_closed: bool, items: Refs, values: tuple[int, ...], *counts: Refs) -> Cardinality:
    """With the counts, or with their lows and their highs."""
    abreast(values, *counts)
    if len(set(values)) < len(values):  # solvers disagree on a value that is listed twice
        raise Misfit
    if len(counts) == 1:
        return Cardinality(items + counts[0], values, None, is_closed)
    return Cardinality(items, values, tuple(zip(counts[0], counts[1])), is_closed)


def _occurrences(is_least: bool, is_most: bool, times: int, items: Refs, value: int) -> Cardinality:
    return Cardinality(items, (value,), ((times if is_least else 0, times if is_most else len(items)),))


class AllDifferentRecord(Record[AllDifferent]):
    kinds = (AllDifferent,)
    back_ends = (SAT, CP_SAT)

    def shapes(self) -> dict[str, Shape]:
        shape = Signature("X", AllDifferent)
        return {"all_different_int": shape, "all_different": shape, "alldifferent": shape}

    def hooks(self) -> dict[str, Hook]:
        return {"fzn_all_different_int": Hook(AllDifferent, "X", "all_different_int")}

    def spelt(self, node: AllDifferent, items: Arguments, result: Expr) -> Constraint:
        return Constraint("fzn_all_different_int", (items,))

    def printed(self, node: AllDifferent, domains: list[Domain]) -> Printed:
        return Printed("alldifferent", (Items(node.args),))

    def propagate(self, node: AllDifferent, store: Store) -> None:
        keep_different(store, node.args)

    def state(self, node: AllDifferent, model: Writer) -> None:
        model.fill(model.add().all_diff.exprs, node.args)

    def encode(self, node: AllDifferent, sat: Variables, ways: int) -> None:
        from fznopt.sat.encodings.counting import all_different

        all_different(sat.cnf, sat.integers(node.args))

    def clauses(self, node: AllDifferent, sizes: Estimator, ways: int) -> int:
        large = tuple([ref for ref in node.args if not sizes.is_unary(sizes.domains[ref])])
        return (2 + sizes.rivals(len(node.args))) * sizes.widths(node.args) + len(node.args) * sizes.widths(
            large
        )


class CountRecord(Record[Count]):
    kinds = (Count,)

    def shapes(self) -> dict[str, Shape]:
        shape = Signature("Xxx", lambda items, value, result: Count((value, *items), result))
        return {"count": shape, "count_eq": shape}

    def hooks(self) -> dict[str, Hook]:
        return {"fzn_count_eq": Hook(Count, "Xxx", "count count_eq")}

    def spelt(self, node: Count, items: Arguments, result: Expr) -> Constraint:
        return Constraint("fzn_count_eq", (items[1:], items[0], result))

    def printed(self, node: Count, domains: list[Domain]) -> Printed:
        return Printed("count", (Items(node.args[1:]), Term(node.args[0])))

    def propagate(self, node: Count, store: Store) -> None:
        value = store.domains[node.args[0]]
        possible: Domain = (0, len(node.args) - 1)
        if value[0] == value[-1]:
            possible = _count(store, node.args[1:], value[0], store.domains[node.result])
        store.restrict(node.result, possible)

    def decompose(self, node: Count, parts: Parts) -> None:
        parts.add_up([parts.are_equal(ref, node.args[0]) for ref in node.args[1:]], node.result)


class CardinalityRecord(Record[Cardinality]):
    kinds = (Cardinality,)

    def shapes(self) -> dict[str, Shape]:
        return {
            "global_cardinality": Signature("XNX XNNN", partial(_cover, False)),
            "global_cardinality_closed": Signature("XNX XNNN", partial(_cover, True)),
            "global_cardinality_low_up": Signature("XNNN", partial(_cover, False)),
            "global_cardinality_low_up_closed": Signature("XNNN", partial(_cover, True)),
            "at_least_int": Signature("nXn", partial(_occurrences, True, False)),
            "at_most_int": Signature("nXn", partial(_occurrences, False, True)),
            "exactly_int": Signature("nXn", partial(_occurrences, True, True)),
        }

    def hooks(self) -> dict[str, Hook]:
        return {
            "fzn_global_cardinality": Hook(Cardinality, "XNX", "global_cardinality"),
            "fzn_global_cardinality_low_up": Hook(Cardinality, "XNNN", "global_cardinality_low_up"),
        }

    def spelt(self, node: Cardinality, items: Arguments, result: Expr) -> Constraint:
        name = "fzn_global_cardinality" + "_low_up" * (node.limits is not None) + "_closed" * node.is_closed
        cut = len(node.items())
        counts: Arguments = (items[cut:],) if node.limits is None else node.lows_and_highs()
        return Constraint(name, (items[:cut], node.values, *counts))

    def printed(self, node: Cardinality, domains: list[Domain]) -> Printed:
        counts = (Items(node.counts()),) if node.limits is None else node.lows_and_highs()
        name = "global_cardinality" + "_closed" * node.is_closed
        return Printed(name, (Items(node.items()), node.values, *counts))

    def propagate(self, node: Cardinality, store: Store) -> None:
        items, counts = node.items(), node.counts()
        if node.is_closed:
            allowed = dom.from_values(node.values)
            for ref in items:
                store.restrict(ref, allowed)
        for place, value in enumerate(node.values):
            if node.limits is None:
                store.restrict(counts[place], _count(store, items, value, store.domains[counts[place]]))
            elif node.limits[place][0] > node.limits[place][1]:
                raise Conflict
            else:
                _count(store, items, value, node.limits[place])

    def decompose(self, node: Cardinality, parts: Parts) -> None:
        items, counts, listed = node.items(), node.counts(), dom.from_values(node.values)
        parts.expect(len(items) * len(node.values))
        for ref in items if node.is_closed else ():
            parts.problem.restrict(ref, listed)
        for place, value in enumerate(node.values):
            takers = tuple([parts.has_value(ref, value) for ref in items])
            if node.limits is None:
                parts.add_up(takers, counts[place])
                continue
            low, high = node.limits[place]
            if low == high or 1 < low < high < len(items):
                parts.add_up(takers, parts.variable((low, high)))
            else:  # one side at most needs a counter
                parts.at_most(takers, (), high)
                parts.at_most((), takers, -low)
        if counts and all(dom.is_subset(parts.domain(ref), listed) for ref in items):
            parts.add_up(counts, parts.problem.constant(len(items)))
