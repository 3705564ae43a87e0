"""Set constraints. A set is a literal for each value that it may contain."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.integers import Integer
from fznopt.sat.encodings.linear import count_is
from fznopt.terms import domains as dom

Members = dict[int, int]


def _aligned(*sets: Members) -> list[list[int]]:
    """For each value of any of the sets, in ascending order, its literal in each."""
    return [[members.get(value, NO) for members in sets] for value in sorted(set().union(*sets))]


def contains(cnf: Cnf, x: Integer, members: Members, holds: int, fails: int) -> None:
    x.confine(dom.from_values(members), holds)
    for value in [x.low] if x.size == 1 else members:
        taken, inside = x.eq(value), members.get(value, NO)
        cnf.add([-holds, -taken, inside])
        cnf.add([-fails, -taken, -inside])


def size(_cnf: Cnf, members: Members, total: Integer) -> None:
    count_is(list(members.values()), total)


def same(cnf: Cnf, first: Members, second: Members, holds: int, fails: int) -> None:
    pairs = _aligned(first, second)
    for a, b in pairs:
        cnf.differ(a, -b, holds)
    if fails != NO:
        cnf.add([-fails, *[cnf.xor(a, b) for a, b in pairs]])


def different(cnf: Cnf, first: Members, second: Members, holds: int, fails: int) -> None:
    same(cnf, first, second, fails, holds)


def subset(cnf: Cnf, inner: Members, outer: Members, holds: int, fails: int) -> None:
    pairs = [(literal, outer.get(value, NO)) for value, literal in inner.items()]
    for a, b in pairs:
        cnf.add([-holds, -a, b])
    if fails != NO:
        cnf.add([-fails, *[cnf.all_of([a, -b]) for a, b in pairs]])


def superset(cnf: Cnf, outer: Members, inner: Members, holds: int, fails: int) -> None:
    subset(cnf, inner, outer, holds, fails)


def before(strict: bool, cnf: Cnf, first: Members, second: Members, holds: int, fails: int) -> None:
    """The order of the sorted lists of members. Worked out from the greatest value down."""
    outcome, first_goes_on, second_goes_on = NO if strict else YES, NO, NO
    for a, b in reversed(_aligned(first, second)):
        later, outcome = outcome, cnf.new()
        for case, result in (
            ([-a, b], second_goes_on),
            ([a, -b], -first_goes_on),
            ([a, b], later),
            ([-a, -b], later),
        ):
            cnf.add([*case, -outcome, result])
            cnf.add([*case, outcome, -result])
        first_goes_on, second_goes_on = cnf.any_of([a, first_goes_on]), cnf.any_of([b, second_goes_on])
    cnf.tie(outcome, holds, fails)


# Each ties a value's literal in the result to its literals in the operands.
OPERATIONS: dict[str, Callable[[Cnf, int, int, int], None]] = {
    "set_union": lambda cnf, a, b, c: cnf.disjunction([a, b], c, -c),
    "set_intersect": lambda cnf, a, b, c: cnf.disjunction([-a, -b], -c, c),
    "set_diff": lambda cnf, a, b, c: cnf.disjunction([-a, b], -c, c),
    "set_symdiff": lambda cnf, a, b, c: cnf.differ(a, b, c, -c),
}


def operate(name: str, cnf: Cnf, first: Members, second: Members, result: Members) -> None:
    for a, b, c in _aligned(first, second, result):
        OPERATIONS[name](cnf, a, b, c)


def element(cnf: Cnf, index: Integer, items: Sequence[Members], result: Members) -> None:
    if not items:
        cnf.add([])
        return
    index.confine((1, len(items)))
    for place, item in enumerate(items, 1):
        if index.eq(place) != NO:
            same(cnf, item, result, index.eq(place), NO)
    for value, inside in result.items():
        cases = [(index.eq(place), item.get(value, NO)) for place, item in enumerate(items, 1)]
        cnf.add([-inside, *[chosen if has == YES else has for chosen, has in cases]])
