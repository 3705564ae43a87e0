"""One run of the optimiser: rebuild, run the passes to a fixed point, lower."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model
from fznopt.flatzinc.size import predicates_used, size_of
from fznopt.optimiser.context import Context
from fznopt.optimiser.lowering.lower import lower
from fznopt.optimiser.normalise.settling import settle
from fznopt.optimiser.passes.base import Run
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.rebuild.graph import rebuild
from fznopt.optimiser.report import PassReport, Report
from fznopt.optimiser.stages import Schedule
from fznopt.optimiser.structure.solve_item import propagation_dependent
from fznopt.optimiser.targets.target import Target
from fznopt.options import AC_ALGORITHMS, EXTRACTION_POLICIES, HEURISTICS, KEPT, LEVELS, Options
from fznopt.solvers.known import OTHER, TARGETS
from fznopt.solvers.mending.repair import repair
from fznopt.system.leftovers import done_with
from fznopt.terms.problem import Problem, Unsatisfiable

REPAIRS = "solver-faults"  # in the report, beside the passes
Progress = Callable[[str], None]
Listen = Callable[[Problem], None]  # is given the rebuilt problem, and may listen to its journal


class Result(NamedTuple):
    model: Model
    report: Report


def enabled_passes(options: Options) -> frozenset[str]:
    """The names of the passes that these options ask for. Raises FznoptError on a bad option."""
    names = tuple(entry.name for entry in PASSES)
    for what, value, allowed in (
        ("level", options.level, LEVELS),
        ("target", options.target or OTHER, tuple(TARGETS)),
        ("extraction policy", options.extract, EXTRACTION_POLICIES),
        ("AC-CSE algorithm", options.ac_cse, AC_ALGORITHMS),
        ("heuristic", options.heuristic, HEURISTICS),
        ("thing to keep", options.keep, KEPT),
        *(("pass", name, names) for name in (*options.enable, *options.disable)),
    ):
        if value not in allowed:
            raise FznoptError(f"unknown {what} {value!r}; choose from {', '.join(map(str, allowed))}")
    barred = [entry.name for entry in PASSES if entry.loses_solutions and options.keep != "optimum"]
    for name in options.enable:
        if name in barred:
            raise FznoptError(f"the pass {name!r} loses solutions, so it needs --keep optimum")
    chosen = {entry.name for entry in PASSES if entry.level <= options.level and entry.name not in barred}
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


def _least_cost(problem: Problem) -> int | None:
    goal, objective, _ = problem.model.solve
    if problem.unsatisfiable or goal == "satisfy" or objective not in problem.sources:
        return None
    domain = problem.domains[problem.ref_of(objective)]
    known = [domain[0] if goal == "minimize" else -domain[-1], problem.least_cost]
    return max(
        (cost for cost in known if cost is not None and abs(cost) <= problem.range.largest), default=None
    )


def optimise_problem(
    model: Model,
    options: Options,
    target: Target,
    progress: Progress | None = None,
    listen: Listen | None = None,
) -> tuple[Problem, Report]:
    """The optimised term graph, in normal form."""
    started = monotonic()
    context = Context(options, target, enabled_passes(options), started)
    report = Report(target.name, size_of(model), target.doubt)

    def run(name: str, step: Run) -> None:
        if progress:
            progress(name)
        tally = report.passes.setdefault(name, PassReport())
        problem.journal.enter(name, tally.rules)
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
        problem = rebuild(model, target.largest_integer)
        if listen:
            listen(problem)
        try:
            if not problem.unsatisfiable:
                Schedule(problem, context, run).run_all()
        except Unsatisfiable:
            problem.give_up()
    report.unsatisfiable = problem.unsatisfiable
    report.least_cost = _least_cost(problem)
    report.timed_out = context.out_of_time()
    report.seconds = monotonic() - started
    return problem, report


def _new_unreadable_names(model: Model, optimised: Model, target: Target) -> list[str]:
    """The lowering takes the standard builtins for granted, but a library may define any of them away."""
    unread = predicates_used(optimised) - target.reads
    return sorted(unread and unread - predicates_used(model))


def repaired(model: Model, target: Target, report: Report) -> Result:
    """The last step of every run: no constraint is left that the solver is known to get wrong."""
    model, counts = repair(model, target.faults)
    report.passes.pop(REPAIRS, None)
    if counts:
        if target.needs_consistent_root:
            problem, _ = optimise_problem(model, Options(level=0), target)
            model = lower(problem, target, False) if problem.unsatisfiable else model
        report.passes[REPAIRS] = PassReport()
        report.passes[REPAIRS].calls, report.passes[REPAIRS].rules = 1, counts
        report.after = size_of(model)
    return Result(model, report)


def rewrite(model: Model, options: Options, target: Target, progress: Progress | None = None) -> Result:
    """The model with all that the passes found, or only with its repairs where that cannot be written."""
    started = monotonic()
    enabled = enabled_passes(options)
    report = Report(target.name, size_of(model), target.doubt) if options.level == 0 and not enabled else None
    if not report and (reason := propagation_dependent(model)):
        report = Report(target.name, size_of(model), target.doubt)
        report.keep_input(reason, refused=True)
    if report:
        return repaired(model, target, report)
    with _collector_paused():
        problem, report = optimise_problem(model, options, target, progress)
        if progress:
            progress("lowering")
        optimised = lower(problem, target, "boolean-sums" in enabled)
    done_with(problem, optimised)
    report.unsatisfiable = problem.unsatisfiable
    report.after = size_of(optimised)
    if unread := _new_unreadable_names(model, optimised, target):
        report.keep_input(
            f"the solver's library says that it does not read {', '.join(unread)}", refused=True
        )
    result = repaired(model if report.kept_because else optimised, target, report)
    report.seconds = monotonic() - started
    return result
