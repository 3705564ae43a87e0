"""`fznopt in.fzn -o out.fzn`."""

from __future__ import annotations

import os
import sys
from contextlib import ExitStack
from time import monotonic

from fznopt.cli.inputs import flat_input, ozn_beside
from fznopt.cli.optimise_flags import parse_arguments
from fznopt.cli.protection import protect
from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import read
from fznopt.flatzinc.size import Size
from fznopt.flatzinc.writer import write
from fznopt.optimiser.optimise import optimise
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.pipeline import enabled_passes
from fznopt.optimiser.report import Report
from fznopt.system.files import atomic_output
from fznopt.system.leftovers import done_with


class _ProgressLine:
    """Names the current stage on a terminal, once the run has gone on for a while."""

    def __init__(self, wanted: bool) -> None:
        self.wanted = wanted and sys.stderr.isatty()
        self.started = monotonic()
        self.shown = False

    def show(self, stage: str, at_once: bool = False) -> None:
        elapsed = monotonic() - self.started
        if self.wanted and (at_once or elapsed > 0.5):
            self.shown = True
            print(f"\r\033[Kfznopt: {stage} ({elapsed:.0f} s)", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def summary(report: Report) -> str:
    lines = [f"fznopt: target {report.target}, {report.seconds:.2f} s"]
    for name, before, after in zip(Size._fields, report.before, report.after):
        lines.append(f"  {name:<15}{before:>9,} -> {after:,}")
    for name, entry in report.passes.items():
        done = "; ".join(f"{rule}: {count:,}" for rule, count in entry.rules.items() if count)
        if done:
            lines.append(f"  {name:<15}{done}")
    if report.unsatisfiable:
        lines.append("  the model has no solution")
    if report.kept_because:
        lines.append(f"  input kept: {report.kept_because}")
    if report.doubt:
        lines.append(f"  the target is a guess ({report.doubt}); --target allows the solver's own predicates")
    if report.timed_out:
        lines.append("  the time limit ended optional work early")
    return "\n".join(lines)


def main(argv: list[str]) -> int:
    args = parse_arguments(argv)
    if args is None:
        for entry in PASSES:
            print(f"{entry.name:<16}-O{entry.level}  {entry.summary}")
        return 0
    options = args.options
    enabled_passes(options)
    if args.stats_json:
        for role, path in (("input", args.input), ("output", args.output)):
            if (role, path) != ("input", "-") and os.path.realpath(path) == os.path.realpath(args.stats_json):
                raise FznoptError(f"{args.stats_json}: --stats-json names the {role}; choose another file")
    protect(args.sources.files if args.sources else (), args.output, args.stats_json)
    progress = _ProgressLine(not args.quiet)
    with ExitStack() as stack:
        stack.callback(progress.clear)
        # Opened first, so that a bad path stops the run before the output is replaced.
        stats = stack.enter_context(atomic_output(args.stats_json)) if args.stats_json else None
        path = args.input
        if args.sources:
            if args.stats_json and args.stats_json == ozn_beside(args.output):
                raise FznoptError(f"{args.stats_json}: --stats-json names the .ozn file; choose another")
            path, options = stack.enter_context(flat_input(path, args.sources, options, args.output))
            progress.started = monotonic()
        progress.show("reading", os.path.isfile(path) and os.path.getsize(path) > 2_000_000)
        model = read(path)
        done_with(model)
        if options.time_limit is not None:
            options = options._replace(time_limit=max(0, options.time_limit - monotonic() + progress.started))
        if args.watched_solution:
            from fznopt.blame.lost_solution import watch

            progress.clear()
            print(f"fznopt: {watch(model, options, args.watched_solution)}", file=sys.stderr)
        result = optimise(model, options, progress.show)
        if args.search:
            from fznopt.optimiser.other_search import with_search

            result = result._replace(model=with_search(result.model, args.search, result.report))
        if args.output == "-":
            progress.clear()
        else:
            progress.show("writing")
        write(result.model, args.output)
        result.report.seconds = monotonic() - progress.started
        if stats:
            import json

            print(json.dumps(result.report.as_json(), indent=2), file=stats)
    if not args.quiet:
        print(summary(result.report), file=sys.stderr)
    return 0
