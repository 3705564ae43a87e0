"""How much more a table would prune than the constraints that it replaces, by trial."""

from __future__ import annotations

from contextlib import suppress
from typing import Final

from fznopt.optimiser.passes.tabulate.clusters import Cluster
from fznopt.optimiser.propagate.engine import propagate
from fznopt.optimiser.structure.views import Views
from fznopt.terms import domains as dom
from fznopt.terms.nodes import Node, Rows
from fznopt.terms.store import Conflict, Store

_DIVES: Final = 12
_WORK_PER_STEP: Final = 5000


class Trial:
    def __init__(self, views: Views) -> None:
        self.views = views
        self.store = Store(views.problem)
        self._seed = 0

    def _draw(self, count: int) -> int:
        self._seed = (self._seed * 1103515245 + 12345) & 0x7FFFFFFF
        return (self._seed >> 8) % count

    def _propagates(self) -> bool:
        return propagate(self.store, self.store.work + _WORK_PER_STEP)

    def _misses(self, scope: list[int], rows: list[tuple[int, ...]]) -> bool:
        """Whether the domains hold a value that none of the rows has. Takes those values out."""
        store, missed = self.store, False
        store.work += len(rows) * len(scope) // 4
        for place, ref in enumerate(scope):
            supported = {row[place] for row in rows}
            if len(supported) < dom.size(store.domains[ref]):
                missed = True
                store.restrict(ref, dom.from_values(supported))
        return missed

    def _dive(self, scope: list[int], rows: list[tuple[int, ...]], misses: list[bool]) -> None:
        store = self.store
        self._misses(scope, rows)
        while len(rows) > 1 and self._propagates():
            row = rows[self._draw(len(rows))]
            free = [place for place, ref in enumerate(scope) if dom.size(store.domains[ref]) > 1]
            if not free:
                return
            place = free[self._draw(len(free))]
            store.restrict(scope[place], (row[place], row[place]))
            rows = [each for each in rows if each[place] == row[place]]
            if not self._propagates():
                return
            misses.append(self._misses(scope, rows))

    def missed_percent(self, cluster: Cluster, table: Rows, context_nodes: list[Node]) -> int:
        """Of random decisions, those after which the table has less left than the constraints."""
        nodes = [node for cone in cluster.cones for node, _ in cone.steps]
        nodes += [node for cone in cluster.cones for ref in cone.leaves for node in self.views.chain(ref)]
        self.store.watch_only(list(dict.fromkeys(nodes + context_nodes)))
        self._seed = 0
        misses: list[bool] = []
        for _ in range(_DIVES):
            # A row can have a value that only the definition of a view rules out.
            with suppress(Conflict):
                self._dive(cluster.scope, list(table), misses)
            self.store.clear_queues()
            self.store.undo(0)
        return 100 * sum(misses) // max(len(misses), 1)
