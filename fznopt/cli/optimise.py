"""`fznopt in.fzn -o out.fzn`."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from contextlib import ExitStack
from functools import partial
from time import monotonic

from fznopt import optimise, read, write
from fznopt.cli.main import SUBCOMMANDS
from fznopt.cli.options import add_optimiser_options, add_search_option, options_from
from fznopt.errors import FznoptError
from fznopt.files import atomic_output
from fznopt.flatzinc.size import Size
from fznopt.passes import PASSES
from fznopt.pipeline import enabled_passes
from fznopt.report import Report
from fznopt.version import described

_EXAMPLES = """\
examples:
  fznopt in.fzn -o out.fzn                   optimise for the solver that in.fzn was compiled for
  fznopt in.fzn.gz -o out.fzn.json -O3       work harder; read gzip, write JSON
  fznopt - --target chuffed < in.fzn         from standard input to standard output
  fznopt in.fzn -o out.fzn --disable shave   leave one pass out
  fznopt verify in.fzn out.fzn               check the result with a real solver
"""


def _parser() -> argparse.ArgumentParser:
    commands = "".join(f"  {name:<17}{summary}\n" for name, summary in SUBCOMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="fznopt",
        description="Rewrite a FlatZinc file so that it solves faster, with the same solutions.",
        epilog=f"other commands (fznopt COMMAND --help):\n{commands}\n{_EXAMPLES}",
        # With a width given, argparse does not import shutil on every run.
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=100),
    )
    add = parser.add_argument
    add("input", nargs="?", help="FlatZinc, text or JSON, plain or .gz or .xz; - is standard input")
    add("-o", "--output", default="-", help="the result, which may replace the input (default: stdout)")
    add("-q", "--quiet", action="store_true", help="print no summary")
    add("--stats-json", metavar="FILE", help="write the summary as JSON")
    add("--list-passes", action="store_true", help="list the passes and exit")
    add("--version", action="version", version=f"fznopt {described()}")
    add_search_option(parser)
    add_optimiser_options(parser)
    return parser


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
    parser = _parser()
    args = parser.parse_args(argv)
    if args.list_passes:
        for entry in PASSES:
            print(f"{entry.name:<16}-O{entry.level}  {entry.summary}")
        return 0
    if args.input is None:
        parser.error("name a FlatZinc file, or - for standard input")
    options = options_from(args)
    enabled_passes(options)
    if args.stats_json:
        for role, path in (("input", args.input), ("output", args.output)):
            if (role, path) != ("input", "-") and os.path.realpath(path) == os.path.realpath(args.stats_json):
                raise FznoptError(f"{args.stats_json}: --stats-json names the {role}; choose another file")
    gc.disable()
    progress = _ProgressLine(not args.quiet)
    with ExitStack() as stack:
        stack.callback(progress.clear)
        # Opened first, so that a bad path stops the run before the output is replaced.
        stats = stack.enter_context(atomic_output(args.stats_json)) if args.stats_json else None
        progress.show("reading", os.path.isfile(args.input) and os.path.getsize(args.input) > 2_000_000)
        model = read(args.input)
        if options.time_limit is not None:
            options = options._replace(time_limit=max(0, options.time_limit - monotonic() + progress.started))
        result = optimise(model, options, progress.show)
        if args.search:
            from fznopt.search.rewrite import with_search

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
