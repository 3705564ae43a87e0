"""`fznopt explain`: the rebuilt model and the parts that it shares."""

from __future__ import annotations

import argparse
import gc

from fznopt import read
from fznopt.cli.options import add_optimiser_options, options_from
from fznopt.explain import SECTIONS, explain
from fznopt.files import atomic_output


def _examples(text: str) -> int | None:
    if text != "all" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is neither a count nor 'all'")
    return None if text == "all" else int(text)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="fznopt explain",
        description="Print the rebuilt model in the modeller's names, then its shared parts.",
    )
    add = parser.add_argument
    add("input", help="FlatZinc, text or JSON, plain or .gz or .xz; - is standard input")
    add(
        "--show",
        choices=SECTIONS,
        default="all",
        help="the rebuilt model, the shared parts, both (default), or the model after the passes",
    )
    add(
        "--examples",
        type=_examples,
        default=3,
        metavar="N",
        help="examples of each pattern, or all (default: 3)",
    )
    add_optimiser_options(parser)
    args = parser.parse_args(argv)
    gc.disable()
    lines = explain(read(args.input), options_from(args), args.show, args.examples)
    with atomic_output("-") as stream:
        stream.writelines(f"{line}\n" for line in lines)
    return 0
