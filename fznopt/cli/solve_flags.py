"""The flags of `fznopt solve`."""

from __future__ import annotations

import argparse
import sys
from functools import partial

from fznopt.cli.encoder_flags import add_encoder_options, natural
from fznopt.cli.inputs import add_model_options, is_model, model_flags, parse_in_any_order, sources_from
from fznopt.cli.minizinc_words import split
from fznopt.cli.protection import protect, written_by_minizinc
from fznopt.cli.shared_flags import add_level_alias, keep_short_forms, options_from, seconds
from fznopt.engine.lineup import is_auto
from fznopt.engine.request import parse_request
from fznopt.engine.task import Task
from fznopt.errors import FznoptError
from fznopt.system.records import NamedTuple

UNDER_MINIZINC = "--as-fznopt-auto"
_PLAIN_SECONDS = "--optimiser-seconds"
_LIKELY_MILLISECONDS = 100
_OUTPUT_FLAGS = ("-o", "--output-to-file")
_INPUT_FLAGS = ("--input-from-stdin",)
# We follow each MiniZinc by the comments that it passes on.
_SILENCING_FLAGS = ("--no-output-comments", "--no-flush-output")
_SOLVER_HELP = (
    "auto for all that are installed, auto:NAME,NAME for some, or one such as gecode "
    "(default: the embedded SAT solver)"
)


class Wishes(NamedTuple):
    solver: str
    files: list[str]
    flags: list[str]  # for MiniZinc
    output: str | None
    is_flat: bool  # it needs no MiniZinc


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fznopt solve",
        description="Solve a model or a FlatZinc file, with the embedded SAT solver or with --solver. "
        "Every flag not listed here goes to minizinc.",
        formatter_class=partial(argparse.HelpFormatter, width=100),  # or argparse would import shutil
    )
    add = parser.add_argument
    add("-a", "--all-solutions", action="store_true", help="all solutions, or all improving ones")
    add("-n", "--num-solutions", type=natural, metavar="N", help="stop after N solutions; 0 is -a")
    add("-i", "--intermediate", action="store_true", help="print each improving solution")
    add("-s", "--statistics", action="store_true", help="print statistics")
    add("-t", dest="milliseconds", type=natural, default=0, metavar="MS", help="stop after this long in all")
    add("-f", "--free-search", action="store_true", help="ignore the model's search, even int_assign")
    add("-r", "--random-seed", type=int, metavar="SEED", help="the solver's seed")
    add("-p", dest="cores", type=natural, metavar="N", help="cores for the race; SAT uses one")
    add("-v", "--verbose", action="store_true", help="print progress to standard error")
    add(
        "--progress",
        action="store_true",
        default=sys.stderr.isatty(),
        help="say how a long run is going (default: on a terminal)",
    )
    add("--no-race", action="store_true", help="optimise first, then run the solver once")
    add_encoder_options(parser, inputs="*")
    add(
        _PLAIN_SECONDS,
        dest="optimiser_seconds",
        type=seconds,
        metavar="SECONDS",
        help="--time-limit, by a plainer name",
    )
    keep_short_forms(parser, "--n", dest="num_solutions", type=natural)
    add_level_alias(parser)
    add_model_options(parser, _SOLVER_HELP)
    keep_short_forms(parser, "--s", dest="statistics", action="store_true")
    keep_short_forms(parser, "--f", dest="free_search", action="store_true")
    return parser


def _standard_flags(args: argparse.Namespace) -> list[str]:
    switches = {
        "-a": args.all_solutions or args.num_solutions == 0,
        "-i": args.intermediate,
        "-s": args.statistics,
        "-f": args.free_search,
    }
    numbers = {"-n": args.num_solutions or None, "-t": args.milliseconds or None, "-r": args.random_seed}
    numbers["-p"] = args.cores
    flags = [flag for flag, is_given in switches.items() if is_given]
    return flags + [
        word for flag, value in numbers.items() if value is not None for word in (flag, str(value))
    ]


def parse_arguments(argv: list[str], started: float) -> tuple[Wishes, Task]:
    parser = _parser()
    added: list[str] = []
    if argv[:1] == [UNDER_MINIZINC]:
        from fznopt.cli.auto_under_minizinc import users_words

        argv, added = users_words(argv[1:])
    ours, theirs = split(argv, parser)
    theirs += added
    args = parse_in_any_order(parser, ours)
    args.solver = (args.solver or "sat").removeprefix("org.fznopt.").removeprefix("fznopt-")
    if not args.inputs and not theirs:
        parser.error("name a model or a FlatZinc file")
    if (args.time_limit or 0) >= _LIKELY_MILLISECONDS:
        print(
            f"fznopt solve: warning: --time-limit {args.time_limit:g} is in seconds, and limits only the "
            "optimiser. To stop the whole run after so many milliseconds, as minizinc does, "
            f"give -t {args.time_limit:.0f}.",
            file=sys.stderr,
        )
    if args.optimiser_seconds is not None:
        args.time_limit = args.optimiser_seconds
    if args.enable or args.disable:  # a race would only warn of a wrong name
        from fznopt.optimiser.pipeline import enabled_passes

        enabled_passes(options_from(args))
    standard, is_portfolio = _standard_flags(args), is_auto(args.solver)
    if is_portfolio and args.no_race:
        raise FznoptError("fznopt solve: --solver auto is a race, so --no-race needs one solver's name")
    request = parse_request([*["-f", "-p", "0"] * is_portfolio, *standard, *["-v"] * args.verbose])
    task = Task(
        (), request, options_from(args), started, is_portfolio=is_portfolio, may_race=not args.no_race
    )
    task = task._replace(shows_progress=args.progress, max_clauses=args.max_clauses)
    files = [*args.inputs, *args.data_files, *["-"] * any(flag in theirs for flag in _INPUT_FLAGS)]
    if not (theirs or any(map(is_model, files))):
        sources_from(parser, args, args.inputs)  # refuses data without a model
        return Wishes(args.solver, files, [], None, is_flat=True), task
    protect(files, *written_by_minizinc(theirs))
    output, flags, words = None, model_flags(args), iter(theirs)
    for word in words:
        if word in _OUTPUT_FLAGS and {"-c", "--compile"}.isdisjoint(theirs):
            output = next(words, "")
        elif word not in (*_INPUT_FLAGS, *_SILENCING_FLAGS):
            flags.append(word)
    flags += ["-s"] * args.statistics + ["-r", str(args.random_seed)] * (args.random_seed is not None)
    return Wishes(args.solver, files, flags, output, is_flat=False), task
