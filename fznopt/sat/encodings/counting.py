"""Alldifferent, and permutations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.integers import Integer, Unary, new_integer
from fznopt.sat.encodings.linear import at_most, equal


def _takers(items: Sequence[Integer]) -> dict[int, list[int]]:
    """For each value, the direct literals of the unary items that can take it."""
    takers = defaultdict(list)
    for x in items:
        if isinstance(x, Unary):
            for value, literal in x.direct().items():
                takers[value].append(literal)
    return takers


def all_different(cnf: Cnf, items: Sequence[Integer]) -> None:
    takers = _takers(items)
    small = [x for x in items if isinstance(x, Unary)]
    large = [x for x in items if not isinstance(x, Unary)]
    if len(takers) < len(small):
        cnf.add([])
    for literals in takers.values():
        cnf.at_most_one(literals)
        if len(takers) == len(small):
            cnf.add(literals)
    for i, x in enumerate(large):
        for y in (*small, *large[:i]):
            equal(x, y, NO, YES)


def inverse(
    cnf: Cnf, forward: Sequence[Integer], base: int, backward: Sequence[Integer], back_base: int
) -> None:
    """Each base is the value that stands for the first place of the other array."""
    for items, first in ((forward, base), (backward, back_base)):
        for x in items:
            x.confine((first, first + len(items) - 1))
    for i, x in enumerate(forward):
        for j, y in enumerate(backward):
            cnf.differ(x.eq(j + base), -y.eq(i + back_base), YES)


def circuit(cnf: Cnf, successors: Sequence[Integer], base: int) -> None:
    """A permutation in which the rank grows along every edge but those into the first node."""
    size = len(successors)
    edges = [[x.eq(base + j) for j in range(size)] for x in successors]
    for i, x in enumerate(successors):
        x.confine((base, base + size - 1))
        arrivals = [row[i] for row in edges if row[i] != NO]
        cnf.at_most_one(arrivals)
        cnf.add(arrivals)
        cnf.add([-edges[i][i]])
    if size < 3:
        return
    for i, j in combinations(range(size), 2):
        cnf.add([-edges[i][j], -edges[j][i]])
    ranks = {i: new_integer(cnf, (1, size - 1)) for i in range(1, size)}
    for i, rank in ranks.items():
        cnf.tie(rank.le(1), edges[0][i], -edges[0][i])
        cnf.tie(rank.ge(size - 1), edges[i][0], -edges[i][0])
        for j, later in ranks.items():
            if i != j and edges[i][j] != NO:
                at_most(cnf, ((1, rank), (-1, later)), -1, edges[i][j])
                if isinstance(rank, Unary):
                    at_most(cnf, ((-1, rank), (1, later)), 1, edges[i][j])
