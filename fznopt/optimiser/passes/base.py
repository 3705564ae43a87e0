"""What a pass is, and all that the rest of fznopt knows of one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from fznopt.optimiser.context import Context
from fznopt.terms.problem import Problem

Run = Callable[[Problem, Context], None]
Stage = Literal["clean", "fix", "prune", "recover", "narrow", "imply", "share", "shape"]  # see stages.py

# What a pass's work is worth, in rising order. It orders the findings of `explain`.
SIZE, PROPAGATION, PRUNING = 1, 2, 3
REASONING = 4  # it adds some, so it is worth having even if the model gets no smaller
BOUND = 5  # one on the objective can be worth more than any number of rewritten constraints

Subject = Literal["rewritten", "dropped", "merged", "linked", "sharing", "new", "domains", "solve"]


class Advice(NamedTuple):
    """What the pass's work says of the model, and what a modeller would write.

    In `finding`, {these} is as "these 120 disequalities", {made} as "one `alldifferent`", and {s} and {are}
    agree with {these}.
    """

    finding: str
    remedy: str
    # What it is about: constraints that were rewritten one by one, dropped, merged into fewer,
    # linked by a literal or found to share a part; new constraints; the domains; or the whole problem.
    subject: Subject = "rewritten"


class Pass(NamedTuple):
    """`run` finds the problem in normal form, and need not leave it so."""

    name: str
    summary: str
    run: Run
    stage: Stage
    level: int  # the lowest -O level that runs it
    worth: int
    advice: Advice | None = None  # without it, there is nothing that a modeller could write
    finish: Run | None = None  # runs after the first round of sharing, even past the time limit
    is_linear: bool = True  # it makes nothing but sums of a model that has nothing else
    hinders_neighbourhoods: bool = False  # so a race with a neighbourhood search does without it

    @property
    def loses_solutions(self) -> bool:
        return self.stage in ("fix", "prune")

    @property
    def subject(self) -> Subject:
        return self.advice.subject if self.advice else "rewritten"
