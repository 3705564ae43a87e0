"""A cluster becomes one table if that is much smaller, or prunes more."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Final

from fznopt.context import Context
from fznopt.passes.tabulate.clusters import Cluster, find_clusters
from fznopt.passes.tabulate.listing import Lister, shape_key
from fznopt.passes.tabulate.strength import Trial
from fznopt.structure.cliques import different_pairs
from fznopt.structure.cones import Cone, Cones
from fznopt.structure.views import Views
from fznopt.terms.nodes import AllDifferent, Node, Rows, Table
from fznopt.terms.problem import Problem, Unsatisfiable

_MAX_LEAVES: Final = 12
_MAX_CONES: Final = 4000
_WORK: Final = 1_500_000
_FEWEST_PARTS: Final = 3
_MOST_ROWS: Final = 2000
_ROWS_PER_PART: Final = 150
_WEAK: Final = 10  # percent
_MANY_PARTS: Final = 6


class _Decider:
    def __init__(self, problem: Problem, context: Context, views: Views) -> None:
        self.problem = problem
        self.context = context
        self.views = views
        self.lister = Lister(views, _WORK * context.effort)
        self.trial = Trial(views)
        self.known: dict[Hashable, Rows | None] = {}

    def table_for(self, cluster: Cluster) -> Rows | None:
        """Models repeat their patterns, so each shape is listed and judged once."""
        if len(cluster.owned()) < _FEWEST_PARTS or any(
            not self.views.is_small(ref) for ref in cluster.scope[:-1]
        ):
            return None
        different = different_pairs(self.problem, cluster.scope)
        key = shape_key(self.views, cluster, different)
        if key not in self.known:
            rows = self.lister.rows(cluster, different)
            if rows is not None and not rows:
                raise Unsatisfiable
            self.known[key] = rows if rows and self._pays(cluster, rows, different) else None
        return self.known[key]

    def _pays(self, cluster: Cluster, rows: Rows, different: list[tuple[int, int]]) -> bool:
        parts = len(cluster.owned())
        if len(rows) > min(_MOST_ROWS, _ROWS_PER_PART * parts):
            return False
        before = self.trial.store.work
        missed = self.trial.missed_percent(cluster, rows, [AllDifferent(pair) for pair in different])
        self.lister.work -= self.trial.store.work - before
        return missed >= _WEAK or (parts >= _MANY_PARTS and len(rows) <= _ROWS_PER_PART * parts // 4)


def _cones(problem: Problem, most: int) -> list[Cone]:
    finder = Cones(problem, problem.live())
    found: list[Cone] = []
    for node, result in finder.apexes:
        if len(found) >= most:
            break
        cone = None if node.half else finder.below((node, result), _MAX_LEAVES)
        if cone is None:
            finder.descend(node)
        else:
            found.append(cone)
    return found


def tabulate_scopes(problem: Problem, context: Context) -> None:
    views = Views(problem)
    decider = _Decider(problem, context, views)
    planned: list[tuple[list[Node], Table]] = []
    for cluster in find_clusters(views, _cones(problem, _MAX_CONES * context.effort)):
        if context.out_of_time() or decider.lister.work <= 0:
            break
        rows = decider.table_for(cluster)
        if rows is not None:
            planned.append((cluster.owned(), Table(tuple(cluster.scope), rows)))
    functional: dict[int, bool] = {}
    for owned, table in planned:
        if id(table.rows) not in functional:
            functional[id(table.rows)] = len({row[:-1] for row in table.rows}) == len(table.rows)
        table.fixes_last = functional[id(table.rows)]
        for node in owned:
            problem.remove(node)
        problem.add(table, owned[0].position)
        problem.rules["scopes made tables"] += 1
