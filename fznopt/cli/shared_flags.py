"""The table's flags for argparse, which reads the commands that hand no flags on, and prints all help."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from functools import partial
from typing import Any

from fznopt.options import Options
from fznopt.solvers.known import TARGETS
from fznopt.toolchain.flags import OPTIMISER, SHORT_LEVEL, TARGET, Flag, options_in


def new_parser(command: str, description: str, epilog: str = "", **more: Any) -> argparse.ArgumentParser:
    # With a width given, argparse does not import shutil on every run.
    layout = partial(argparse.RawDescriptionHelpFormatter, width=100)
    return argparse.ArgumentParser(
        command, description=description, epilog=epilog, formatter_class=layout, allow_abbrev=False, **more
    )


def add_flags(parser: argparse.ArgumentParser, title: str, flags: Iterable[Flag]) -> None:
    add = parser.add_argument_group(title).add_argument
    for flag in flags:
        meaning: dict[str, Any] = {"action": "append_const", "const": True}
        if flag.kind:
            meaning = {"action": "append", "type": flag.kind, "choices": flag.choices, "metavar": flag.value}
        choices = f" ({', '.join(map(str, flag.choices))})" if flag.choices and flag.kind is str else ""
        add(*flag.names, dest=flag.name, default=argparse.SUPPRESS, help=flag.purpose + choices, **meaning)


def add_optimiser_options(parser: argparse.ArgumentParser, with_target: bool = True) -> None:
    add_flags(parser, "optimiser options", (SHORT_LEVEL, *TARGET * with_target, *OPTIMISER))


def add_search_option(parser: argparse.ArgumentParser) -> None:
    names = list(dict.fromkeys(name for solver in TARGETS.values() for name in solver.searches))
    parser.add_argument(
        "--search", choices=names, metavar="NAME", help=f"replace the search: {', '.join(names)}"
    )


def options_from(args: argparse.Namespace) -> Options:
    return options_in(vars(args))


def flags_for(options: Options) -> list[str]:
    """The words that give another of our commands these options."""
    names = {"level": "fznopt-level", "library": "solver-library", "time_limit": "optimiser-seconds"}
    changed = {
        field: value for field, value, usual in zip(options._fields, options, Options()) if value != usual
    }
    return [
        f"--{names.get(field, field.replace('_', '-'))}="
        + (",".join(value) if isinstance(value, tuple) else str(value))
        for field, value in changed.items()
    ]
