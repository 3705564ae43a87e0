"""Repeat the CSE papers' experiments on the bundled models, and print their figures beside ours."""

from __future__ import annotations

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks.paper_experiments import EXPERIMENTS
from benchmarks.paper_runs import Stack, measure
from benchmarks.paper_tables import LEGEND, Rows, experiment_section, targets_section
from fznopt.errors import FznoptError


def _arguments(argv: list[str]) -> argparse.Namespace:
    problems = sorted({instance.problem for each in EXPERIMENTS.values() for instance in each.instances})
    parser = argparse.ArgumentParser(prog="benchmarks papers", description=__doc__)
    add = parser.add_argument
    add("--section", action="append", choices=list(EXPERIMENTS), help="repeatable (default: all)")
    add("--problem", action="append", choices=problems, help="repeatable (default: all)")
    add("--solver", action="append", choices=("gecode", "chuffed", "sat"), help="repeatable (default: all)")
    add(
        "--time-limit",
        type=float,
        default=4,
        metavar="SECONDS",
        help="some sections take a multiple (default: 4)",
    )
    add("--jobs", type=int, default=os.cpu_count(), help="processes (default: one for each core)")
    return parser.parse_args(argv)


def main(argv: list[str]) -> int:
    args = _arguments(argv)
    chosen = {name: each for name, each in EXPERIMENTS.items() if not args.section or name in args.section}
    results: dict[str, dict[Stack, Rows]] = {}
    failures = []
    print(f"# The papers' experiments\n\n{LEGEND}\n")
    with ProcessPoolExecutor(max(1, args.jobs)) as pool:
        jobs = {
            name: {
                (stack, instance): pool.submit(
                    measure, instance, stack, each.columns, args.time_limit * each.patience
                )
                for stack in each.stacks
                for instance in each.instances
                if instance.problem in (args.problem or [instance.problem])
                and stack.target in (args.solver or [stack.target])
            }
            for name, each in chosen.items()
        }
        for name, experiment in chosen.items():
            for (stack, instance), job in jobs[name].items():
                place = f"{name}: {instance.problem} {instance.data}; {stack.title}"
                print(place, file=sys.stderr)
                try:
                    row = job.result()
                except Exception as error:  # one fault must not cost the rest of a long run
                    cause = str(error) if isinstance(error, FznoptError) else repr(error)
                    failures.append(f"- {place}: {cause}")
                else:
                    results.setdefault(name, {}).setdefault(stack, {})[instance] = row
            if name in results:
                seconds = args.time_limit * experiment.patience
                print(experiment_section(experiment, results[name], seconds), end="\n\n", flush=True)
    print(targets_section(results))
    if failures:
        print("\n## Failed, and missing from the tables\n", *failures, sep="\n")
    elif not results:
        print("no experiment has that section, problem and solver together", file=sys.stderr)
    return int(bool(failures) or not results)
