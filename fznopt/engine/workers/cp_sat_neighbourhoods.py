"""The embedded CP-SAT on one neighbourhood after another, each around the best solution."""

from __future__ import annotations

import gc
import math
from pathlib import Path
from time import process_time

from fznopt.cp_sat.cut import SAFE
from fznopt.cp_sat.statement import Statement
from fznopt.cp_sat.subproblems import SEARCHES, Subproblems
from fznopt.engine.workers.cp_sat import stated
from fznopt.engine.workers.errand import run_errand
from fznopt.engine.workers.order import Order, read_news
from fznopt.flatzinc.outline import Outline
from fznopt.neighbourhoods.draws import ORDER, Draws
from fznopt.neighbourhoods.kinds import Kinds
from fznopt.neighbourhoods.links import links_of
from fznopt.neighbourhoods.structure import Structure
from fznopt.optimiser.decisions import decisions_of
from fznopt.solvers.output_values import values_in
from fznopt.solvers.strategy import decisions_in

_FEWEST_DECISIONS = 8  # a search annotation with fewer leaves most to the solver


def _decisions(outline: Outline, statement: Statement) -> dict[str, tuple[int, int]]:
    """By name: the reference, and CP-SAT's variable."""
    problem, names = statement.problem, [name for name, _ in decisions_in(outline)]
    if len(names) < _FEWEST_DECISIONS:
        names = [each.name for each in decisions_of(problem)]
    refs = {variable.name: problem.rep[ref] for variable, ref in problem.sources.items()}
    return {
        name: (refs[name], max(index, ~index))
        for name in names
        if name in refs and not problem.is_fixed(refs[name])
        if (index := statement.index(refs[name])) is not None
    }


class _Search:
    def __init__(self, order: Order) -> None:
        outline = Outline(Path(order.source).read_bytes())
        self._order, self._sign = order, outline.sign
        self._statement = statement = stated(order, SAFE)
        decisions = _decisions(outline, statement)
        self._refs = [ref for ref, _ in decisions.values()]
        self._indices = [index for _, index in decisions.values()]
        self._parts = Subproblems(statement, order.seed % (SAFE // 2))
        links, domains = links_of(statement.problem, [*decisions]), statement.problem.domains
        kinds = Kinds(Structure(outline, [*decisions]), links)
        self._terms = [(ref, weight, domains[ref][-(weight < 0)]) for ref, weight in links.prices]
        tasks = {place for place, index in enumerate(self._indices) if index in self._parts.starts}
        self._draws = Draws(kinds, [*SEARCHES], tasks, order.seed)
        self._solution: list[int] = []
        self._cost = self._best_known = math.inf

    def _move_to(self, solution: list[int]) -> bool:
        """Whether it is better than the one before."""
        statement, before = self._statement, self._cost
        if solution:
            self._solution, self._cost = solution, self._sign * (statement.objective_in(solution) or 0)
            self._draws.move_to(
                [statement.value(ref, solution) for ref in self._refs],
                [weight * (statement.value(ref, solution) - best) for ref, weight, best in self._terms],
            )
        if self._cost < self._best_known:
            self._best_known = self._cost
            print(statement.text(solution), end="", flush=True)
        return self._cost < before

    def _take_news(self) -> None:
        news = read_news(self._order.news_path)
        if news.cost < self._best_known:
            self._best_known = news.cost
            self._move_to(self._parts.completed(values_in(news.solution), news.cost))

    def run(self) -> None:
        parts = self._parts
        self._take_news()
        while self._solution and self._refs:
            begun, solution, draw = process_time(), self._solution, self._draws.next()
            held = {self._indices[place] for place in draw.held} - {
                self._indices[place] for place in draw.freed
            }
            values = {} if draw.layer == ORDER else {index: solution[index] for index in held}
            order = parts.order_in(solution, held) if draw.layer == ORDER else ()
            outcome = parts.solve(values, order, draw.search, solution, self._cost, draw.effort)
            has_improved = self._move_to(outcome.solution)
            if outcome.is_exhausted and not held:
                return
            self._draws.record(draw, outcome.is_exhausted, has_improved, process_time() - begun)
            self._take_news()


def search(fields: tuple[object, ...]) -> None:
    job = _Search(Order._make(fields))
    gc.freeze()
    gc.enable()
    job.run()


def main() -> None:
    run_errand(search)
