"""The order of the stages.

    clean, (fix, prune), recover, then rounds of (narrow, imply, share) while both find something, then shape

The cleaning passes only look at what changed, so they run to a fixed point after every other pass.
Fixing and pruning are for `--keep optimum`. They come early, before any greedy rewrite hides a symmetry.
"""

from __future__ import annotations

from collections.abc import Callable

from fznopt.optimiser.context import Context
from fznopt.optimiser.passes.base import Pass, Run, Stage
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.propagate.engine import propagated
from fznopt.optimiser.structure.solve_item import assumptions
from fznopt.terms.nodes import (
    Table,
)
from fznopt.terms.problem import Problem

_MAX_CLEANING_ROUNDS = 8
_MAX_ROUNDS = 4


class Schedule:
    def __init__(self, problem: Problem, context: Context, run: Callable[[str, Run], None]) -> None:
        self.problem = problem
        self.context = context
        self.run = run
        suited = [entry for entry in PASSES if entry.is_linear or not context.target.is_linear]
        self.passes = [entry for entry in suited if entry.name in context.enabled]
        self._ran_at: dict[str, int] = {}

    def _try(self, entry: Pass) -> bool:
        """Run a pass unless it has seen the problem as it is. True if it changed something."""
        before = self.problem.changes
        if self._ran_at.get(entry.name) != before and not self.context.out_of_time():
            self.run(entry.name, entry.run)
            # A cleaning pass may have made more work for itself.
            self._ran_at[entry.name] = before if entry.stage == "clean" else self.problem.changes
        return self.problem.changes != before

    def _stage(self, stage: Stage, cleaning: bool = False) -> bool:
        changed = False
        for entry in self.passes:
            if entry.stage == stage and self._try(entry):
                changed = True
                if cleaning:
                    self._clean()
        return changed

    def _clean(self) -> None:
        for _ in range(_MAX_CLEANING_ROUNDS * self.context.effort):
            if not self._stage("clean"):
                return

    def _drop_solutions(self) -> None:
        for _ in range(_MAX_ROUNDS):
            if not self._stage("fix", cleaning=True):
                break
        # These serve one order, so each may ignore what the others add.
        self._stage("prune")
        for name, step in self.context.postponed:
            self.run(name, step)
        self._clean()

    def run_all(self) -> None:
        self.run("normalise", lambda problem, context: None)
        self._clean()
        # Chuffed's assumptions are constraints that the passes do not see.
        if self.context.options.keep == "optimum" and not assumptions(self.problem.model):
            self._drop_solutions()
        self._stage("recover", cleaning=True)
        self._stage("narrow", cleaning=True)
        # No cleaning from here to the finishes: it could rely on an implied sum that is then dropped.
        self._stage("imply")
        shared = self._stage("share")
        for entry in self.passes:
            if entry.finish:
                self.run(entry.name, entry.finish)
        self._clean()
        for _ in range(_MAX_ROUNDS - 1):
            if not (shared and self._stage("narrow", cleaning=True)):
                break
            shared = self._stage("share", cleaning=True)
        self._stage("shape", cleaning=True)
        if self.context.target.needs_consistent_root and self._may_fail_unseen():
            propagated(self.problem, self.context.effort)

    def _may_fail_unseen(self) -> bool:
        """Whether the solver's propagation can go further than `filter` has."""
        new_tables = (node.origin is None for node in self.problem.live_of(Table))
        return not self.context.out_of_time() and ("filter" not in self._ran_at or any(new_tables))
