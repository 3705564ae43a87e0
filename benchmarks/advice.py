"""How much of fznopt's gain the file from `explain --write` keeps alone, where that gain is twofold or more.

The share is that of the logarithms, so a tenfold gain keeps half of a hundredfold one. With --other-data, the
advice is written from another instance of the problem.
"""

from __future__ import annotations

import argparse
import math
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import fznopt
from fznopt.compare.instances import Instance, find_instances
from fznopt.compare.measures import DEFAULT_FLOOR, Outcome, time_pair
from fznopt.compare.objective import expose_objective
from fznopt.compare.trial import trial
from fznopt.errors import FznoptError
from fznopt.toolchain.models import Sources, workshop


def _gain(plain: Outcome, other: Outcome) -> float:
    timing = time_pair([plain], [other], DEFAULT_FLOOR)
    return timing.speedup if timing else 1.0


def gains(solver: str, seconds: float, instance: Instance, teacher: Instance) -> tuple[float, float] | None:
    """fznopt's, and the advice's."""

    def run(path: Path) -> Outcome:
        return trial([f"fzn-{solver}"], path, expose_objective(path), seconds).outcome

    files = tuple(map(str, (instance.model, *instance.data)))
    try:
        with workshop(Sources(files, solver=solver)) as shop:
            path, advice = shop.compile(quiet=True).flatzinc, str(shop.folder / "advice.mzn")
            plain = run(path)
            fznopt.write(fznopt.optimise(fznopt.read(path), shop.options(fznopt.Options())).model, path)
            if (whole := _gain(plain, run(path))) < 2:
                return None
            command = [sys.executable, "-m", "fznopt", "explain", "--solver", solver, "--write", advice]
            subprocess.run([*command, teacher.model, *teacher.data], capture_output=True, check=True)
            alone = _gain(plain, run(shop.compile(advice, quiet=True).flatzinc))
    except FznoptError as error:
        print(f"{instance.problem}: {str(error).splitlines()[0]}", file=sys.stderr)
        return None
    print(f"| {instance.problem} | {whole:.2f} | {alone:.2f} |", flush=True)
    return whole, alone


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks advice", description=__doc__)
    parser.add_argument("inputs", nargs="+", help="the instances, as for fznopt compare")
    parser.add_argument("--solver", choices=("gecode", "chuffed"), default="gecode")
    parser.add_argument("--seconds", type=float, default=3, help="for each run (default: 3)")
    parser.add_argument(
        "--other-data", action="store_true", help="write it from each problem's first instance"
    )
    args = parser.parse_args(argv)
    instances = find_instances(args.inputs)
    firsts = {each.model: each for each in reversed(instances)}
    instances = [each for each in instances if not (args.other_data and each is firsts[each.model])]
    teachers = [firsts[each.model] if args.other_data else each for each in instances]
    print("| problem | with fznopt | with the advice alone |\n|---|---|---|", flush=True)
    with ProcessPoolExecutor() as pool:
        found = list(filter(None, pool.map(partial(gains, args.solver, args.seconds), instances, teachers)))
    if found:
        whole, alone = map(geometric_mean, zip(*found))
        print(f"| mean of {len(found)} | {whole:.2f} | {alone:.2f} |")
        print(f"\nshare kept: {math.log(alone, whole):.0%}")
    return int(not found)
