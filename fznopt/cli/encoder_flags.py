"""The flags that `fznopt cnf` and `fznopt solve` share."""

from __future__ import annotations

import argparse

from fznopt.cli.inputs import INPUT_HELP
from fznopt.cli.shared_flags import add_optimiser_options
from fznopt.solvers.sat import MAX_CLAUSES


def natural(text: str) -> int:
    if not (text.isascii() and text.isdecimal()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def add_encoder_options(parser: argparse.ArgumentParser, inputs: str = "+") -> None:
    parser.add_argument("inputs", nargs=inputs, metavar="input", help=INPUT_HELP)
    parser.add_argument(
        "--max-clauses",
        type=natural,
        default=MAX_CLAUSES,
        metavar="N",
        help=f"refuse a larger encoding (default: {MAX_CLAUSES:,})",
    )
    add_optimiser_options(parser, with_target=False)
