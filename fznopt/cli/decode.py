"""`fznopt decode`: a SAT solver's answer to FlatZinc output."""

from __future__ import annotations

import argparse
import sys

from fznopt.sat.formats.answers import decode


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="fznopt decode", description="Turn a SAT solver's answer into a FlatZinc solution."
    )
    parser.add_argument("cnf", help="a file written by `fznopt cnf`")
    parser.add_argument("answer", help="`s` and `v` lines, or MiniSat's result file; - is standard input")
    args = parser.parse_args(argv)
    if args.cnf == args.answer == "-":
        parser.error("only one of the two files can be standard input")
    sys.stdout.write(decode(args.cnf, args.answer))
    return 0
