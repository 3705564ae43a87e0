"""`fznopt verify`: checks with a real solver that two files have the same solutions."""

from __future__ import annotations

import argparse
import math

from fznopt.cli.inputs import add_model_options, is_flatzinc, is_model, parse_in_any_order, sources_from
from fznopt.errors import FznoptError
from fznopt.optimiser.targets.identify import Signs, identify
from fznopt.options import KEPT, Options
from fznopt.solvers.known import MIP, OTHER, solver_behind
from fznopt.toolchain.backend import (
    Backend,
    NoSolver,
    backend_of,
    inferred_backend,
    named_backend,
    with_configuration,
)
from fznopt.toolchain.models import Sources, workshop
from fznopt.verify.edits import Subject
from fznopt.verify.equivalence import FLOATS, Limits, Verdict, compare
from fznopt.verify.solver import Solver

EXIT_CODES = {"same": 0, "different": 3, "inconclusive": 4}

_EPILOG = """\
exit codes:
  0  no difference: equal solution sets, or every pinned solution was accepted
  1  the check could not start (a bad file, no solver)
  3  the files differ
  4  inconclusive: the solver ran out of time, or floats prevent a check

examples:
  fznopt verify in.fzn out.fzn
  fznopt verify in.fzn out.fzn --solver chuffed --time-limit 60
  fznopt verify in.fzn out.fzn --keep optimum
  fznopt verify model.mzn data.dzn            optimise the model, and check the result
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
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="the original, or a model and its data; then the FlatZinc to check (optional for a model)",
    )
    add_model_options(parser, "a solver's name or, for FlatZinc, an executable (default: from the files)")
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
        return (
            with_configuration(named_backend(name))
            if name
            else inferred_backend(*(Signs.of(file.model) for file in files))
        )
    except NoSolver as error:
        raise FznoptError(f"fznopt verify: {error}; give its name or executable with --solver") from None


def _headline(verdict: Verdict) -> str:
    if verdict.check == FLOATS:
        return "inconclusive: fznopt verify cannot check this model's floats"
    if verdict.outcome == "inconclusive":
        return "inconclusive: the check did not finish; try a longer --time-limit"
    if verdict.outcome == "same" and verdict.check != "solution sets":
        return f"no difference found (check: {verdict.check}; a sample, as the solutions could not be listed)"
    return f"{verdict.outcome} (check: {verdict.check})"


def _from_model(sources: Sources, second: Subject | None, keep: str) -> tuple[Subject, Subject, Backend]:
    """Without a second file, the model is checked against fznopt's own result."""
    if second and not sources.solver:
        solver = identify(Signs.of(second.model)).solver
        sources = sources._replace(solver=None if solver == OTHER else solver)
    with workshop(sources) as shop:
        if shop.solver is None or not shop.solver.flatzinc_command:
            raise FznoptError("fznopt verify: --solver must name one that reads FlatZinc, such as gecode")
        first = Subject.read(shop.compile().flatzinc)
        first.name = sources.files[0]
        if second is None:
            from fznopt import optimise, write

            write(optimise(first.model, shop.options(Options(keep=keep))).model, shop.folder / "out.fzn")
            second = Subject.read(shop.folder / "out.fzn")
            second.name = "fznopt's result"
        return first, second, backend_of(shop.solver)


def _subjects(parser: argparse.ArgumentParser, args: argparse.Namespace) -> tuple[Subject, Subject, Backend]:
    files = args.files
    has_second = not any(map(is_model, files)) or is_flatzinc(files[-1]) or files[-1] == "-"
    if has_second and len(files) == 1:
        parser.error("give the original and the file to check, or a model")
    if files.count("-") > 1:
        parser.error("only one file can be standard input")
    if sources := sources_from(parser, args, files[:-1] if has_second else files):
        return _from_model(sources, Subject.read(files[-1]) if has_second else None, args.keep)
    first, second = map(Subject.read, files)
    return first, second, _backend(args.solver, first, second)


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parse_in_any_order(parser, argv)
    first, second, backend = _subjects(parser, args)
    limits = Limits(args.time_limit, math.ceil(args.max_solutions), math.ceil(args.pins))
    installed = backend.installed
    solver = (
        Solver(installed.flatzinc_command, listed_flags=installed.flatzinc_flags)
        if installed
        else Solver(backend.command)
    )
    verdict = compare(first, second, solver, limits, may_lose=args.keep == "optimum")
    print(_headline(verdict))
    doubt = backend.doubt and f" (a guess: {backend.doubt}; name the solver with --solver)"
    title = backend.name if solver_behind(backend.name) is MIP else " ".join(backend.command)
    for finding in (*verdict.findings, f"solver: {title}{doubt}"):
        print(f"  {finding}")
    return EXIT_CODES[verdict.outcome]
