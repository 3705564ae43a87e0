"""Small groups of constraints become one table, and elements that share only an index do too."""

from __future__ import annotations

import os
from collections.abc import Hashable
from itertools import combinations
from math import prod

from fznopt.passes.base import Context
from fznopt.structure.cliques import is_disequality
from fznopt.structure.cones import Cone, Cones
from fznopt.structure.relations import Relation
from fznopt.structure.uses import count_uses
from fznopt.terms import domains as dom
from fznopt.terms.nodes import ALLDIFFERENT, ELEMENT, EQ, IN, TABLE, TRUE, Node, wants_domain_consistency
from fznopt.terms.problem import Problem, Unsatisfiable

Rows = tuple[tuple[int, ...], ...]
E = lambda name, default: int(os.environ.get(name, default))


class _Tabulator:
    def __init__(self, problem: Problem, context: Context) -> None:
        self.problem = problem
        self.work = 1_000_000 * context.effort
        self.known: dict[Hashable, Rows] = {}

    def combinations(self, leaves: list[int]) -> int:
        return prod([dom.size(self.problem.domains[ref]) for ref in leaves])

    def rows(self, cone: Cone, columns: list[int], different: list[tuple[int, int]]) -> Rows | None:
        """The cone's solutions. Models repeat their patterns, so equal shapes are listed once."""
        domains = self.problem.domains
        number: dict[int, int] = {}

        def local(refs: tuple[int, ...]) -> Hashable:
            return tuple([(number.setdefault(ref >> 1, len(number)), ref & 1, domains[ref]) for ref in refs])

        shape = [(n.kind, n.data, n.rhs, local((*n.args, n.result, ref))) for n, ref in cone.steps]
        key = (*shape, local(tuple(columns)), *map(local, different))
        if key not in self.known:
            cost = self.combinations(cone.leaves) * (len(cone.steps) + len(cone.leaves))
            if cost > self.work:
                return None
            self.work -= cost
            relation = Relation(domains, cone.leaves)
            for step in cone.steps:
                relation.apply(step)
            for x, y in different:
                relation.keep([a != b for a, b in zip(relation.column(x), relation.column(y))])
            self.known[key] = relation.rows(columns)
        if not self.known[key]:
            raise Unsatisfiable
        return self.known[key]

    def replace(self, cone: Cone, node: Node | None, rule: str) -> None:
        for old in cone.owned:
            self.problem.remove(old)
        if node is not None:
            self.problem.add(node, cone.owned[0].position)
        self.problem.rules[rule] += 1


def _different_pairs(problem: Problem, leaves: list[int]) -> list[tuple[int, int]]:
    pairs: dict[tuple[int, int], None] = {}
    for ref in leaves:
        for node in problem.users[ref >> 1][:200]:
            if node.kind == ALLDIFFERENT or (node.kind and is_disequality(node)):
                pairs.update(dict.fromkeys(combinations([leaf for leaf in leaves if leaf in node.args], 2)))
    return list(pairs)


def _tabulate_cones(problem: Problem, context: Context) -> None:
    cones = Cones(problem, problem.live())
    tabulator = _Tabulator(problem, context)
    for apex in cones.apexes:
        node, result = apex
        cone = cones.below(apex, 4)
        if cone is None or not cone.leaves or context.out_of_time():
            continue
        size = tabulator.combinations(cone.leaves)
        defines = not problem.is_fixed(result)
        columns = [*cone.leaves, result] if defines else cone.leaves
        if len(cone.leaves) == 1:
            if (
                size > 256
                or (defines and (len(cone.owned) < 2 or problem.domains[result] != dom.BOOLEAN))
                or not E("T1", 1)
            ):
                continue
            rows = tabulator.rows(cone, columns, [])
            if rows is not None:
                possible = dom.from_values(row[0] for row in rows)
                true = dom.from_values(row[0] for row in rows if row[-1])
                if dom.can_write(problem.domains[cone.leaves[0]], possible) and (
                    context.target.boolean_sums or not defines or len(true) <= 2
                ):
                    tabulator.replace(
                        cone,
                        Node(IN, (cone.leaves[0],), result, true) if defines else None,
                        "conditions on one variable merged",
                    )
                    problem.restrict(cone.leaves[0], possible)
            continue
        if TABLE not in context.target.natives:
            continue
        different = []
        if node.kind == EQ and result == TRUE and len(cone.leaves) > 2 and size <= 70000 and E("TK", 1):
            different = _different_pairs(problem, cone.leaves)
        if (
            E("TM", 1)
            and any(map(wants_domain_consistency, cone.owned))
            and len(cone.owned) >= E("TM", 1)
            and size <= 4000
        ):
            pass
        elif len(different) < len(cone.leaves):
            if (
                size > E("TS", 2000)
                or len(cone.owned) < E("TO", 3)
                or len(columns) > E("TC", 3)
                or (defines and not E("TD", 1))
            ):
                continue
        rows = tabulator.rows(cone, columns, different)
        if rows is not None and len(rows) <= 4000:
            tabulator.replace(cone, Node(TABLE, tuple(columns), TRUE, rows), "tables made")


def _recover_tables(problem: Problem) -> None:
    nodes = problem.live()
    by_index: dict[int, list[Node]] = {}
    for node in nodes:
        if node.kind == ELEMENT:
            by_index.setdefault(node.args[0], []).append(node)
    uses = count_uses(problem, nodes) if by_index else []
    for index, group in by_index.items():
        columns = tuple([node.result for node in group])
        if not 1 < len(group) == uses[index >> 1] == len({ref >> 1 for ref in columns}):
            continue
        places = dom.values(problem.domains[index])
        if all(problem.is_fixed(node.args[place]) for node in group for place in places):
            rows = [tuple([problem.domains[node.args[place]][0] for node in group]) for place in places]
            problem.add(Node(TABLE, columns, TRUE, tuple(dict.fromkeys(rows))), group[0].position)
            problem.rules["tables recovered"] += 1
            for node in group:
                problem.remove(node)


def run(problem: Problem, context: Context) -> None:
    if TABLE in context.target.natives:
        _recover_tables(problem)
    _tabulate_cones(problem, context)
