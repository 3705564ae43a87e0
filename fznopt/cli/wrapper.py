"""The `fzn-fznopt` command: a FlatZinc solver that optimises the file and then runs a real solver on it."""

from __future__ import annotations

import argparse
import os
import sys
from typing import NamedTuple

from fznopt import read, write
from fznopt.cli.main import guarded
from fznopt.cli.options import add_optimiser_options, options_from
from fznopt.errors import FznoptError
from fznopt.flatzinc.source import read_text
from fznopt.options import LEVELS, Options
from fznopt.targets.identify import Signs
from fznopt.toolchain.backend import (
    Backend,
    NoSolver,
    drivers_backend,
    inferred_backend,
    named_backend,
    target_option,
)
from fznopt.toolchain.budget import Budget, OutOfTime, optimise_file
from fznopt.toolchain.defaults import solver_defaults
from fznopt.toolchain.paths_file import rewrite_paths
from fznopt.toolchain.process import become, folder_until_exit
from fznopt.version import __version__

BACKEND_VARIABLE = "FZNOPT_BACKEND_SOLVER"
_LEAVE_FLAG = "--backend-owns"
_PATHS_FLAG = "--paths"


class _Files(NamedTuple):
    model: str
    paths: str | None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-fznopt",
        usage="%(prog)s [OPTIONS] [SOLVER FLAGS] FILE",
        description="Optimise a FlatZinc file, then solve it. Every flag not listed here goes to the solver.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--version", action="version", version=f"%(prog)s {__version__}")
    add(
        "--backend-solver",
        metavar="SOLVER",
        default=os.environ.get(BACKEND_VARIABLE),
        help=f"a solver's name or executable (default: ${BACKEND_VARIABLE}, else the one chosen in MiniZinc)",
    )
    add("--backend-arg", action="append", default=[], metavar="WORD", help="the solver's first arguments")
    add(_LEAVE_FLAG, action="append", metavar="FLAG", help="pass FLAG on, though it is also one of ours")
    add("--backend-json", action="store_true", help="the solver reads only JSON FlatZinc")
    add("--backend-defaults", metavar="ID", help="also apply MiniZinc's solverDefaults for this solver")
    add(
        "--backend-preferences",
        action="append",
        default=[],
        metavar="FILE",
        help="a file that may hold those, beside your own Preferences.json",
    )
    add("--strict", "--fznopt-strict", action="store_true", help="if optimising fails, stop with an error")
    add_optimiser_options(parser)
    add("--fznopt-level", dest="level", type=int, choices=LEVELS, help="-O, for MiniZinc Python and the IDE")
    return parser


def own_flags() -> dict[str, bool]:
    """Each flag of the wrapper, and whether it takes a value."""
    return {flag: action.nargs != 0 for flag, action in _parser()._option_string_actions.items()}


def _split(argv: list[str]) -> tuple[list[str], list[str]]:
    """Our words and the solver's. argparse cannot do this: it takes Gecode's `-node` for `-n ode`."""
    takes_value = own_flags()
    for word in argv:
        if word.startswith(f"{_LEAVE_FLAG}="):
            takes_value.pop(word.partition("=")[2], None)
    ours, theirs = [], []
    words = iter(argv)
    for word in words:
        if takes_value.get(word):
            ours.append(f"{word}={next(words, '')}")
        elif word.partition("=")[0] in takes_value or (word.startswith("-O") and word[2:].isdecimal()):
            ours.append(word)
        else:
            theirs.append(word)
    return ours, theirs


def _time_limit_position(flags: list[str]) -> int | None:
    """Where the value of the last `-t` stands, unless it sets no limit."""
    positions = [index + 1 for index, flag in enumerate(flags) if flag == "-t"]
    if not positions:
        return None
    value = "".join(flags[positions[-1] :][:1])
    if not value.isdecimal():
        raise FznoptError(f"fzn-fznopt: -t needs a whole number of milliseconds, not {value!r}")
    return positions[-1] if int(value) else None


def _say(message: str) -> None:
    print(f"fzn-fznopt: {message}", file=sys.stderr)


