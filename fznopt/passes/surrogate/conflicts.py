"""Cuts from propagation: sets of the objective's terms that cannot all be at their best."""

from __future__ import annotations

from typing import Final

from fznopt.passes.surrogate.forms import Columns, Form, Parts
from fznopt.passes.surrogate.rows import Row
from fznopt.propagate.engine import propagate, run_propagator
from fznopt.propagate.store import Conflict, Store
from fznopt.structure.cliques import Graph, connect, cover_with_cliques
from fznopt.structure.scopes import variable_print
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Node

_DIVES: Final = 8
_LARGEST_BLAME: Final = 30
_LARGEST_CORE: Final = 12


class Wish:
    """That a root has one of its cheapest values."""

    def __init__(self, root: int, values: Domain, missed: Form) -> None:
        self.root = root
        self.values = values
        self.missed = missed  # 0 if it does, and else at least 1


def wishes_of(columns: Columns, cost: Parts) -> list[Wish]:
    wishes = []
    for root, a in cost.linear.items():
        domain = columns.domains[root]
        best, sign = (domain[0], 1) if a > 0 else (domain[-1], -1)
        if abs(best) <= dom.LIMIT:
            missed = Form(-sign * best).add(columns.of(root), sign)
            wishes.append(Wish(root, (best, best), missed))
    for root, cells in cost.looked_up.items():
        least = min(cells)
        values = dom.from_values([v for v, cell in zip(columns.views.cells(root), cells) if cell == least])
        wishes.append(Wish(root, values, columns.function(root, tuple([int(c > least) for c in cells]))))
    return wishes


def _all_but(wishes: list[Wish], allowed: int) -> Row:
    """No more than this many of the wishes come true."""
    form = Form(allowed - len(wishes))
    for wish in wishes:
        form.add(wish.missed)
    return Row(form)


def clique_cuts(store: Store, wishes: list[Wish], work: int) -> list[Row]:
    """For wishes that exclude each other in pairs."""
    places = {wish.root: place for place, wish in enumerate(wishes)}
    graph: Graph = {}
    edges = []
    limit = store.work + work
    for place, wish in enumerate(wishes):
        if store.work > limit:
            break
        mark = len(store.trail)
        store.update(wish.root, wish.values)
        if propagate(store, min(limit, store.work + 4 * work // len(wishes))):
            for ref, _ in store.trail[mark:]:
                other = places.get(ref & ~1)
                if other is None or other in graph.get(place, ()):
                    continue
                if not dom.overlaps(store.domains[ref & ~1], wishes[other].values):
                    connect(graph, place, other)
                    edges.append((place, other))
        store.undo(mark)
    return [
        _all_but([wishes[place] for place in clique], 1) for clique in cover_with_cliques(edges, graph, 2)
    ]


class _Dive:
    """Assumes wishes one after another, and knows which of them each narrowed variable may be due to."""

    def __init__(self, store: Store, limit: int) -> None:
        self.store = store
        self.limit = limit
        self.blame: dict[int, int] = {}  # by variable: a bit for each wish

    def _blame_for(self, node: Node) -> int:
        mask = self.blame.get(node.result >> 1, 0)
        for ref in node.args:
            mask |= self.blame.get(ref >> 1, 0)
        return mask

    def assume(self, wish: Wish, bit: int) -> int:
        """The wishes that fail together, with this one then taken back. Else 0."""
        store, blame = self.store, self.blame
        mask = bit | blame.get(wish.root >> 1, 0)
        if not dom.overlaps(store.domains[wish.root], wish.values):
            return mask
        if dom.is_subset(store.domains[wish.root], wish.values):
            return 0
        mark = seen = len(store.trail)
        before: list[tuple[int, int]] = []
        store.restrict(wish.root, wish.values)
        node = None
        try:
            while True:
                if seen < len(store.trail):
                    mask = mask if node is None else self._blame_for(node)
                    for ref, _ in store.trail[seen:]:
                        before.append((ref >> 1, blame.get(ref >> 1, 0)))
                        blame[ref >> 1] = mask
                    seen = len(store.trail)
                node = store.take() if store.work <= self.limit else None
                if node is None:
                    return 0
                run_propagator(store, node)
        except Conflict:
            assert node is not None
            mask = self._blame_for(node)
            store.undo(mark)
            for variable, old in reversed(before):
                blame[variable] = old
            return mask
        finally:
            store.clear_queues()


def _failures(store: Store, wishes: list[Wish], order: list[int], limit: int) -> list[list[int]]:
    mark, dive, found = len(store.trail), _Dive(store, limit), []
    for turn, place in enumerate(order):
        if store.work > limit:
            break
        store.work += 5
        mask = dive.assume(wishes[place], 1 << turn)
        if mask and mask.bit_count() <= _LARGEST_BLAME:
            found.append([order[earlier] for earlier in range(turn, -1, -1) if mask >> earlier & 1])
    store.undo(mark)
    return found


def _shrunk(store: Store, wishes: list[Wish], core: list[int], limit: int) -> list[int]:
    """Whichever wish fails last comes first the next time, which leaves the idle ones at the end."""
    for _ in range(len(core) if len(core) > 2 else 0):
        again = _failures(store, wishes, core, limit)
        if not again:
            break
        core = [again[0][0], *[place for place in core if place in again[0][1:]]]
    return core


def core_cuts(store: Store, wishes: list[Wish], work: int) -> list[Row]:
    """For three or more wishes that fail together. Each dive starts with those in the fewest cores so far."""
    limit = store.work + work
    uses = [0] * len(wishes)
    cores: dict[tuple[int, ...], None] = {}
    for dive in range(_DIVES):
        before = len(cores)
        order = sorted(
            [(uses[place], variable_print(2 * place + 1000 * dive), place) for place in range(len(uses))]
        )
        for blamed in _failures(store, wishes, [place for _, _, place in order], limit):
            core = tuple(sorted(_shrunk(store, wishes, blamed, limit)))
            if 2 < len(core) <= _LARGEST_CORE and core not in cores:
                cores[core] = None
                for place in core:
                    uses[place] += 1
        if len(cores) == before:
            break
    return [_all_but([wishes[place] for place in core], len(core) - 1) for core in cores]
