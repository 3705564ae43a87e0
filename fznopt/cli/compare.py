"""`fznopt compare`: run instances under several configurations and score them."""

from __future__ import annotations

import argparse
import math
import signal
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

from fznopt.cli.shared_flags import add_optimiser_options, add_search_option, options_from
from fznopt.compare.analysis import Analysis
from fznopt.compare.batch import Runner, applies, plan
from fznopt.compare.configurations import SYNTAX, Configuration, parse_configuration, with_baselines
from fznopt.compare.digests import configuration_digest
from fznopt.compare.instances import Instance, Selection, find_instances
from fznopt.compare.jobs import Patience
from fznopt.compare.measures import DEFAULT_FLOOR
from fznopt.compare.progress import Progress
from fznopt.compare.report_files import write_reports
from fznopt.compare.results import CLOCKS, FILE_NAME, Digest, Results, Run, Settings, open_log, read_results
from fznopt.compare.staleness import review
from fznopt.compare.text_report import text_report
from fznopt.compare.tools import ANY_SOLVER, Tools, find_tools, parse_commands
from fznopt.compare.workers import dask_workers, local_workers
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model
from fznopt.optimiser.optimise import optimise

CONTRADICTION = 3
_DEFAULT_OUTPUT = Path("comparison")
_EXAMPLES = """examples:
  fznopt compare models/ -c gecode+fznopt -c "gecode -O2" -c again=gecode -t 10 --repeats 3 --vary
  fznopt compare instances.csv -c "no-cse=gecode+fznopt --disable ac-cse" --half even
  fznopt compare instances.csv -c chuffed+race --search free --jobs 2 --pin
  fznopt compare --report comparison --half odd

inputs:
  In a Challenge folder, each folder with a .mzn is a problem, and each .dzn or .json below it is an
  instance. Solution checkers and included files are not models. A folder with instances.csv stands
  for that table, whose paths are relative to it, and in which ":" joins data files. A table may be
  a spreadsheet's, with other delimiters, columns and encodings. Suffixes may be in capitals.
  FlatZinc (.fzn or .fzn.json, also .gz or .xz) goes straight to the solver. SOLVER=INPUT keeps an
  input to one solver, and files of the same name count as one instance.

solvers:
  A solver is the first of: its --executable, the one that `minizinc --solvers` lists, and
  fzn-SOLVER on PATH. A --compiler gets --solver SOLVER and the usual flags. A Gecode library that
  fails on globals.mzn is replaced by a repaired copy. A +race also takes --no-race, and every race
  and auto gets --cores. --pin needs Linux. Keep --jobs at or below the number of idle cores.

times:
  Configurations and repeats share compiled and optimised files, and their measured times. The
  compile time is the MiniZinc call, or a second compiler's flatTime. fznopt's time is the whole
  command, which has no time limit unless its flags give one. The solver's clock is its initTime plus
  solveTime, or its time, and leaves out the start of its process; the wall clock stands in if it
  prints none. A race needs the wall clock, holds all of fznopt's time and has no node count. A
  contradiction inside it is recorded as crashed.
  Solutions that a stopped solver printed in time still count. Chuffed can overrun its limit by
  seconds, so a smaller --grace saves time, but keep it above the solver's start-up.

resuming:
  Run the same command again, with more instances, configurations or repeats if you like. The limit,
  search, clock, cores and --vary must stay the same, and so should --executable and --compiler.
  A run is stale once the content of its instance, solver, compiler or fznopt changes. It is dropped
  from reports until it is run again or the change is undone. A run whose instance or solver is not
  at hand is left out of this report only. --report checks nothing. Use --redo after a change that
  no digest sees, such as a new program behind a launcher script or a new python-sat.

files:
  speedups.csv and baselines.csv compare each configuration with its baseline. scores.csv and
  head-to-head.csv hold Challenge scores, per-instance.csv medians, and runs.csv single runs. Text
  that starts with =, +, - or @ gets an apostrophe, so that a spreadsheet does not run it. The
  reports of a subset get a suffix, as in report-even.html.

Exits with 3 if two answers contradict each other."""

Number = TypeVar("Number", int, float)


