"""Constraints that count how often a value occurs, grouped by the variables that they count in."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.terms import domains as dom
from fznopt.terms.nodes import COUNT, EQ, LE, NE, TRUE, Node
from fznopt.terms.problem import Problem


class Count(NamedTuple):
    """`value` occurs in `items` between `low` and `high` times and, if there is one, `total` times."""

    node: Node
    items: tuple[int, ...]
    value: int
    low: int
    high: int
    total: int | None
    literals: tuple[int, ...] = ()  # the `item = value` that the node adds up


def _read_sum(problem: Problem, node: Node, tests: dict[int, tuple[int, int]]) -> Count | None:
    items, literals, values, signs = [], [], set(), set()
    total, rhs = None, node.rhs
    for ref, a in zip(node.args, node.data):
        literal = ref if ref in tests else ref ^ 1
        if literal in tests:
            if literal != ref:
                rhs, a = rhs - a, -a
            items.append(tests[literal][0])
            values.add(tests[literal][1])
            literals.append(literal)
            signs.add(a)
        elif total is None and node.kind == EQ:
            total, weight = ref, a
        else:
            return None
    if len(values) != 1 or signs not in ({1}, {-1}) or len(set(items)) < max(2, len(items)):
        return None
    (value,), (sign,) = values, signs
    low, high = 0, len(items)
    if total is not None:
        if rhs or weight != -sign:
            return None
        low, high = max(low, problem.domains[total][0]), min(high, problem.domains[total][-1])
    elif node.kind == EQ:
        low = high = sign * rhs
    elif sign > 0:
        high = rhs
    else:
        low = -rhs
    return Count(node, tuple(items), value, low, high, total, tuple(literals))


def find_counts(problem: Problem, nodes: list[Node]) -> list[Count]:
    tests = {
        node.result ^ (node.kind == NE): (node.args[0], node.rhs)
        for node in nodes
        if node.kind in (EQ, NE) and len(node.args) == 1 and node.result != TRUE and not node.half
    }
    counts = []
    for node in nodes:
        if node.kind == COUNT and problem.is_fixed(node.args[0]):
            value, times = problem.domains[node.args[0]][0], problem.domains[node.result]
            total = None if problem.is_fixed(node.result) else node.result
            if len(set(node.args[1:])) == len(node.args) - 1:
                counts.append(Count(node, node.args[1:], value, times[0], times[-1], total))
        elif tests and node.kind in (LE, EQ) and node.result == TRUE:
            count = _read_sum(problem, node, tests)
            counts += [count] if count else []
    return counts


def group_by_scope(problem: Problem, counts: list[Count]) -> list[tuple[tuple[int, ...], list[Count]]]:
    """Counts of two or more values over one scope. A count may leave out items that lack its value."""
    groups: list[tuple[tuple[int, ...], list[Count]]] = []
    by_item: dict[int, list[int]] = {}
    for count in sorted(counts, key=lambda count: -len(count.items)):
        own = set(count.items)
        for place in by_item.get(count.items[0], [])[:8] if own else ():
            scope, members = groups[place]
            rest = [ref for ref in scope if ref not in own]
            if len(scope) - len(rest) == len(own) and not any(
                dom.contains(problem.domains[ref], count.value) for ref in rest
            ):
                members.append(count)
                break
        else:
            for ref in count.items:
                by_item.setdefault(ref, []).append(len(groups))
            groups.append((count.items, [count]))
    return [group for group in groups if len({count.value for count in group[1]}) > 1]


def limits_by_value(counts: list[Count]) -> dict[int, tuple[int, int]]:
    limits: dict[int, tuple[int, int]] = {}
    for count in counts:
        low, high = limits.get(count.value, (count.low, count.high))
        limits[count.value] = (max(low, count.low), min(high, count.high))
    return limits
