"""Ends a stage by the clock, and opens the next with the best solution so far."""

from __future__ import annotations

import math

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.board import Found
from fznopt.engine.course import PINNED
from fznopt.engine.sink import say
from fznopt.solvers.output import COMPLETE, UNBOUNDED, UNSATISFIABLE
from fznopt.toolchain.flags import STALL


class Stages:
    """Most runs have no course, and so only one."""

    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self._accepted, self._improved = 0, 0.0
        self.rule = ""  # the user's that last ended a stage
        self.given = 0  # how many values count
        self.changes: list[str] | None = None  # from the given values, once there is a solution

    def _deadlines(self) -> tuple[float, float]:
        """By --stall, and by the course. A proof that awaits its check is worth the short wait."""
        arena, referee, course = self._arena, self._arena.referee, self._arena.course
        if referee.accepted != self._accepted:
            self._accepted, self._improved = referee.accepted, arena.now
        if not arena.first:
            return math.inf, math.inf
        if referee.provisional or referee.unaudited:
            needs_no_proof = course and course.stage < 0 and (referee.accepted or course.stage == PINNED)
            return math.inf, 0 if needs_no_proof else math.inf
        opened, stall = arena.first.loaded_at, referee.rules.stops.stall
        improved = max(opened, self._improved) if referee.accepted else None
        return (
            math.inf if stall is None or improved is None else improved + stall / 1000,
            course.deadline(opened, improved, arena.limit, arena.first.ready_at) if course else math.inf,
        )

    @property
    def deadline(self) -> float:
        """In seconds of the run."""
        return 0 if self._arena.overtaker else min(self._deadlines())

    @property
    def best(self) -> Found | None:
        return next(iter(self._arena.board.solutions), None)

    def close(self) -> None:
        """Takes stock of the stage. Late words may call for that again."""
        arena, referee, course = self._arena, self._arena.referee, self._arena.course
        stalled, share = self._deadlines()
        has_stalled = stalled <= arena.now and not referee.winner
        self.rule = STALL.name if has_stalled else referee.rule or self.rule
        if arena.overtaker:
            arena.board.solutions = [arena.overtaker]
        if course and (best := self.best):
            is_cut_short = not (referee.winner or has_stalled) and arena.now >= min(share, arena.limit)
            costs = file_of(best.finder).form.goals.costs_in(best.solution)
            course.close(costs, not (is_cut_short or arena.overtaker), referee.status == COMPLETE)

    @property
    def status(self) -> bytes | None:
        """Of the whole run."""
        status, course = self._arena.referee.status, self._arena.course
        if not course:
            return status
        if status == UNSATISFIABLE:
            return None if course.stage == PINNED else status
        if status == UNBOUNDED:
            return status if 0 <= course.stage <= course.proved else None
        return COMPLETE if 0 < course.levels == course.proved else None

    def tell_changes(self) -> None:
        arena, start, best = self._arena, self._arena.task.start, self.best
        if start and best and self.changes is None:
            changes = file_of(best.finder).form.goals.changes_in(best.solution)
            counted = [(start.values[n], changes[n]) for n in sorted(changes) if n not in arena.uncounted]
            self.changes = [
                each.change_to(parts) if start.stays_close else each.name for each, parts in counted
            ]
            self.given = len(start.values) - len(arena.uncounted)
            say(start.summary(self.given, self.changes))

    def open_next(self) -> bool:
        """False if there is none."""
        arena, course, before, best = self._arena, self._arena.course, self._arena.referee, self.best
        was_level = bool(course and course.stage >= 0)
        if not course or self.status or not (arena.overtaker or course.advance(bool(best))):
            return False
        if was_level and before.doubt and not before.winner:
            say(f"warning: {before.doubt}")
        if arena.task.start and not arena.task.start.stays_close:
            self.tell_changes()
        arena.is_repaired = arena.races and not was_level and bool(self.changes)
        arena.start_again()
        if best:
            goal = file_of(best.finder).form.goals.goal_at(course.stage)
            cost = course.costs[course.stage]
            arena.referee.inherit(before, Found(cost, best.solution.scoring(goal.sign * cost), best.finder))
        return True