def _positive(kind: type[Number]) -> Callable[[str], Number]:
    def positive_number(text: str) -> Number:
        if not 0 < kind(text) < math.inf:
            raise ValueError
        return kind(text)

    positive_number.__name__ = "positive whole number" if kind is int else "positive number"
    return positive_number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fznopt compare",
        description="Run instances under several configurations, and report scores and speed-ups.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    count, seconds = _positive(int), _positive(float)
    add = parser.add_argument
    add("inputs", nargs="*", metavar="[SOLVER=]INPUT", help="a folder, an instances.csv, a .fzn or a .mzn")
    add("-o", "--output", type=Path, metavar="DIR", help="for results and reports (default: comparison)")
    add("--half", choices=("even", "odd"), help="only every other problem, by sorted name")
    add("--only", action="append", default=[], metavar="GLOB", help="only the problems that match")

    add = parser.add_argument_group("running").add_argument
    add("-c", "--config", action="append", metavar="SPEC", help=f"{SYNTAX} (default: gecode+fznopt)")
    add("-t", "--time-limit", type=seconds, default=60.0, metavar="SECONDS", help="of a run (default: 60)")
    add("-r", "--repeats", type=count, default=1, metavar="N", help="runs of each pair (default: 1)")
    add("--vary", action="store_true", help="give each repeat its own seed and order of the constraints")
    add("-j", "--jobs", type=count, metavar="N", help="runs at once (default: 1, or every Dask thread)")
    add("--search", choices=("fixed", "free"), default="fixed", help="free passes -f (default: fixed)")
    add("--clock", choices=CLOCKS, help="whose times count (default: wall with a +race, else solver)")
    add("--cores", type=count, default=1, metavar="N", help="passes -p N to solvers that take it")
    add("--pin", action="store_true", help="tie each job to cores of its own")
    add("--redo", action="append", default=[], metavar="LABEL", help="discard this one's earlier runs")
    add("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask scheduler")

    add = parser.add_argument_group("tools").add_argument
    add("--executable", action="append", default=[], metavar="SOLVER=COMMAND", help="a FlatZinc solver")
    add(
        "--compiler",
        action="append",
        default=[],
        metavar="[SOLVER=]COMMAND",
        help="a second MiniZinc, for the solvers and models that the installed one cannot compile",
    )
    for flag, default, purpose in (
        ("--prepare-limit", Patience().prepare, "stop a compiler or fznopt after this long"),
        ("--grace", Patience().grace, "stop a solver this long after the time limit"),
    ):
        add(flag, type=seconds, default=default, metavar="SECONDS", help=f"{purpose} (default: {default:g})")

    add = parser.add_argument_group("reporting").add_argument
    add("--report", type=Path, metavar="RESULTS", help="run nothing; report on this results file or folder")
    add("--per-instance", action="store_true", help="also print a row for each instance and configuration")
    add("--same-objective", action="store_true", help="time only the objectives that both sides reach")
    add(
        "--floor",
        type=seconds,
        default=DEFAULT_FLOOR,
        metavar="SECONDS",
        help="shorter times count as this long in speed-ups (default: %(default)g)",
    )
    return parser


def _check_fznopt_flags(configuration: Configuration) -> None:
    """A slip in the flags should stop the comparison, not fail each of its runs."""
    parser = argparse.ArgumentParser(prog=f"configuration {configuration.label!r}", add_help=False)
    add_optimiser_options(parser)
    if configuration.races:
        parser.add_argument("--no-race", action="store_true")
    else:
        add_search_option(parser)
    try:
        optimise(Model(), options_from(parser.parse_args(configuration.fznopt)))
    except FznoptError as error:
        raise FznoptError(f"{parser.prog}: {error}") from None


def _tools_for(
    args: argparse.Namespace, configurations: list[Configuration], instances: list[Instance]
) -> dict[str, Tools]:
    executables, compilers = parse_commands(args.executable), parse_commands(args.compiler)
    if ANY_SOLVER in executables:
        raise FznoptError("--executable: expected SOLVER=COMMAND")
    tools = {}
    for configuration in configurations:
        suited = [instance for instance in instances if applies(configuration, instance)]
        if not suited:
            raise FznoptError(
                f"configuration {configuration.label!r}: no instance suits it"
                " (a MiniZinc level needs models, and SOLVER=INPUT is for that solver alone)"
            )
        if configuration == configuration.baseline:
            has_models = not all(instance.is_flat for instance in suited)
            tools[configuration.solver] = find_tools(configuration.solver, has_models, executables, compilers)
    for instance in instances:
        if instance.solver is not None and instance.solver not in tools:
            raise FznoptError(f"{instance.model}: no configuration uses its solver {instance.solver!r}")
    return tools


