"""What each pass contributes: the time to an answer with all passes, and without that one.

A learning solver can move tenfold by chance, so each file runs in several orders of its constraints.
The SAT solver takes a seed in place of an order, and its time holds optimising and encoding.
"""

from __future__ import annotations

import argparse
import copy
import hashlib
import json
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import fznopt
from fznopt.cli.shared_flags import add_optimiser_options, flags_for, options_from
from fznopt.compare.instances import Instance, Selection, find_instances
from fznopt.compare.measures import DEFAULT_FLOOR, Outcome, mean_with_interval, time_pair
from fznopt.compare.objective import Objective, expose_objective
from fznopt.compare.trial import trial
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.pipeline import enabled_passes, optimise_problem
from fznopt.optimiser.targets import target
from fznopt.options import Options
from fznopt.toolchain.models import SAT, Sources, workshop

ALL = "all"  # stands for every pass at once
_UNCOUNTED = ("ac-cse", "boolean-sums")  # these can change a file without a rule of their own


class Plan(NamedTuple):
    solver: str
    is_free: bool
    options: Options
    passes: list[str]
    orders: int
    seconds: float
    folder: Path


class Version(NamedTuple):
    model: Model
    flags: tuple[str, ...] = ()  # the optimiser's, for a solver that optimises for itself


def _compiled(plan: Plan, instance: Instance) -> Path:
    path = plan.folder / f"{plan.solver}-{hashlib.sha1(instance.name.encode()).hexdigest()}.fzn"
    if not path.exists():
        files = tuple(map(str, (instance.model, *instance.data)))
        with workshop(Sources(files, solver=plan.solver)) as shop:
            shutil.move(shop.compile(quiet=True).flatzinc, path)
    return path


def _without(options: Options, name: str) -> Options:
    return Options(0, options.target) if name == ALL else options._replace(disable=(*options.disable, name))


def _versions(plan: Plan, model: Model) -> Iterator[tuple[str, Version]]:
    """First the one with all passes, and then each that differs from it."""
    if plan.solver == SAT:
        report = optimise_problem(model, plan.options, target.SAT)[1]
        yield "", Version(model, tuple(flags_for(plan.options)))
        for name in plan.passes:
            if name == ALL or report.has_applied(name):
                yield name, Version(model, tuple(flags_for(_without(plan.options, name))))
        return
    options = plan.options._replace(target=plan.solver)
    whole, report = fznopt.optimise(model, options)
    yield "", Version(whole)
    for name in plan.passes:
        if name in (ALL, *_UNCOUNTED) or report.has_applied(name):
            other = fznopt.optimise(model, _without(options, name)).model
            if name == ALL or to_text(other) != to_text(whole):
                yield name, Version(other)


def _reordered(model: Model, order: int) -> Model:
    other = copy.copy(model)
    other.constraints = random.Random(order).sample(model.constraints, len(model.constraints))
    return other if order else model


def _timed(plan: Plan, command: list[str], text: str, objective: Objective) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        path.write_text(text)
        return trial(command, path, objective, plan.seconds, by_wall_clock=plan.solver == SAT).outcome


def _outcome(plan: Plan, version: Version, order: int, objective: Objective) -> Outcome:
    flags = ["-f"] * plan.is_free
    if plan.solver == SAT:
        command = [
            sys.executable,
            "-m",
            "fznopt",
            "solve",
            "--solver=sat",
            *flags,
            "-r",
            str(order),
            *version.flags,
        ]
        return _timed(plan, command, to_text(version.model), objective)
    command, text = [f"fzn-{plan.solver}", *flags], to_text(_reordered(version.model, order))
    record = (
        plan.folder / f"{hashlib.sha1(f'{command}{plan.seconds}{order}{text}'.encode()).hexdigest()}.json"
    )
    if not record.exists():
        record.write_text(json.dumps(_timed(plan, command, text, objective)))
    finish, costs, limit = json.loads(record.read_text())
    return Outcome(finish, tuple(map(tuple, costs)), limit)


def gains(plan: Plan, instance: Instance) -> dict[str, float]:
    """The median over the orders, for each pass that changes the file, if any run gets anywhere."""
    try:
        path = _compiled(plan, instance)
        objective = expose_objective(path)
        (_, whole), *others = _versions(plan, fznopt.read(path))
    except FznoptError as error:
        print(f"{instance.problem}: {str(error).splitlines()[0]}", file=sys.stderr)
        return {}
    ratios: dict[str, list[float]] = {}
    for order in range(plan.orders if others else 0):
        best = _outcome(plan, whole, order, objective)
        for name, version in others:
            other = _outcome(plan, version, order, objective)
            if (other.finished and best.best < other.best) or (best.finished and other.best < best.best):
                raise FznoptError(f"{instance.problem}: the optimum differs without {name}")
            if timing := time_pair([other], [best], DEFAULT_FLOOR):
                ratios.setdefault(name, []).append(timing.speedup)
    found = {name: median(own) for name, own in ratios.items()}
    if found:
        print(instance.problem, *(f"{name} {gain:.2f}" for name, gain in found.items()), file=sys.stderr)
    return found


def _row(name: str, by_problem: list[tuple[float, str]]) -> str:
    mean = mean_with_interval([gain] for gain, _ in by_problem)
    assert mean
    best, worst = (f"{gain:.2f} ({problem})" for gain, problem in (max(by_problem), min(by_problem)))
    cells = f"`{name}`", len(by_problem), f"{mean.value:.2f}", f"{mean.low:.2f} to {mean.high:.2f}"
    return "| " + " | ".join(map(str, (*cells, best, worst))) + " |"


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks ablate", description=__doc__)
    add = parser.add_argument
    add("inputs", nargs="+", help="the instances, as for fznopt compare")
    add("--solver", choices=("gecode", "chuffed", SAT), default="gecode")
    add("-f", dest="is_free", action="store_true", help="free search")
    add("--passes", nargs="+", choices=(ALL, *(each.name for each in PASSES)), metavar="PASS")
    add("--problems", nargs="+", default=(), help="only these; shell patterns work")
    add("--orders", type=int, default=3, help="of the constraints; the first is the file's (default: 3)")
    add("--seconds", type=float, default=3, help="for each run (default: 3)")
    add("--folder", type=Path, help="keep the FlatZinc and the runs here, and reuse them")
    add_optimiser_options(parser)
    args = parser.parse_args(argv)
    options, instances = options_from(args), find_instances(args.inputs)
    chosen = Selection(patterns=tuple(args.problems)).problems(each.problem for each in instances)
    instances = [each for each in instances if each.problem in chosen]
    passes = args.passes or [ALL, *(each.name for each in PASSES if each.name in enabled_passes(options))]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        folder = args.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        plan = Plan(args.solver, args.is_free, options, passes, args.orders, args.seconds, folder)
        found = list(pool.map(partial(gains, plan), instances))
    print("| pass | instances | mean gain | 95% interval | best | worst |\n|---|---|---|---|---|---|")
    for name in passes:
        if by_problem := [(own[name], each.problem) for each, own in zip(instances, found) if name in own]:
            print(_row(name, by_problem))
    return 0
