"""The flags of `fznopt in.fzn`."""

from __future__ import annotations

import argparse
from functools import partial

from fznopt.cli.main import SUBCOMMANDS
from fznopt.cli.optimise_arguments import Arguments
from fznopt.cli.options import add_optimiser_options, add_search_option, options_from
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


def parse_arguments(argv: list[str]) -> Arguments | None:
    """None if they ask for the list of passes."""
    parser = _parser()
    args = parser.parse_args(argv)
    if args.list_passes:
        return None
    if args.input is None:
        parser.error("name a FlatZinc file, or - for standard input")
    return Arguments(args.input, args.output, args.quiet, options_from(args), args.stats_json, args.search)
