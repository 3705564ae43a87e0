"""The flags of `fznopt in.fzn`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, NamedTuple

from fznopt.cli.inputs import INPUT_HELP, add_model_options, for_solver, parse_in_any_order, sources_from
from fznopt.cli.main import SUBCOMMANDS
from fznopt.cli.shared_flags import add_optimiser_options, add_search_option, new_parser, options_from
from fznopt.options import Options
from fznopt.version import described

if TYPE_CHECKING:
    from fznopt.toolchain.models import Sources

_EXAMPLES = """\
examples:
  fznopt solve model.mzn data.dzn
  fznopt model.mzn data.dzn -o out.fzn       compile and optimise; also writes out.ozn
  fznopt in.fzn -o out.fzn                   optimise for the solver that in.fzn was compiled for
  fznopt in.fzn.gz -o out.fzn.json -O3       work harder; read gzip, write JSON
  fznopt - --target chuffed < in.fzn         from standard input to standard output
  fznopt in.fzn -o out.fzn --disable shave   leave one pass out
  fznopt verify in.fzn out.fzn               check the result with a real solver
"""


class Arguments(NamedTuple):
    input: str
    output: str
    quiet: bool
    options: Options
    stats_json: str | None
    search: str | None
    sources: Sources | None  # if the input is a model
    watched_solution: str | None


def _parser() -> argparse.ArgumentParser:
    commands = "".join(f"  {name:<17}{summary}\n" for name, summary in SUBCOMMANDS.items())
    purpose = "Write FlatZinc that solves faster than a model's or a file's, with the same solutions."
    parser = new_parser(
        "fznopt", purpose, f"other commands (fznopt COMMAND --help):\n{commands}\n{_EXAMPLES}"
    )
    add = parser.add_argument
    add("inputs", nargs="*", metavar="input", help=INPUT_HELP)
    add("-o", "--output", default="-", help="the result, which may replace the input (default: stdout)")
    add("-q", "--quiet", action="store_true", help="print no summary")
    add("--stats-json", metavar="FILE", help="write the summary as JSON")
    add("--watch-solution", metavar="FILE", help="name the rule that loses this solution, if one does")
    add("--list-passes", action="store_true", help="list the passes and exit")
    add("--version", action="version", version=f"fznopt {described()}")
    add_search_option(parser)
    add_model_options(parser, "the solver to compile and optimise for (default: MiniZinc's)")
    add_optimiser_options(parser)
    return parser


def parse_arguments(argv: list[str]) -> Arguments | None:
    """None if they ask for the list of passes."""
    parser = _parser()
    args = parse_in_any_order(parser, argv)
    if args.list_passes:
        return None
    if not args.inputs:
        parser.error("name a FlatZinc file or a model, or - for standard input")
    sources = sources_from(parser, args, args.inputs)
    options = options_from(args) if sources else for_solver(options_from(args), args.solver)
    return Arguments(
        args.inputs[0],
        args.output,
        args.quiet,
        options,
        args.stats_json,
        args.search,
        sources,
        args.watch_solution,
    )
