"""Cuts from probing: sets of the objective's terms of which only one can be at its best."""

from __future__ import annotations

from typing import Final

from fznopt.optimiser.passes.surrogate.forms import Columns, Form, Parts
from fznopt.optimiser.passes.surrogate.rows import Row
from fznopt.optimiser.propagate.engine import propagate
from fznopt.optimiser.structure.cliques import Graph, connect, cover_with_cliques
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.refs import unsigned
from fznopt.terms.store import Store

_EARNED_PER_PAIR: Final = 400
_MOST_WORK: Final = 200_000
_WORK_PER_PROBE: Final = 3000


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
        if abs(best) <= columns.views.problem.range.largest:
            missed = Form(-sign * best).add(columns.of(root), sign)
            wishes.append(Wish(root, (best, best), missed))
    for root, cells in cost.looked_up.items():
        least = min(cells)
        values = dom.from_values([v for v, cell in zip(columns.views.cells(root), cells) if cell == least])
        wishes.append(Wish(root, values, columns.function(root, tuple([int(c > least) for c in cells]))))
    return wishes


def _at_most_one(wishes: list[Wish]) -> Row:
    form = Form(1 - len(wishes))
    for wish in wishes:
        form.add(wish.missed)
    return Row(form)


def clique_cuts(store: Store, wishes: list[Wish], credit: int, effort: int) -> list[Row]:
    """Each pair that is found to exclude each other pays for more probes."""
    places = {wish.root: place for place, wish in enumerate(wishes)}
    graph: Graph = {}
    cuts = []
    edges: list[tuple[int, int]] = []
    for place, wish in enumerate(wishes):
        if store.work > min(credit + _EARNED_PER_PAIR * len(edges) * effort, _MOST_WORK * effort):
            break
        mark = len(store.trail)
        store.update(wish.root, wish.values)
        if propagate(store, store.work + _WORK_PER_PROBE * effort):
            for ref, _ in store.trail[mark:]:
                other = places.get(unsigned(ref))
                if other is None or other in graph.get(place, ()):
                    continue
                if not dom.overlaps(store.domains[unsigned(ref)], wishes[other].values):
                    connect(graph, place, other)
                    edges.append((place, other))
        else:
            cuts.append(Row(Form(-1).add(wish.missed)))
        store.undo(mark)
    cliques = cover_with_cliques(edges, graph, 2)
    return cuts + [_at_most_one([wishes[place] for place in clique]) for clique in cliques]