def _digests(args: argparse.Namespace, results: Results, tools: dict[str, Tools]) -> dict[str, Digest]:
    """By label, also for the stored configurations that were not asked for this time."""
    found = dict(tools)
    for solver in {each.solver for each in results.configurations.values()} - tools.keys():
        with suppress(FznoptError):
            found[solver] = find_tools(
                solver, False, parse_commands(args.executable), parse_commands(args.compiler)
            )
    return {
        label: configuration_digest(each, found.get(each.solver))
        for label, each in results.configurations.items()
    }


def _clock(asked: str | None, configurations: list[Configuration]) -> str:
    has_race = any(configuration.races or configuration.is_portfolio for configuration in configurations)
    if has_race and asked == "solver":
        raise FznoptError("--clock solver: a race has no one solver's clock, so it needs --clock wall")
    return asked or ("wall" if has_race else "solver")


def _run(args: argparse.Namespace, selection: Selection, path: Path) -> Results:
    configurations = with_baselines([parse_configuration(spec) for spec in args.config or ["gecode+fznopt"]])
    for configuration in configurations:
        if configuration.fznopt:
            _check_fznopt_flags(configuration)
    for label in set(args.redo) - {configuration.label for configuration in configurations}:
        raise FznoptError(f"--redo {label}: no configuration has this label")
    instances = find_instances(args.inputs)
    tools = _tools_for(args, configurations, instances)
    settings = Settings(
        args.time_limit, args.search, _clock(args.clock, configurations), args.cores, args.vary
    )
    if args.scheduler and args.pin:
        raise FznoptError("--pin is for runs on this machine; on a cluster, pin the Dask workers")
    if args.scheduler:
        pool = dask_workers(args.scheduler, args.jobs)
    else:
        pool = local_workers(args.jobs or 1, args.cores * args.pin)

    with pool as workers, open_log(path, settings) as log:
        log.declare_problems(instance.problem for instance in instances)
        chosen = selection.problems(log.results.problems)
        if not chosen:
            raise FznoptError(f"no problem is among those selected ({selection.describe()})")
        for configuration in configurations:
            log.declare(configuration, afresh=configuration.label in args.redo)
        digests = _digests(args, log.results, tools)
        stale, unchecked, notes = review(log.results, instances, digests)
        log.declare_stale(stale)
        for note in notes:
            print(f"{path}: {note}", file=sys.stderr)
        wanted = [instance for instance in instances if instance.problem in chosen]
        batches = plan(wanted, configurations, args.repeats, log.results)
        total = sum(len(batch.runs) for batch in batches)
        if kept := len(log.results.runs):
            print(f"{path}: keeping {kept} earlier runs; {total} to do", file=sys.stderr)
        with closing(Progress(total, sys.stderr)) as progress:

            def record(run: Run) -> None:
                log.add(run)
                progress.advance(run)

            patience = Patience(args.prepare_limit, args.grace)
            Runner(tools, digests, settings, patience, record).run(batches, workers)
    for key in unchecked:
        del log.results.runs[key]  # from this report alone
    return log.results


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_intermixed_args(argv)
    if bool(args.inputs) == bool(args.report):
        parser.error("give either inputs to run, or --report RESULTS")
    selection = Selection(args.half, tuple(args.only))
    if args.report:
        path = args.report / FILE_NAME if args.report.is_dir() else args.report
        results = read_results(path)
    else:
        # Solvers run in sessions of their own, so these must unwind like Ctrl-C to end them.
        for number in (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGBREAK")):
            if number and signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, signal.default_int_handler)
        path = (args.output or _DEFAULT_OUTPUT) / FILE_NAME
        results = _run(args, selection, path)

    analysis = Analysis(results, selection, args.floor, args.same_objective)
    if not analysis.runs:
        raise FznoptError(f"{path}: holds no run to report on ({selection.describe()})")
    page = write_reports(analysis, args.output or path.parent)
    print(f"{text_report(analysis, args.per_instance)}Report: {page}")
    if analysis.contradictions:
        return CONTRADICTION
    if all(run.failed for run in analysis.runs):
        raise FznoptError(f"{path}: every run failed")
    return 0
