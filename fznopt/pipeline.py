"""One run of the optimiser: rebuild, run the passes to a fixed point, lower."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import NamedTuple

from fznopt.context import Context
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model
from fznopt.normalise import settle
from fznopt.options import AC_ALGORITHMS, EXTRACTION_POLICIES, HEURISTICS, LEVELS, TARGETS, Options
from fznopt.passes import PASSES
from fznopt.passes.base import Step
from fznopt.passes.schedule import Schedule
from fznopt.rebuild import rebuild
from fznopt.report import PassReport, Report, Size
from fznopt.structure.search import counts_constraints, propagation_dependent
from fznopt.targets.lower import lower
from fznopt.targets.target import Target, target_for
from fznopt.terms.problem import Problem, Unsatisfiable

Progress = Callable[[str], None]
# What these add is worth having even if the model gets no smaller.
_GLOBAL_REASONING = ("disjunctive", "inverse", "differences", "aggregate", "implied-sums")


class Result(NamedTuple):
    model: Model
    report: Report


def enabled_passes(options: Options) -> frozenset[str]:
    """The names of the passes that these options ask for. Raises FznoptError on a bad option."""
    names = tuple(entry.name for entry in PASSES)
    for what, value, allowed in (
        ("level", options.level, LEVELS),
        ("target", options.target or "std", TARGETS),
        ("extraction policy", options.extract, EXTRACTION_POLICIES),
        ("AC-CSE algorithm", options.ac_cse, AC_ALGORITHMS),
        ("heuristic", options.heuristic, HEURISTICS),
        *(("pass", name, names) for name in (*options.enable, *options.disable)),
    ):
        if value not in allowed:
            raise FznoptError(f"unknown {what} {value!r}; choose from {', '.join(map(str, allowed))}")
    chosen = {entry.name for entry in PASSES if entry.level <= options.level}
    return frozenset(chosen.union(options.enable).difference(options.disable))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A run makes millions of objects and no garbage cycles, so collecting only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def optimise_problem(
    model: Model, options: Options, target: Target, progress: Progress | None = None, record: bool = False
) -> tuple[Problem, Report]:
    """The optimised term graph, in normal form. `record` fills `Problem.shared`."""
    started = monotonic()
    context = Context(options, target, enabled_passes(options), started)
    report = Report(target.name, Size.of(model), target.doubt)

    def run(name: str, step: Step) -> None:
        if progress:
            progress(name)
        tally = report.passes.setdefault(name, PassReport())
        problem.stage, problem.rules = name, tally.rules
        begun = monotonic()
        tally.calls += 1
        try:
            step(problem, context)
            settle(problem)
        finally:
            tally.seconds += monotonic() - begun

    with _collector_paused():
        if progress:
            progress("rebuilding")
        problem = rebuild(model)
        problem.shared = [] if record else None
        try:
            if not problem.unsatisfiable:
                Schedule(problem, context, run).run_all()
        except Unsatisfiable:
            problem.unsatisfiable = True
    report.unsatisfiable = problem.unsatisfiable
    report.timed_out = context.out_of_time()
    report.seconds = monotonic() - started
    return problem, report


def _too_little_to_risk(model: Model, options: Options, target: Target, report: Report) -> bool:
    """A search that counts constraints goes another way after any change, so a small gain is a gamble."""
    chosen = options.level != 2 or options.enable or options.disable or options.extract == "all"
    if chosen or report.before.constraints < 50 or 4 * sum(report.after) <= 3 * sum(report.before):
        return False
    if any(report.passes[name].rules.total() for name in _GLOBAL_REASONING if name in report.passes):
        return False
    return counts_constraints(model) and all(item.name in target.reads for item in model.constraints)


def _new_unreadable_names(model: Model, optimised: Model, target: Target) -> list[str]:
    """The lowering takes the standard builtins for granted, but a library may define any of them away."""
    unread = {constraint.name for constraint in optimised.constraints} - target.reads
    return sorted(unread and unread - {constraint.name for constraint in model.constraints})


def optimise(model: Model, options: Options | None = None, progress: Progress | None = None) -> Result:
    """An equivalent model that should solve faster. `model` is not changed.

    `progress` is called with the name of each stage as it starts.
    """
    started = monotonic()
    options = options or Options()
    enabled = enabled_passes(options)
    target = target_for(model, options)
    if options.level == 0 and not enabled:
        return Result(model, Report(target.name, Size.of(model), target.doubt))
    if reason := propagation_dependent(model):
        report = Report(target.name, Size.of(model), target.doubt)
        report.keep_input(reason, refused=True)
        return Result(model, report)
    with _collector_paused():
        problem, report = optimise_problem(model, options, target, progress)
        if progress:
            progress("lowering")
        optimised = lower(problem, target, "boolean-sums" in enabled)
    report.unsatisfiable = problem.unsatisfiable
    report.after = Size.of(optimised)
    if unread := _new_unreadable_names(model, optimised, target):
        report.keep_input(
            f"the solver's library says that it does not read {', '.join(unread)}", refused=True
        )
    elif _too_little_to_risk(model, options, target, report):
        report.keep_input("too small a gain to disturb a search that counts constraints (-O3 overrides)")
    report.seconds = monotonic() - started
    return Result(model if report.kept_because else optimised, report)
