"""The flags of `fzn-fznopt`, and how they are told from the solver's."""

from __future__ import annotations

import argparse
from functools import partial
from typing import NoReturn

from fznopt.cli.shared_flags import add_level_alias, add_optimiser_options, options_from
from fznopt.cli.wrapper_arguments import BACKEND_VARIABLE, Arguments
from fznopt.version import described

_LEAVE_FLAG = "--backend-owns"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-fznopt",
        usage="%(prog)s [OPTIONS] [SOLVER FLAGS] FILE",
        description="Solve a FlatZinc file with fznopt's help. Every flag not listed here is the solver's.",
        # With a width given, argparse does not import shutil.
        formatter_class=partial(argparse.HelpFormatter, width=100),
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--version", action="version", version=f"%(prog)s {described()}")
    add(
        "--backend-solver",
        metavar="SOLVER",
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
    add("--no-race", action="store_true", help="optimise first, then run the solver once")
    add("--progress", action="store_true", help="say how a long race is going, as -v does")
    add("--strict", "--fznopt-strict", action="store_true", help="--no-race, and stop if optimising fails")
    add_optimiser_options(parser)
    add_level_alias(parser)
    return parser


def own_flags(parser: argparse.ArgumentParser | None = None) -> dict[str, bool]:
    """Each flag of the wrapper, and whether it takes a value."""
    actions = (parser or _parser())._option_string_actions
    return {flag: action.nargs != 0 for flag, action in actions.items()}


def _split(argv: list[str], takes_value: dict[str, bool]) -> tuple[list[str], list[str]]:
    """Our words and the solver's. argparse cannot do this: it takes Gecode's `-node` for `-n ode`."""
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


def parse_arguments(argv: list[str]) -> Arguments:
    parser = _parser()
    ours, theirs = _split(argv, own_flags(parser))
    args = parser.parse_args(ours)
    return Arguments(
        theirs,
        options_from(args),
        args.backend_solver,
        args.backend_arg,
        args.backend_defaults,
        args.backend_preferences,
        args.backend_json,
        not (args.no_race or args.strict),
        args.strict,
        args.progress,
    )


def usage_error(message: str) -> NoReturn:
    _parser().error(message)
