"""How a run stands: the line of progress, and what `-s` prints at the end."""

from __future__ import annotations

import math

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.board import Entrant
from fznopt.engine.searches import Search
from fznopt.solvers.output import STATISTIC, UNBOUNDED
from fznopt.system.progress_line import Progress


class Report:
    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self._progress = Progress(arena.task.started, "-v" in arena.request.switches)

    def _objective_for(self, cost: float) -> float | None:
        first = self._arena.first
        return first.original.outline.sign * cost if first and abs(cost) < math.inf else None

    @property
    def objective(self) -> float | None:
        return self._objective_for(self._arena.board.cost)

    @property
    def bound(self) -> float | None:
        """The best objective that has not been ruled out."""
        referee, first = self._arena.referee, self._arena.first
        if not first or referee.status == UNBOUNDED:
            return None
        if referee.status and referee.rules.sign:
            return self.objective
        known = first.least_cost if not self._arena.races else -math.inf
        return self._objective_for(max(referee.believed_floor, first.original.outline.least_cost, known))

    def show_progress(self, is_last: bool = False) -> None:
        arena, leader = self._arena, self._arena.board.leader
        if (
            arena.task.shows_progress or "-v" in arena.request.switches
        ) and not arena.referee.rules.is_verbatim:
            finder = f"{leader.solver}:" * arena.task.is_portfolio + leader.name if leader else ""
            self._progress.show(arena.referee.accepted, self.objective, self.bound, finder, is_last)

    def statistics(self, winner: Entrant | None, witness: Search | None) -> bytes:
        """The solver's counters are the witness's. A flag of the solver's own may have asked for them."""
        arena = self._arena
        is_verbatim = arena.referee.rules.is_verbatim
        own = b"".join(witness.output.statistics) if witness and is_verbatim else b""
        if not arena.request.wants_statistics or not arena.first:
            return own
        form = file_of(winner).form if winner else arena.first
        ours: dict[str, object] = {
            "time": 0.0,
            **{name: round(each, 6) for name, each in form.figures.items()},
        }
        ours["applied"] = int(bool(winner) and file_of(winner or arena.entrants[0]) is not form.original)
        if winner and not is_verbatim:
            ours |= {
                "solver": f'"{winner.solver}"',
                "winner": f'"{winner.name}"',
                "runners": len(arena.entrants),
            }
        counters = witness.entrant.counters if witness and witness.entrant and not is_verbatim else {}
        figures: dict[str, object] = {
            name.decode(): each.decode(errors="replace") for name, each in counters.items()
        }
        whole_run: dict[str, float] = {
            "solutions": arena.referee.accepted,
            "nSolutions": arena.referee.accepted,
        }
        if len(arena.entrants) > 1:
            whole_run |= {"time": round(arena.now, 3), "solveTime": round(arena.now, 3), "initTime": 0.0}
        figures |= {name: each for name, each in whole_run.items() if name in figures}
        figures |= {"objective": self.objective, "objectiveBound": self.bound}
        if not is_verbatim:
            figures.setdefault("solveTime", round(arena.now, 3))
        # The prefix keeps ours apart from the solver's own `time` and `variables`.
        figures |= {f"fznopt{name[0].upper()}{name[1:]}": each for name, each in ours.items()}
        lines = [f": {name}={each}\n".encode() for name, each in figures.items() if each is not None]
        return b"".join(STATISTIC + line for line in (*lines, b"-end\n")) + own
