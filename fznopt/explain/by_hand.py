"""Globals that a line spells out, in forms that no pass rewrites for every solver."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from math import gcd

from fznopt.explain.additions import addition_of
from fznopt.explain.composer import Composer
from fznopt.explain.findings import Finding
from fznopt.explain.loops import numbers_in
from fznopt.explain.places import Place, SourceMap
from fznopt.mzn.tree import Expr, apply, call, number
from fznopt.optimiser.passes.base import REASONING
from fznopt.optimiser.structure.cliques import is_disequality
from fznopt.terms import domains as dom
from fznopt.terms.nodes import LE, NE, TRUE, And, Member, Sum
from fznopt.terms.refs import variable_of

_FEWEST = 4  # variables
_MOST_WORK = 100  # tasks to look at, for each term of the sums
Window = tuple[int, dom.Domain]  # a variable, and the values at which a condition on it holds


def _pairs(nodes: list[Sum], relation: str) -> list[tuple[int, int, int]]:
    """As x - y RELATION the third."""
    return [
        (node.args[node.coefficients[0] < 0], node.args[node.coefficients[0] > 0], node.rhs)
        for node in nodes
        if node.relation == relation and node.is_difference()
    ]


def _shifted(composer: Composer, offsets: dict[int, int]) -> Expr:
    """The offsets get one sign, and start at the first index, so that they can be a loop's variable."""
    refs = sorted(offsets)
    if not any(offsets.values()):
        return composer.items(tuple(refs))
    sign = 1 if offsets[refs[0]] <= offsets[refs[-1]] else -1
    first = (numbers_in(composer.term(refs[0])) or [0])[-1]
    base = min(sign * each for each in offsets.values()) - first
    shifts = [number(sign * offsets[ref] - base) for ref in refs]
    terms = [
        apply("+", composer.term(ref), shift if sign > 0 else apply("neg", shift))
        for ref, shift in zip(refs, shifts)
    ]
    return composer.listed(terms, False)


def _all_different(composer: Composer, nodes: list[Sum]) -> list[Expr]:
    """If the line's disequalities fall into cliques. Each variable may have an offset, as a queen has."""
    pairs = _pairs(nodes, NE)
    gaps: dict[int, dict[tuple[int, int], None]] = {}  # by x: each y and c with x != y + c
    for x, y, c in pairs:
        gaps.setdefault(x, {})[y, c] = gaps.setdefault(y, {})[x, -c] = None
    covered: set[tuple[int, int, int]] = set()
    found = []
    for first, second, gap in pairs:
        if (first, second, gap) not in covered:
            offsets = {first: 0, second: gap}
            for y, c in gaps[first]:
                if y not in offsets and all((y, c - own) in gaps[x] for x, own in offsets.items()):
                    offsets[y] = c
            inside = {(x, y, offsets[y] - offsets[x]) for x, y in permutations(offsets, 2)}
            if len(offsets) < _FEWEST or not covered.isdisjoint(inside):
                return []
            covered |= inside
            found.append(call("alldifferent", _shifted(composer, offsets)))
    return found


def _increasing(composer: Composer, nodes: list[Sum]) -> list[Expr]:
    """If the line orders every pair, of which neighbours would do."""
    pairs = _pairs(nodes, LE)
    before: dict[int, set[int]] = {}
    for x, y, _ in pairs:
        before.setdefault(x, set())
        before.setdefault(y, set()).add(x)
    chain, gaps = sorted(before, key=lambda ref: len(before[ref])), {gap for _, _, gap in pairs}
    if len(chain) < _FEWEST or gaps not in ({0}, {-1}):
        return []
    if any(before[ref] != set(chain[:place]) for place, ref in enumerate(chain)):
        return []
    name, chain = ("increasing", chain) if chain[0] < chain[-1] else ("decreasing", chain[::-1])
    return [call("strictly_" * (gaps == {-1}) + name, composer.items(tuple(chain)))]


