"""The `fzn-fznopt` command: a FlatZinc solver that optimises the file and then runs a real solver on it."""

from __future__ import annotations

import argparse
import os
import sys

from fznopt.cli.main import guarded
from fznopt.cli.options import add_optimiser_options, options_from
from fznopt.errors import FznoptError
from fznopt.options import LEVELS, Options
from fznopt.toolchain.backend import inferred_backend, named_backend
from fznopt.toolchain.budget import Budget, OutOfTime, optimise_file
from fznopt.toolchain.process import become, folder_until_exit
from fznopt.version import __version__

BACKEND_VARIABLE = "FZNOPT_BACKEND_SOLVER"
_LEAVE_FLAG = "--backend-owns"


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
        help=f"a solver's name or executable (default: ${BACKEND_VARIABLE}, else inferred from the file)",
    )
    add("--backend-arg", action="append", default=[], metavar="WORD", help="the solver's first arguments")
    add(_LEAVE_FLAG, action="append", metavar="FLAG", help="pass FLAG on, though it is also one of ours")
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


def _optimised(path: str, options: Options, budget: Budget, strict: bool) -> tuple[str, dict[str, float]]:
    """The file to solve, and the figures to print for it."""
    try:
        name = "model.fzn.json" if path.endswith(".json") else "model.fzn"
        destination = os.path.join(folder_until_exit(), name)
        return destination, {**optimise_file(path, destination, options, budget), "applied": 1}
    except OutOfTime:
        print("fzn-fznopt: the time limit is too short to optimise; solving the original", file=sys.stderr)
    except Exception as error:
        cause = str(error) if isinstance(error, FznoptError) else f"{type(error).__name__}: {error}"
        if strict:
            raise FznoptError(f"fzn-fznopt: optimising failed: {cause}") from None
        print(f"fzn-fznopt: warning: optimising failed, so solving the original: {cause}", file=sys.stderr)
    return path, {"applied": 0}


def _print_statistics(figures: dict[str, float]) -> None:
    # The prefix keeps ours apart from the solver's own `time` and `variables`.
    for name, value in figures.items():
        print(f"%%%mzn-stat: fznopt{name[0].upper()}{name[1:]}={round(value, 6)}")
    print("%%%mzn-stat-end")


def main(argv: list[str]) -> int:
    ours, flags = _split(argv)
    parser = _parser()
    args = parser.parse_args(ours)
    if not flags or (flags[-1].startswith("-") and not os.path.exists(flags[-1])):
        parser.error("the last argument must be a FlatZinc file")
    path = flags.pop()
    os.stat(path)
    limit_at = _time_limit_position(flags)
    budget = Budget(None if limit_at is None else int(flags[limit_at]))

    backend = named_backend(args.backend_solver) if args.backend_solver else inferred_backend(path)
    options = options_from(args)._replace(target=args.target or backend.target)
    path, figures = _optimised(path, options, budget, args.strict)

    if "-s" in flags:
        _print_statistics({**figures, "time": budget.spent()})
    if limit_at is not None:
        flags[limit_at] = str(budget.solver_milliseconds())
    become([*backend.command, *args.backend_arg, *flags, path])


def run() -> None:
    sys.exit(guarded(main, sys.argv[1:]))
