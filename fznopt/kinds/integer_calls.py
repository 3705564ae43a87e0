"""The decompositions of the globals that have no kind of node, or that come in a form which it lacks.

A condition returns the literal that says whether it holds.
"""

from __future__ import annotations

from itertools import combinations, pairwise

from fznopt.kinds.parts import Parts
from fznopt.kinds.references import Misfit, abreast
from fznopt.terms import domains as dom
from fznopt.terms.arithmetic import function_range
from fznopt.terms.domains import INFINITY, Domain
from fznopt.terms.nodes import FALSE, Cardinality, Circuit, Count, Inverse, Max, Min, Refs
from fznopt.terms.refs import negation


def count_is(parts: Parts, items: Refs, value: int, total: int) -> int:
    return parts.are_equal(parts.define(Count((value, *items)), (0, len(items))), total)


def all_differ(parts: Parts, items: Refs) -> int:
    parts.expect(len(items) ** 2)
    return parts.all_of([negation(parts.are_equal(x, y)) for x, y in combinations(items, 2)])


def element_is(parts: Parts, index: int, items: Refs, result: int) -> int:
    agreements = [
        parts.any_of((negation(parts.has_value(index, place)), parts.are_equal(item, result)))
        for place, item in enumerate(items, 1)
    ]
    return parts.all_of([parts.is_in(index, (1, len(items))) if items else FALSE, *agreements])


def is_row(parts: Parts, items: Refs, cells: tuple[int, ...]) -> int:
    if not items or len(cells) % len(items):
        raise Misfit
    tests = [parts.has_value(items[place % len(items)], cell) for place, cell in enumerate(cells)]
    return parts.any_of(
        [parts.all_of(tests[at : at + len(items)]) for at in range(0, len(tests), len(items))]
    )


def is_member(parts: Parts, items: Refs, x: int) -> int:
    return parts.any_of([parts.are_equal(item, x) for item in items])


def among(parts: Parts, total: int, items: Refs, values: Domain) -> None:
    parts.add_up([parts.is_in(item, values) for item in items], total)


def number_of_values(parts: Parts, total: int, items: Refs) -> None:
    """Counts the values that are taken or, if there are many, the items that are the first with theirs."""
    values = dom.union([parts.domain(item) for item in items])
    parts.expect(len(items) * min(dom.size(values), len(items)))
    if dom.size(values) <= 8 * len(items):
        taken = [is_member(parts, items, parts.problem.constant(value)) for value in dom.values(values)]
    else:
        taken = [negation(is_member(parts, items[:place], item)) for place, item in enumerate(items)]
    parts.add_up(taken, total)


def cover(is_closed: bool, parts: Parts, items: Refs, values: tuple[int, ...], *counts: Refs) -> None:
    """With the counts, or their lows and highs. If a value is listed twice, each listing holds."""
    abreast(values, *counts)
    if len(counts) == 1:
        for value, count in zip(values, counts[0]):
            parts.add(Count((parts.problem.constant(value), *items), count))
    else:
        for value, low, high in zip(values, *counts):
            parts.add(Cardinality(items, (value,), ((low, high),)))
    for item in items if is_closed else ():
        parts.problem.restrict(item, dom.from_values(values))


def monotone(step: int, parts: Parts, items: Refs) -> None:
    for x, y in pairwise(items[::step]):
        parts.at_most((x,), (y,))


def all_equal(parts: Parts, items: Refs) -> None:
    for x, y in pairwise(items):
        parts.problem.merge(x, y)


def precede(parts: Parts, items: Refs, first: int, second: int) -> None:
    seen = FALSE
    for item in items:
        parts.clause(negation(parts.has_value(item, second)), seen)
        seen = parts.any_of((seen, parts.has_value(item, first)))


def precede_chain(parts: Parts, items: Refs) -> None:
    """No item is more than one above the greatest before it, which starts as 0."""
    greatest = FALSE
    for place, item in enumerate(items, 1):
        parts.at_most((item,), (greatest,), 1)
        most = max(parts.domain(greatest)[-1], min(parts.domain(item)[-1], place))
        greatest = parts.define(Max((greatest, item)), (0, most))


def best_place(kind: type[Min | Max], parts: Parts, items: Refs, base: int, place: int) -> None:
    """The first place of the least or the greatest item."""
    parts.restrict((place,), base, base + len(items) - 1)
    extremum = kind(parts.problem.representatives(items))
    best = parts.define(extremum, function_range(extremum, parts.problem.domains))
    for index, item in enumerate(items, base):
        lesser, greater = ((item,), (best,)) if kind is Max else ((best,), (item,))
        parts.at_most(greater, lesser, 0, parts.has_value(place, index))
        parts.at_most(lesser, greater, -1, parts.is_in(place, (index + 1, INFINITY)))


def inverse(parts: Parts, left: Refs, first_right: int, right: Refs, first_left: int) -> None:
    if len(left) == len(right):
        parts.add(Inverse(left + right, (first_left, first_right)))
    else:
        parts.clause()


def circuit(may_skip: bool, parts: Parts, successors: Refs, first: int = 1) -> None:
    if len(successors) < 2:
        parts.restrict(successors, first, first)
    else:
        parts.add(Circuit(successors, first, may_skip))
