"""The optimiser as a job."""

from __future__ import annotations

from fznopt.engine.workers.errand import run_errand
from fznopt.flatzinc.reader import read
from fznopt.flatzinc.writer import write
from fznopt.optimiser.optimise import optimise
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.pipeline import rewrite
from fznopt.optimiser.targets.target import target_for
from fznopt.options import Options
from fznopt.system.leftovers import done_with


def deliver(
    source: str,
    destination: str,
    paths: str | None,
    fields: tuple[object, ...],
    races: bool,
    needs_decisions: bool,
    spares_neighbourhoods: bool,
) -> tuple[bool, int | None, dict[str, float], str]:
    """Returns whether the file has changed, the least cost, the figures, and a note for the user."""
    given, options = read(source), Options._make(fields)
    done_with(given)
    if spares_neighbourhoods:
        hindering = [entry.name for entry in PASSES if entry.hinders_neighbourhoods]
        options = options._replace(disable=(*options.disable, *hindering))
    # In a race even a small gain is no gamble, since the original goes on.
    model, report = rewrite(given, options, target_for(given, options)) if races else optimise(given, options)
    note = f"solving the original: {report.kept_because}" if report.refused else ""
    if needs_decisions:
        from fznopt.optimiser.other_search import with_decisions

        outline = with_decisions(model)
        with open(destination, "wb") as stream:
            stream.writelines(outline.edited(outline.watch_decisions() if outline.objective else ""))
    else:
        write(model, destination)
    if paths:
        from fznopt.toolchain.paths_file import rewrite_paths

        rewrite_paths(paths, f"{destination}.paths", model)
        note = (
            note or "the solver gets source paths only for the variables and constraints that optimising kept"
        )
    is_changed = not report.kept_because and any(map(report.has_applied, report.passes))
    return is_changed or report.unsatisfiable or needs_decisions, report.least_cost, report.figures(), note


def main() -> None:
    run_errand(deliver)
