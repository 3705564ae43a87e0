"""Many neighbourhoods in one FlatZinc file, of which the solver draws one at each restart."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from fznopt.flatzinc.outline import OWN_PREFIX, Outline, output_array
from fznopt.neighbourhoods.bandit import Bandit
from fznopt.neighbourhoods.kinds import Kinds
from fznopt.neighbourhoods.links import links_of
from fznopt.neighbourhoods.structure import Links, Structure
from fznopt.solvers.output import Solution
from fznopt.solvers.solver import Solver
from fznopt.solvers.strategy import FAILURES_PER_RESTART, Edit, decisions_in, listed
from fznopt.terms.problem import Problem

_PREFIX = "FZNOPT_LNS_"
_WATCHED_DRAW = OWN_PREFIX + "draw"
_MOST_ROWS, _MOST_ENTRIES = 600, 30_000
_FEWEST_ROWS = 40


class Row(NamedTuple):
    layer: str
    kind: str
    size: int
    freed: set[int]


def _sizes(count: int) -> list[int]:
    """Each is about one and a half times the last, and near the end leaves that many times fewer."""
    small = [round(3 * 1.6**step) for step in range(20) if 3 * 1.6**step < count / 2]
    return sorted({*small[-9:], count // 2, 2 * count // 3, 5 * count // 6} - {0}) or [1]


class Batches:
    def __init__(self, outline: Outline, solver: Solver, seed: int) -> None:
        self._outline, self._solver, self._search = outline, solver, ""
        self._decisions = decisions_in(outline)
        self._structure = Structure(outline, [name for name, _ in self._decisions])
        self._kinds = Kinds(self._structure, Links())
        self._bandit, self._rng = Bandit(), Random(seed)
        self._rows: list[Row] = []

    def link(self, problem: Problem) -> None:
        """Adds the kinds that follow the constraints."""
        self._kinds = Kinds(self._structure, links_of(problem, [name for name, _ in self._decisions]))

    def _draw_sizes(self, layer: str, count: int) -> Iterator[int]:
        """A large neighbourhood takes longer, so it gets fewer tries for the same success."""
        sizes = _sizes(count)
        rates = self._bandit.weights([(layer, size) for size in sizes])
        weights = [rate / (size + FAILURES_PER_RESTART) for rate, size in zip(rates, sizes)]
        return iter(self._rng.choices(sizes, weights, k=_MOST_ROWS))

    def _draw_rows(self, values: Sequence[int], layers: dict[str, set[int]]) -> None:
        kinds = self._kinds.around(values)
        sizes = {layer: self._draw_sizes(layer, len(held)) for layer, held in layers.items()}
        rows, entries = [], 0
        drawn = (self._bandit.choose([*each], self._rng, _MOST_ROWS) for each in (layers, kinds))
        for layer, kind in zip(*drawn):
            size = next(sizes[layer])
            rows.append(
                Row(layer, kind, size, self._kinds.freed(kinds[kind], layers[layer], size, self._rng))
            )
            entries += size
            if entries > _MOST_ENTRIES and len(rows) >= _FEWEST_ROWS:
                break
        self._rows = sorted(rows, key=lambda row: row.layer)
        self._bandit.age()
        for row in rows:
            for choice in row.layer, row.kind, (row.layer, row.size):
                self._bandit.record(choice, tries=_MOST_ROWS / len(rows))

    def credit(self, solution: Solution) -> None:
        """To the neighbourhood and the search that have found it."""
        row = self._rows[int((solution.members(_WATCHED_DRAW) or [b"0"])[0])]
        for choice in row.layer, row.kind, (row.layer, row.size), self._search:
            self._bandit.record(choice, wins=1)

    def next(self, known: Mapping[str, int]) -> Edit:
        """The solver holds the known values until it has a solution of its own."""
        solver, searches = self._solver.name, self._solver.local_searches
        self._search = self._bandit.choose([*searches], self._rng)[0]
        self._bandit.record(self._search, tries=_MOST_ROWS)
        values = [known.get(name, 0) for name, _ in self._decisions]
        layers = self._kinds.layers(values)
        self._draw_rows(values, layers)
        draw, source, own, toss = (_PREFIX + name for name in ("draw", "source", "own", "toss"))
        rows = self._rows
        declarations = [f"0..{len(rows) - 1}: {draw}", f"1..2: {source}"]
        declarations += [f"bool: {name}" for name in (own, f"{own}_now", toss)]
        constraints = [
            f"{solver}_on_restart_uniform_int(0,{len(rows) - 1},{draw})",
            f"{solver}_on_restart_sol_bool({own}_now,{own})",
            f"int_eq_reif({source},2,{own})",
            # Only a search finds that this is true, so before the first solution it counts as false.
            f"bool_clause([{own}_now,{toss}],[])",
            f"bool_clause([{own}_now],[{toss}])",
        ]
        excuses: list[list[str]] = [[] for _ in values]  # for not holding a decision
        for number, row in enumerate(rows):
            declarations.append(f"bool: {draw}{number}")
            constraints.append(f"int_eq_reif({draw},{number},{draw}{number})")
            for place in row.freed:
                excuses[place].append(f"{draw}{number}")
        for count, (layer, held) in enumerate(layers.items()):
            if numbers := [number for number, row in enumerate(rows) if row.layer == layer]:
                declarations.append(f"bool: {draw}_in{count}")
                constraints.append(f"set_in_reif({draw},{numbers[0]}..{numbers[-1]},{draw}_in{count})")
                for place in layers["all"] - held:
                    excuses[place].append(f"{draw}_in{count}")
        for place, (name, type) in enumerate(self._decisions):
            last, kept, same = (f"{_PREFIX}{part}{place}" for part in ("last", "kept", "same"))
            value = str(values[place] if type == "int" else bool(values[place])).lower()
            domain = self._outline.variables[name].type
            declarations += f"{domain}: {last}", f"{domain}: {kept}", f"bool: {same}"
            constraints += (
                f"{solver}_on_restart_sol_{type}({name},{last})",
                f"array_var_{type}_element({source},[{value if name in known else name},{last}],{kept})",
                f"{type}_eq_reif({name},{kept},{same})",
                f"bool_clause({listed([same, *excuses[place]])},[])",
            )
        return Edit(
            "".join(f"var {each};\n" for each in declarations) + output_array(_WATCHED_DRAW, "int", [draw]),
            "".join(f"constraint {each};\n" for each in constraints),
            searches[self._search](self._outline),
        )