def _window(composer: Composer, ref: int, is_nested: bool = False) -> Window | None:
    """If the literal holds exactly where one variable lies in one range."""
    definition, domains = composer.nested.get(variable_of(ref)), composer.problem.domains
    if definition is None or definition.node.half or definition.node.result == TRUE:
        return None
    node, found = definition.node, None
    if isinstance(node, Sum) and node.relation == LE and node.coefficients in ((1,), (-1,)):
        ends = (-dom.INFINITY, node.rhs) if node.coefficients == (1,) else (-node.rhs, dom.INFINITY)
        found = node.args[0], dom.intersect(domains[node.args[0]], ends)
    elif isinstance(node, Sum) and node.is_value_test() and node.coefficients == (1,):
        found, ref = (node.args[0], (node.rhs, node.rhs)), ref ^ node.result ^ node.tested_literal()
    elif isinstance(node, Member):
        found = node.args[0], dom.intersect(domains[node.args[0]], node.values)
    elif isinstance(node, And) and len(node.args) == 2 and not is_nested:
        first, second = (_window(composer, each, True) for each in node.args)
        if first and second and first[0] == second[0]:
            found = first[0], dom.intersect(first[1], second[1])
    if found and ref != node.result:
        found = found[0], dom.subtract(domains[found[0]], found[1])
    return found if found and len(found[1]) == 2 else None


def _reduced(terms: dict[Window, int], limit: int) -> tuple[frozenset[tuple[Window, int]], int]:
    factor = gcd(*terms.values())
    return frozenset((window, use // factor) for window, use in terms.items()), limit // factor


def _cumulative(composer: Composer, nodes: list[Sum]) -> list[Expr]:
    """The tasks are guessed from a sum for each time. Each time at which one may start is then checked."""
    domains, sums = composer.problem.domains, []
    for node in nodes:
        windows = [_window(composer, ref ^ (a < 0)) for ref, a in node.terms()] if node.relation == LE else []
        terms = {window: abs(a) for window, a in zip(windows, node.coefficients) if window}
        if len(terms) == len(node.args):
            sums.append((terms, node.rhs - sum(a for a in node.coefficients if a < 0)))
    durations: dict[int, int] = {}
    uses: dict[int, int] = {}
    for (start, (low, high)), use in (term for terms, _ in sums for term in terms.items()):
        durations[start] = max(high - low + 1, durations.get(start, 0))
        uses[start] = max(use, uses.get(start, 0))
    if len(sums) < _FEWEST or max(durations.values()) < 2:
        return []
    starts, capacity = sorted(durations), max(limit for _, limit in sums)
    times = range(min(domains[each][0] for each in starts), max(domains[each][-1] for each in starts) + 1)
    if (times.stop - times.start) * len(starts) > _MOST_WORK * sum(len(terms) for terms, _ in sums):
        return []
    stated = {_reduced(*each) for each in sums}
    for time in times:
        ranges = {each: dom.intersect(domains[each], (time - durations[each] + 1, time)) for each in starts}
        terms = {(each, own): uses[each] for each, own in ranges.items() if own and own != domains[each]}
        room = capacity - sum(uses[each] for each in starts if ranges[each] == domains[each])
        may_overload = sum(terms.values()) > room
        if may_overload and not (terms and _reduced(terms, room) in stated):
            return []
    data = (composer.numbers([each[start] for start in starts]) for each in (durations, uses))
    return [call("cumulative", composer.items(tuple(starts)), *data, number(capacity))]


def globals_by_hand(composer: Composer, sources: SourceMap, known: list[Finding]) -> Iterator[Finding]:
    """But for those that the `known` findings already write."""
    lines: dict[Place | None, list[Sum]] = {}
    for node in composer.problem.live_of(Sum):
        if node.result == TRUE:
            lines.setdefault(sources.of_constraint(node.position), []).append(node)
    aggregated = {each.place for each in known if each.pass_name == "aggregate" and each.addition}
    for place, nodes in lines.items():
        if place is None or place.decomposed:
            continue
        if place in aggregated:
            nodes = [node for node in nodes if not is_disequality(node)]
        for recognise in _all_different, _increasing, _cumulative:
            found = recognise(composer, nodes)
            if addition := addition_of(composer, found):
                text, remedy = f"this line spells out `{found[0].word}`", "Use the global constraint."
                yield Finding("global", place, REASONING, len(nodes), text, remedy, addition=addition)
