"""How soon `explain --conflict` has a minimal set, on instances with a bound past their optimum.

An instance counts if Chuffed finds its optimum, and then refutes the bound within a second.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from time import monotonic

from fznopt.compare.instances import Instance, find_instances
from fznopt.mzn.items import ModelText
from fznopt.mzn.tokens import words_of
from fznopt.toolchain.models import Sources, Workshop, workshop
from fznopt.toolchain.registered import run_driver

_TO_OPTIMISE, _TO_REFUTE, _TO_EXPLAIN = 3, 1, 10  # seconds


def _solved(shop: Workshop, seconds: int, *more: str) -> str:
    flags = "-f", "--solver-time-limit", str(1000 * seconds), "--output-mode", "dzn", "--output-objective"
    return run_driver("--solver", "chuffed", *flags, *shop.arguments, *more).stdout


def _bound_past_the_optimum(shop: Workshop) -> str:
    for item in ModelText(shop).of_kind("solve"):
        for place, word in enumerate(words_of(item.tokens)):
            if word in ("minimize", "maximize") and "==========" in (printed := _solved(shop, _TO_OPTIMISE)):
                best = re.findall(r"_objective = (-?\d+);", printed)[-1]
                return f"constraint ({item.text_of(item.tokens[place + 1 :])}) {'<>'[word == 'maximize']} {best};"
    return ""


def is_in_time(instance: Instance) -> bool | None:
    files = tuple(map(str, (instance.model, *instance.data)))
    with workshop(Sources(files, solver="chuffed")) as shop:
        bound = shop.folder / "bound.mzn"
        if not bound.write_text(_bound_past_the_optimum(shop)) or "UNSAT" not in _solved(shop, _TO_REFUTE, str(bound)):
            return None
        flags, started = ("--conflict", "--solver", "chuffed", "--time-limit", str(_TO_EXPLAIN)), monotonic()
        command = [sys.executable, "-m", "fznopt", "explain", *flags, *files, str(bound)]
        done = subprocess.run(command, capture_output=True, text=True)
    said = (done.stdout or done.stderr).partition("\n")[0]
    print(f"{instance.problem:<30} {monotonic() - started:5.1f} s  {said}", flush=True)
    return "has no solution" in said and "stopped" not in said


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks conflicts", description=__doc__)
    parser.add_argument("inputs", nargs="+", help="the instances, as for fznopt compare")
    with ProcessPoolExecutor() as pool:
        found = [each for each in pool.map(is_in_time, find_instances(parser.parse_args(argv).inputs)) if each is not None]
    print(f"\n{sum(found)} of {len(found)} minimal within {_TO_EXPLAIN} s")
    return int(not found)
