"""`fznopt verify`: checks with a real solver that two files have the same solutions."""

from __future__ import annotations

import argparse
import math

from fznopt.errors import FznoptError
from fznopt.options import KEPT
from fznopt.targets.identify import Signs
from fznopt.toolchain.backend import Backend, NoSolver, inferred_backend, named_backend
from fznopt.verify.equivalence import Limits, Verdict, compare
from fznopt.verify.solver import Solver
from fznopt.verify.variants import Subject

EXIT_CODES = {"same": 0, "different": 3, "inconclusive": 4}

_EPILOG = """\
exit codes:
  0  no difference: equal solution sets, or every pinned solution was accepted
  1  the check could not start (a bad file, no solver)
  3  the files differ
  4  inconclusive: the solver ran out of time

examples:
  fznopt verify in.fzn out.fzn
  fznopt verify in.fzn out.fzn --solver chuffed --time-limit 60
  fznopt verify in.fzn out.fzn --keep optimum
"""


def _positive(text: str) -> float:
    try:
        if 0 < float(text) <= 1_000_000:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of at most a million")


def _parser() -> argparse.ArgumentParser:
    default = Limits()
    parser = argparse.ArgumentParser(
        prog="fznopt verify",
        description="Check with a real solver that two FlatZinc files have the same solutions.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("first", metavar="IN", help="the original file")
    add("second", metavar="OUT", help="the file to check against it")
    add(
        "--solver",
        help="gecode, chuffed or a FlatZinc solver's executable (default: inferred from the files)",
    )
    add(
        "--keep",
        choices=KEPT,
        default=KEPT[0],
        help="what OUT must keep: all solutions (default), or the optimum and whether there is a solution",
    )
    for flag, value, metavar, purpose in (
        ("--time-limit", default.seconds, "SECONDS", "for each run of the solver"),
        ("--max-solutions", default.solutions, "N", "list at most this many solutions"),
        ("--pins", default.pins, "N", "solutions of each file to pin into the other, if not all are listed"),
    ):
        add(flag, type=_positive, default=value, metavar=metavar, help=f"{purpose} (default: {value})")
    return parser


def _backend(name: str | None, *files: Subject) -> Backend:
    try:
        return named_backend(name) if name else inferred_backend(*(Signs.of(file.model) for file in files))
    except NoSolver as error:
        raise FznoptError(f"fznopt verify: {error}; give its name or executable with --solver") from None


def _headline(verdict: Verdict) -> str:
    if verdict.outcome == "inconclusive":
        return "inconclusive: the check did not finish; try a longer --time-limit"
    if verdict.outcome == "same" and verdict.check != "solution sets":
        return f"no difference found (check: {verdict.check}; a sample, as the solutions could not be listed)"
    return f"{verdict.outcome} (check: {verdict.check})"


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    if args.first == args.second == "-":
        parser.error("only one file can be standard input")
    first, second = Subject.read(args.first), Subject.read(args.second)
    backend = _backend(args.solver, first, second)
    limits = Limits(args.time_limit, math.ceil(args.max_solutions), math.ceil(args.pins))
    verdict = compare(first, second, Solver(backend.command), limits, may_lose=args.keep == "optimum")
    print(_headline(verdict))
    doubt = backend.doubt and f" (a guess: {backend.doubt}; name the solver with --solver)"
    for finding in (*verdict.findings, f"solver: {' '.join(backend.command)}{doubt}"):
        print(f"  {finding}")
    return EXIT_CODES[verdict.outcome]
