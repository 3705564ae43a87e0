"""`fznopt solve`: a FlatZinc solver on the embedded SAT solver."""

from __future__ import annotations

import argparse
import sys

from fznopt.cli.cnf import add_encoder_options, natural
from fznopt.cli.options import options_from
from fznopt.sat.solving.protocol import Request, solve


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="fznopt solve", description="Solve with the embedded SAT solver.")
    add = parser.add_argument
    add("-a", "--all-solutions", action="store_true", help="all solutions, or all improving ones")
    add("-n", "--num-solutions", type=natural, metavar="N", help="stop after N solutions; 0 is -a")
    add("-i", "--intermediate", action="store_true", help="print each improving solution")
    add("-s", "--statistics", action="store_true", help="print statistics")
    add("-t", dest="milliseconds", type=natural, default=0, metavar="MS", help="stop after this long in all")
    add("-f", "--free-search", action="store_true", help="ignore even int_assign; the search is always free")
    add("-r", "--random-seed", type=int, default=0, metavar="SEED", help="the SAT solver's seed")
    add("-v", "--verbose", action="store_true", help="print progress to standard error")
    add_encoder_options(parser)
    args = parser.parse_args(argv)
    request = Request(
        path=args.input,
        options=options_from(args),
        all_solutions=args.all_solutions or args.num_solutions == 0,
        stop_after=args.num_solutions or 0,
        intermediate=args.intermediate,
        statistics=args.statistics,
        seconds=args.milliseconds / 1000 or None,
        seed=args.random_seed,
        max_clauses=args.max_clauses,
        free_search=args.free_search,
    )
    solve(request, sys.stdout, sys.stderr if args.verbose else None)
    return 0
