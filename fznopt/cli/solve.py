"""`fznopt solve`: from a model or FlatZinc to its answer, on the embedded SAT solver or by a race."""

from __future__ import annotations

import argparse
import sys
import time
from pathlib import Path
from typing import NoReturn

from fznopt.cli.encoder_flags import add_encoder_options, natural
from fznopt.cli.inputs import (
    add_model_options,
    given_sources,
    is_model,
    parse_in_any_order,
    sources_from,
)
from fznopt.cli.minizinc_words import split
from fznopt.cli.protection import protect, written_by_minizinc
from fznopt.cli.shared_flags import add_level_alias, flags_for, keep_short_forms, options_from, seconds
from fznopt.errors import FznoptError
from fznopt.options import Options
from fznopt.portfolio.lineup import is_auto
from fznopt.race.request import all_cores
from fznopt.solvers.known import CP_SAT, solver_behind
from fznopt.system.hint import flags_for_hint
from fznopt.toolchain.configurations import UNDER_MINIZINC, embedded_sat, wrapped
from fznopt.toolchain.models import SAT, Sources, Workshop

_PLAIN_SECONDS = "--optimiser-seconds"
_LIKELY_MILLISECONDS = 100
_OUTPUT_FLAGS = ("-o", "--output-to-file")
_SOLVER_HELP = (
    "auto for all that are installed, auto:NAME,NAME for some, or one such as gecode "
    "(default: the embedded SAT solver)"
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fznopt solve",
        description="Solve a model or a FlatZinc file, with the embedded SAT solver or with --solver. "
        "Every flag not listed here goes to minizinc.",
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
    numbers["-p"] = None if args.solver == SAT else args.cores
    flags = [flag for flag, is_given in switches.items() if is_given]
    return flags + [
        word for flag, value in numbers.items() if value is not None for word in (flag, str(value))
    ]


def _own_flags(args: argparse.Namespace) -> list[str]:
    flags = flags_for(options_from(args)) + ["--progress"] * args.progress
    if args.solver != SAT:
        return flags + ["--no-race"] * args.no_race
    flags = [flag.replace("--time-limit", _PLAIN_SECONDS) for flag in flags]  # we have warned already
    return [*flags, f"--max-clauses={args.max_clauses}"]


def _become_minizinc(args: argparse.Namespace, sources: Sources) -> NoReturn:
    """It runs the whole of it, so that the output and the answer to a signal are its own."""
    from fznopt.cli.wrapper_flags import own_flags
    from fznopt.system.foreground import become
    from fznopt.system.janitor import Janitor
    from fznopt.toolchain.registered import run_driver

    flags = flags_for_hint(prints_to_file=not set(_OUTPUT_FLAGS).isdisjoint(sources.flags))
    flags += [*_standard_flags(args), *["--verbose-solving"] * args.verbose]
    janitor = Janitor()
    shop = Workshop(sources, Path(janitor.folder))
    janitor.stay_through_exec()
    is_plain = not args.no_race and options_from(args) == Options()
    if shop.solver and is_plain and solver_behind(shop.solver.short_name) is CP_SAT:
        become(["minizinc", "--solver", shop.choice(), *flags, *shop.arguments])  # it gains nothing from us
    if shop.solver is None:
        run_driver("--version")  # says where to get it
        files = embedded_sat()
    elif shop.solver.flatzinc_command:
        files = wrapped(shop.solver, own_flags())
    else:
        raise FznoptError(f"fznopt solve: {shop.solver.id} cannot be run on FlatZinc here")
    flags += [word for flag in _own_flags(args) for word in ("--fzn-flag", flag)]
    become(["minizinc", "--solver", shop.register(files), *flags, *shop.arguments])


def _portfolio(args: argparse.Namespace, sources: Sources) -> int:
    from fznopt.cli import auto
    from fznopt.portfolio.main import OneSolverOnly

    if args.no_race:
        raise FznoptError("fznopt solve: --solver auto is a race, so --no-race needs one solver's name")
    started = time.monotonic()
    try:
        flags = _standard_flags(args) + ["-v"] * args.verbose
        return auto.run(sources, flags, options_from(args), args.progress)
    except OneSolverOnly as only:
        args.solver = only.member.installed.id if only.member.installed.config else SAT
    if args.milliseconds:
        args.milliseconds = max(1, args.milliseconds - round(1000 * (time.monotonic() - started)))
    args.free_search, args.cores = True, args.cores or all_cores()
    _become_minizinc(args, sources._replace(solver=args.solver))


def _race(args: argparse.Namespace, path: str) -> int:
    from fznopt.cli import wrapper

    backend = [f"--backend-solver={args.solver}"]
    if is_auto(args.solver):  # FlatZinc is for one solver, which the wrapper works out
        backend, args.free_search, args.cores = [], True, args.cores or all_cores()
    flags = [*backend, *_own_flags(args), *_standard_flags(args)]
    flags += ["-v"] * args.verbose
    return wrapper.main([*flags, path])


def _solve_by_sat(args: argparse.Namespace, path: str) -> int:
    from fznopt.sat.solving.protocol import Request, solve

    request = Request(
        path=path,
        options=options_from(args),
        all_solutions=args.all_solutions or args.num_solutions == 0,
        stop_after=args.num_solutions or 0,
        intermediate=args.intermediate,
        statistics=args.statistics,
        seconds=args.milliseconds / 1000 or None,
        seed=args.random_seed or 0,
        max_clauses=args.max_clauses,
        free_search=args.free_search,
        shows_progress=args.progress,
    )
    solve(request, sys.stdout, sys.stderr if args.verbose else None)
    return 0


def main(argv: list[str]) -> int:
    parser = _parser()
    added: list[str] = []
    if argv[:1] == [UNDER_MINIZINC]:
        from fznopt.cli.auto_under_minizinc import users_words

        argv, added = users_words(argv[1:])
    ours, theirs = split(argv, parser)
    theirs += added
    args = parse_in_any_order(parser, ours)
    args.solver = args.solver or SAT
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
    if theirs or any(map(is_model, args.inputs)):
        sources = given_sources(args, args.inputs)
        protect(sources.files, *written_by_minizinc(theirs))
        sources = sources._replace(flags=(*sources.flags, *theirs))
        return _portfolio(args, sources) if is_auto(args.solver) else _become_minizinc(args, sources)
    sources_from(parser, args, args.inputs)  # refuses data without a model
    return (_solve_by_sat if args.solver == SAT else _race)(args, args.inputs[0])