def _backend(name: str | None, path: str) -> Backend:
    try:
        if name:
            return named_backend(name)
        backend = drivers_backend() or inferred_backend(Signs.in_text(read_text(path)))
    except NoSolver as error:
        raise FznoptError(f"fzn-fznopt: {error}; name one with --backend-solver") from None
    if backend.doubt:
        _say(f"running {backend.command[0]} on a guess ({backend.doubt}); choose with --backend-solver")
    return backend


def _options(args: argparse.Namespace, backend: Backend) -> Options:
    library = args.solver_library or backend.library
    return options_from(args)._replace(
        target=args.target or target_option(backend.target, library), library=library
    )


def _default_flags(args: argparse.Namespace, given: list[str]) -> list[str]:
    if not args.backend_defaults:
        return []
    flags, unreached = solver_defaults(args.backend_defaults, args.backend_preferences, given)
    if unreached:
        _say(
            f"warning: MiniZinc applies {' '.join(unreached)} from solverDefaults only to "
            f"{args.backend_defaults}; repeat that entry for the identifier of the fznopt solver"
        )
    return flags


def _optimised(
    files: _Files, options: Options, budget: Budget, args: argparse.Namespace
) -> tuple[_Files, dict[str, float]]:
    """The files to solve, and the figures to print for them."""
    is_json = files.model.endswith(".json")
    destination = ""
    try:
        name = "model.fzn.json" if is_json or args.backend_json else "model.fzn"
        destination = os.path.join(folder_until_exit(), name)
        model, report = optimise_file(files.model, destination, options, budget)
        if report.refused:
            _say(f"solving the original: {report.kept_because}")
        paths = files.paths
        if files.paths and not report.kept_because:
            paths = f"{destination}.paths"
            rewrite_paths(files.paths, paths, model)
            _say("the solver gets source paths only for the variables and constraints that optimising kept")
        return _Files(destination, paths), {**report.figures(), "applied": 1}
    except OutOfTime:
        _say("the time limit is too short to optimise; solving the original")
    except Exception as error:
        cause = str(error) if isinstance(error, FznoptError) else f"{type(error).__name__}: {error}"
        if args.strict:
            raise FznoptError(f"fzn-fznopt: optimising failed: {cause}") from None
        _say(f"warning: optimising failed, so solving the original: {cause}")
    if args.backend_json and not is_json:
        write(read(files.model), destination)
        files = files._replace(model=destination)
    return files, {"applied": 0}


def _print_statistics(figures: dict[str, float]) -> None:
    # The prefix keeps ours apart from the solver's own `time` and `variables`.
    for name, value in figures.items():
        print(f"%%%mzn-stat: fznopt{name[0].upper()}{name[1:]}={round(value, 6)}")
    print("%%%mzn-stat-end")


def main(argv: list[str]) -> int:
    ours, flags = _split(argv)
    parser = _parser()
    args = parser.parse_args(ours)
    # The driver puts a paths file after the model.
    paths = flags[-1] if len(flags) > 2 and flags[-2] == _PATHS_FLAG else None
    flags = flags[:-2] if paths else flags
    if not flags or (flags[-1].startswith("-") and not os.path.exists(flags[-1])):
        parser.error("the last argument must be a FlatZinc file")
    files = _Files(flags.pop(), paths)
    os.stat(files.model)
    flags = _default_flags(args, flags) + flags
    limit_at = _time_limit_position(flags)
    budget = Budget(None if limit_at is None else int(flags[limit_at]))

    backend = _backend(args.backend_solver, files.model)
    files, figures = _optimised(files, _options(args, backend), budget, args)

    if "-s" in flags:
        _print_statistics({**figures, "time": budget.spent()})
    if limit_at is not None:
        flags[limit_at] = str(budget.solver_milliseconds())
    paths_words = [_PATHS_FLAG, files.paths] if files.paths else []
    become([*backend.command, *args.backend_arg, *flags, files.model, *paths_words])


def run() -> None:
    sys.exit(guarded(main, sys.argv[1:]))
