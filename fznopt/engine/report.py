"""How a run stands: the line of progress, and what `-s` prints at the end."""

from __future__ import annotations

import math

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.board import Entrant
from fznopt.engine.searches import Search
from fznopt.engine.stages import Stages
from fznopt.solvers.output import STATISTIC, UNBOUNDED
from fznopt.system.progress_line import Progress


def _prefixed(figures: dict[str, object]) -> dict[str, object]:
    """The prefix keeps ours apart from the solver's own `time` and `variables`."""
    return {f"fznopt{name[0].upper()}{name[1:]}": each for name, each in figures.items()}


class Report:
    def __init__(self, arena: Arena, stages: Stages) -> None:
        self._arena, self._stages = arena, stages
        self._progress = Progress(arena.task.started, "-v" in arena.request.switches)
        self._told: tuple[float | None, float | None] = None, None

    def _objective_for(self, cost: float) -> float | None:
        first = self._arena.first
        return first.original.outline.sign * cost if first and abs(cost) < math.inf else None

    def _of_stage(self) -> tuple[float | None, float | None]:
        """The best objective, and the best that has not been ruled out."""
        referee, first = self._arena.referee, self._arena.first
        objective = self._objective_for(referee.board.cost)
        if not first or referee.status == UNBOUNDED:
            return objective, None
        if referee.status and referee.rules.sign:
            return objective, objective
        known = first.least_cost if not self._arena.races else -math.inf
        floor = max(referee.believed_floor, first.original.outline.least_cost, known)
        return objective, self._objective_for(floor)

    def _levels(self) -> list[float]:
        """The best solution's values."""
        if not (self._arena.course and self._arena.board.solutions):
            return []
        best = self._arena.board.solutions[0]
        goals = file_of(best.finder).form.goals
        return [goal.sign * cost for goal, cost in zip(goals.levels, goals.costs_in(best.solution))]

    def _of_model(self) -> tuple[float | None, float | None]:
        """The same for the solve item's objective, which is the last level."""
        course, first = self._arena.course, self._arena.first
        if not course or not first:
            return self._of_stage()
        if not first.given.objective or not (levels := self._levels()):
            return None, None
        if course.proved == course.levels:
            return levels[-1], levels[-1]
        return levels[-1], self._of_stage()[1] if course.proved == course.stage == course.levels - 1 else None

    def _outcome(self) -> dict[str, object]:
        """Our statistics about the stages."""
        course, stages = self._arena.course, self._stages
        figures: dict[str, object] = {}
        for number, value in enumerate(self._levels(), 1) if course and course.levels > 1 else ():
            is_proved = course and number <= course.proved
            figures |= {f"level{number}": value, f"level{number}Proved": int(bool(is_proved))}
        if stages.changes is not None:
            figures |= {"given": stages.given, "kept": stages.given - len(stages.changes)}
        return figures | ({"stoppedBy": stages.rule} if stages.rule and not stages.status else {})

    def _tell_event(self, is_last: bool) -> None:
        news, course = self._of_model(), self._arena.course
        if is_last or (news != self._told and not (course and course.stage < 0)):
            import json

            event = {"type": "progress", "seconds": self._arena.now, "objective": news[0], "bound": news[1]}
            if is_last:
                event |= {"statistics": _prefixed(self._outcome()), "changes": self._stages.changes}
            self._arena.sink.write(json.dumps(event).encode() + b"\n")
            self._told = news

    def show_progress(self, is_last: bool = False) -> None:
        arena, leader, course = self._arena, self._arena.board.leader, self._arena.course
        if arena.task.tells_events:
            self._tell_event(is_last)
        is_wanted = arena.task.shows_progress or "-v" in arena.request.switches
        if is_wanted and not arena.referee.rules.is_verbatim and not (course and course.stage < 0):
            finder = f"{leader.solver}:" * arena.task.is_portfolio + leader.name if leader else ""
            finder += (
                f" (level {course.stage + 1} of {course.levels})" if course and course.levels > 1 else ""
            )
            self._progress.show(arena.referee.accepted, *self._of_stage(), finder, is_last)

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
        ours["applied"] = int(file_of(winner).name != "original") if winner else 0
        if winner and not is_verbatim:
            ours |= {"solver": winner.solver, "winner": winner.name, "runners": len(arena.entrants)}
        ours |= self._outcome()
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
        figures |= dict(zip(("objective", "objectiveBound"), self._of_model()))
        if not is_verbatim:
            figures.setdefault("solveTime", round(arena.now, 3))
        figures |= {
            name: f'"{each}"' if type(each) is str else each for name, each in _prefixed(ours).items()
        }
        lines = [f": {name}={each}\n".encode() for name, each in figures.items() if each is not None]
        return b"".join(STATISTIC + line for line in (*lines, b"-end\n")) + own
