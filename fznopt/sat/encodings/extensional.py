"""Constraints that list their cases: membership, element, table and regular."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fznopt.sat.clauses import NO, YES, Cnf
from fznopt.sat.encodings.integers import Integer, Unary
from fznopt.sat.encodings.linear import DIRECT_LIMIT, equal
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain


def membership(x: Integer, members: Domain, holds: int, fails: int) -> None:
    inside, outside = dom.intersect(x.domain, members), dom.subtract(x.domain, members)
    for guard, allowed, barred in ((holds, inside, outside), (fails, outside, inside)):
        if guard == NO:
            continue
        if x.size <= DIRECT_LIMIT:
            x.cnf.add([-guard, *map(x.eq, dom.values(allowed))])
            barred = tuple([bound for value in dom.values(barred) for bound in (value, value)])
        x.exclude(barred, guard)


def _needs_support(x: Integer, supports: Mapping[int, Sequence[int]]) -> None:
    """x takes a value only where one of that value's literals is true."""
    x.confine(dom.from_values(supports))
    for value, literals in supports.items():
        x.cnf.add([-x.eq(value), *literals])


def element(index: Integer, first: int, items: Sequence[Integer], z: Integer) -> None:
    """The index must be in range."""
    cases = [(index.eq(place), items[place - first]) for place in dom.values(index.domain)]
    if all(item.size == 1 for _, item in cases):
        supports = defaultdict(list)
        for chosen, item in cases:
            z.cnf.add([-chosen, z.eq(item.low)])
            supports[item.low].append(chosen)
        _needs_support(z, supports)
        return
    for chosen, item in cases:
        equal(item, z, chosen)
    if isinstance(z, Unary) and z.size <= DIRECT_LIMIT:
        for value in z.values:
            able = [(chosen, item) for chosen, item in cases if dom.contains(item.domain, value)]
            if len(able) < len(cases):
                z.cnf.add([-z.eq(value), *[chosen for chosen, _ in able]])
            if all(isinstance(item, Unary) and item.size <= DIRECT_LIMIT for _, item in able):
                # A fixed item supports its value only when it is chosen.
                z.cnf.add([-z.eq(value), *[c if item.size == 1 else item.eq(value) for c, item in able]])


def table(cnf: Cnf, columns: Sequence[Integer], rows: Sequence[Sequence[int]]) -> None:
    """The support encoding for two columns; for more, a literal for each row (Bacchus 2007)."""
    domains = [x.domain for x in columns]
    rows = [row for row in dict.fromkeys(rows) if all(map(dom.contains, domains, row))]
    if len(columns) == 2:
        selectors = [[columns[1 - side].eq(row[1 - side]) for row in rows] for side in (0, 1)]
    else:
        chosen = cnf.fresh(len(rows))
        cnf.add(chosen[:])
        selectors = [chosen] * len(columns)
    for place, x in enumerate(columns):
        supports = defaultdict(list)
        for row, selector in zip(rows, selectors[place]):
            supports[row[place]].append(selector)
        _needs_support(x, supports)
        if len(columns) != 2 and x.size > 1:
            for value, literals in supports.items():
                taken = x.eq(value)
                cnf.extend([[-selector, taken] for selector in literals])


def regular(
    cnf: Cnf,
    word: Sequence[Integer],
    _states: int,
    symbols: int,
    moves: Sequence[int],
    start: int,
    final: Domain,
) -> None:
    """The automaton unrolled, less its dead ends, with a literal for each state and each edge."""
    layers: list[dict[tuple[int, int], list[int]]] = []
    reached = [start]
    for x in word:
        edges = defaultdict(list)
        for symbol in dom.values(dom.intersect(x.domain, (1, symbols))):
            for state in reached:
                if target := moves[(state - 1) * symbols + symbol - 1]:
                    edges[state, target].append(symbol)
        layers.append(edges)
        reached = sorted({target for _, target in edges})
    after = _state_literals(cnf, [state for state in reached if dom.contains(final, state)])
    for x, layer in zip(reversed(word), reversed(layers)):
        alive = {edge: labels for edge, labels in layer.items() if edge[1] in after}
        before = _state_literals(cnf, sorted({state for state, _ in alive}))
        _layer(x, alive, before, after)
        after = before
    cnf.add([after.get(start, NO)])


def _state_literals(cnf: Cnf, states: list[int]) -> dict[int, int]:
    return dict(zip(states, [YES] if len(states) == 1 else cnf.fresh(len(states))))


def _layer(
    x: Integer, edges: dict[tuple[int, int], list[int]], before: dict[int, int], after: dict[int, int]
) -> None:
    cnf = x.cnf
    leaving, entering, supports = defaultdict(list), defaultdict(list), defaultdict(list)
    for state, target in edges:
        leaving[state].append(target)
        entering[target].append(state)
    taken = {}
    for (state, target), labels in edges.items():
        # A state with one edge is as good as that edge.
        if len(leaving[state]) == 1:
            edge = before[state]
        else:
            edge = after[target] if len(entering[target]) == 1 else cnf.new()
            cnf.add([-edge, before[state]])
        taken[state, target] = edge
        if edge != after[target]:
            cnf.add([-edge, after[target]])
        if not (isinstance(x, Unary) and len(labels) == x.size):
            cnf.add([-edge, *map(x.eq, labels)])
        for symbol in labels:
            supports[symbol].append(edge)
    for state, targets in leaving.items():
        if len(targets) > 1:
            cnf.add([-before[state], *[taken[state, target] for target in targets]])
    for target, states in entering.items():
        ways_in = [taken[state, target] for state in states]
        if ways_in != [after[target]]:
            cnf.add([-after[target], *ways_in])
    _needs_support(x, supports)
