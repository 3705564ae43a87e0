"""The domains to encode: the problem's own, narrowed by what its nodes imply.

Unlike the optimiser's filter, this always runs, makes holes in wide domains and goes past 32 bits.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator

from fznopt.flatzinc.model import Array, Constraint, IntSet, Variable, elements
from fznopt.terms import domains as dom
from fznopt.terms import nodes as kinds
from fznopt.terms.builtins import FUNCTIONAL_RESULT, plain_name
from fznopt.terms.domains import BOOLEAN, INFINITY, Domain
from fznopt.terms.nodes import TRUE, Node, split_cardinality
from fznopt.terms.problem import Problem, Unsatisfiable

Narrowings = Iterator[tuple[int, Domain]]

_VISITS = 6  # of one node, apart from those that follow a first finite bound
_LISTED = 5000  # the most values that are worked out one by one
_NARROW = 64  # a domain with no more values is not worth the search for holes
_FAR = 2 * INFINITY


def is_bounded(domain: Domain) -> bool:
    return domain[0] > -INFINITY and domain[-1] < INFINITY


def magnitude(domain: Domain) -> int:
    return max(-domain[0], domain[-1])


def _at_most(domains: list[Domain], terms: list[tuple[int, int]], rhs: int) -> Narrowings:
    least = [(ref, c, domains[ref][0 if c > 0 else -1]) for ref, c in terms]
    endless = [term for term in least if abs(term[2]) >= INFINITY]
    if len(endless) > 1:
        return
    slack = rhs - sum([c * bound for _, c, bound in least])
    for ref, c, bound in endless or least:
        reach = slack // abs(c)
        if endless or reach < domains[ref][-1] - domains[ref][0]:
            yield ref, (-_FAR, bound + reach) if c > 0 else (bound - reach, _FAR)


def _sum(domains: list[Domain], node: Node) -> Narrowings:
    terms = list(zip(node.args, node.data))
    yield from _at_most(domains, terms, node.rhs)
    if node.kind == kinds.EQ:
        yield from _at_most(domains, [(ref, -c) for ref, c in terms], -node.rhs)
        widest = max(terms, key=lambda term: dom.size(domains[term[0]]))
        if len(terms) == 2 or dom.size(domains[widest[0]]) > _NARROW:
            for term in terms if len(terms) == 2 else [widest]:
                yield from _reachable(domains, terms, node.rhs, *term)


def _reachable(
    domains: list[Domain], terms: list[tuple[int, int]], rhs: int, own: int, factor: int
) -> Narrowings:
    """The values that the rest of an equation leaves for one variable, if they are few."""
    others = [(c, domains[ref]) for ref, c in terms if ref != own]
    if all(abs(c) == 1 and len(domain) == 2 for c, domain in others):
        return
    rests = {rhs}
    for c, domain in others:
        if len(rests) * dom.size(domain) > _LISTED:
            return
        rests = {rest - c * value for value in dom.values(domain) for rest in rests}
    yield own, dom.from_values(rest // factor for rest in rests if rest % factor == 0)


def _product(domains: list[Domain], node: Node) -> Narrowings:
    x, y = node.args
    if x == y and dom.size(domains[x]) <= _LISTED:
        yield node.result, dom.from_values(a * a for a in dom.values(domains[x]))
    elif dom.size(domains[x]) * dom.size(domains[y]) <= _LISTED:
        others = dom.values(domains[y])
        yield node.result, dom.from_values(a * b for a in dom.values(domains[x]) for b in others)
    else:
        low, high = dom.product_bounds(domains[x], domains[y])
        yield node.result, (max(low, 0) if x == y else low, high)
    reach = magnitude(domains[node.result])
    for factor, other in ((x, y), (y, x)):
        if x == y or not dom.contains(domains[other], 0) or not dom.contains(domains[node.result], 0):
            yield factor, (-reach, reach)


def _partial(domains: list[Domain], node: Node) -> Narrowings:
    x, y = domains[node.args[0]], domains[node.args[1]]
    reach = magnitude(x)
    if node.kind == kinds.POW:
        reach = max(reach, 1) ** min(max(y[-1], 0), 64)
    elif node.kind == kinds.MOD and is_bounded(y):
        reach = min(reach, max(magnitude(y) - 1, 0))
    elif node.kind == kinds.DIV:
        spread = (magnitude(domains[node.result]) + 1) * magnitude(y)
        yield node.args[0], (-spread, spread)
        if is_bounded(x):
            reach //= max(y[0], -y[-1], 1)
    natural = x[0] >= 0 and (y[0] >= 0 or node.kind != kinds.DIV)
    yield node.result, (0 if natural else -reach, reach)


def _absolute(domains: list[Domain], node: Node) -> Narrowings:
    x = domains[node.args[0]]
    listed = len(x) > 2 and dom.size(x) <= _LISTED
    yield node.result, dom.from_values(map(abs, dom.values(x))) if listed else (0, magnitude(x))
    reach = domains[node.result][-1]
    yield node.args[0], (-reach, reach)


def extremum_range(domains: list[Domain], node: Node) -> Domain:
    pick = max if node.kind == kinds.MAX else min
    return pick([domains[ref][0] for ref in node.args]), pick([domains[ref][-1] for ref in node.args])


def _union(domains: set[Domain]) -> Domain:
    """Exact if it has few values, and otherwise without its holes."""
    if sum(map(dom.size, domains)) <= max(_LISTED, len(domains)):
        return dom.from_values(value for domain in domains for value in dom.values(domain))
    return min(domain[0] for domain in domains), max(domain[-1] for domain in domains)


def _extremum(domains: list[Domain], node: Node) -> Narrowings:
    yield node.result, extremum_range(domains, node)
    if dom.size(domains[node.result]) > _NARROW:
        yield node.result, _union({domains[ref] for ref in node.args})
    result = domains[node.result]
    for ref in node.args:
        yield ref, (-_FAR, result[-1]) if node.kind == kinds.MAX else (result[0], _FAR)


def _element(domains: list[Domain], node: Node) -> Narrowings:
    yield node.args[0], (1, len(node.args) - 1)
    yield node.result, _union({domains[node.args[place]] for place in dom.values(domains[node.args[0]])})


def _membership(_domains: list[Domain], node: Node) -> Narrowings:
    yield node.args[0], node.data


def _count(_domains: list[Domain], node: Node) -> Narrowings:
    yield node.result, (0, len(node.args) - 1)


def _cardinality(_domains: list[Domain], node: Node) -> Narrowings:
    items, counts = split_cardinality(node)
    yield from ((ref, (0, len(items))) for ref in counts)
    if node.data.closed:
        allowed = dom.from_values(node.data.values)
        yield from ((ref, allowed) for ref in items)


def _table(_domains: list[Domain], node: Node) -> Narrowings:
    yield from zip(node.args, map(dom.from_values, zip(*node.data)))


_RULES: dict[int, Callable[[list[Domain], Node], Narrowings]] = {
    kinds.LE: _sum,
    kinds.EQ: _sum,
    kinds.IN: _membership,
    kinds.TIMES: _product,
    kinds.DIV: _partial,
    kinds.MOD: _partial,
    kinds.POW: _partial,
    kinds.ABS: _absolute,
    kinds.MIN: _extremum,
    kinds.MAX: _extremum,
    kinds.ELEMENT: _element,
    kinds.COUNT: _count,
    kinds.CARDINALITY: _cardinality,
    kinds.TABLE: _table,
}


def _counted_results(problem: Problem, call: Constraint) -> Narrowings:
    """The results of the globals that count but have no node kind of their own."""
    name = plain_name(call.name)
    if name not in ("nvalue", "among", "set_card") or len(call.args) < 2:
        return
    result, counted = call.args[FUNCTIONAL_RESULT[name]], call.args[1 - FUNCTIONAL_RESULT[name]]
    if type(result) is not Variable or result.type != "int":
        return
    universe = counted.domain if type(counted) is Variable else counted
    if type(universe) is IntSet:
        yield problem.ref_of(result), (0, dom.size(universe.bounds))
    elif type(counted) in (Array, tuple):
        yield problem.ref_of(result), (0, len(elements(counted)))


def narrowed_domains(problem: Problem, nodes: list[Node]) -> list[Domain]:
    """By reference. Literals stay open. Raises Unsatisfiable."""
    domains = problem.domains[:]
    literal = [domain == BOOLEAN for domain in domains]
    active = {
        node: None
        for node in nodes
        if node.kind in _RULES
        and (node.kind > kinds.IN or node.result == TRUE)
        and not all(literal[ref] or ref <= TRUE for ref in (node.result, *node.args))
    }
    queue, waiting, visits = deque(active), set(active), Counter[Node]()

    def apply(narrowings: Narrowings) -> None:
        for ref, allowed in narrowings:
            old = domains[ref]
            new = dom.intersect(old, allowed) if allowed and allowed[0] <= allowed[-1] else ()
            if not new:
                raise Unsatisfiable
            if new == old or literal[ref]:
                continue
            domains[ref] = new
            first_bound = (old[0] <= -INFINITY < new[0]) or (new[-1] < INFINITY <= old[-1])
            for user in problem.users[ref >> 1]:
                if user in active and user not in waiting and (first_bound or visits[user] < _VISITS):
                    waiting.add(user)
                    queue.append(user)

    for node in nodes:
        if node.kind == kinds.OPAQUE and node.origin:
            apply(_counted_results(problem, node.origin))
    while queue:
        node = queue.popleft()
        visits[node] += 1
        apply(_RULES[node.kind](domains, node))
        waiting.discard(node)
    return domains


def for_binary(narrowed: list[Domain], declared: list[Domain], most_values: int) -> list[Domain]:
    """Fills the derived holes of the domains that will be binary, where a hole costs clauses."""
    return [
        dom.intersect(own, (domain[0], domain[-1]))
        if len(domain) > 2 and dom.size(domain) > most_values
        else domain
        for domain, own in zip(narrowed, declared)
    ]
