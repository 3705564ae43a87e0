"""How soon `explain --conflict` has a minimal set, on instances that were made unsatisfiable.

Each gets a bound past its optimum, and apart from that one wrong number in its data. A case counts if
Chuffed refutes it within a second.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from random import Random
from time import monotonic

from fznopt.compare.instances import Instance, find_instances
from fznopt.errors import FznoptError
from fznopt.mzn.items import ModelText
from fznopt.toolchain.models import Sources, Workshop, workshop
from fznopt.toolchain.registered import run_driver

_TO_OPTIMISE, _TO_REFUTE, _TO_EXPLAIN = 2, 1, 10  # seconds
_TRIED_NUMBERS = 4
_BOUND, _DATUM = "a bound past the optimum", "one wrong datum"
Files = tuple[str, ...]


def _solved(files: Files, seconds: int) -> str:
    limits = "--solver-time-limit", str(1000 * seconds), "--time-limit", str(1000 * (seconds + 2))
    shown = "--output-mode", "dzn", "--output-objective"
    return run_driver("--solver", "chuffed", "-f", *limits, *shown, *files).stdout


def _with_bound(shop: Workshop, files: Files, printed: str) -> Iterator[Files]:
    best = re.findall(r"_objective = (-?\d+);", printed)
    for item in ModelText(shop).of_kind("solve") if best else ():
        relation = "<>"[item.text_of(item.tail).startswith("maximize")]
        path = shop.folder / "bound.mzn"
        path.write_text(f"constraint ({item.text_of(item.value)}) {relation} {best[-1]};")
        yield (*files, str(path))


def _with_wrong_datum(shop: Workshop, files: Files) -> Iterator[Files]:
    text = re.sub(r"%.*", "", Path(files[-1]).read_text(errors="replace")) if len(files) > 1 else ""
    numbers, rng = list(re.finditer(r"(?<![\w.])[1-9]\d*(?![\w.])", text)), Random(0)
    path = shop.folder / f"wrong{Path(files[-1]).suffix}"
    for number in rng.sample(numbers, min(len(numbers), _TRIED_NUMBERS)):
        wrong = rng.choice((number[0] + "0", number[0][:-1] or "0"))  # a digit too many, or too few
        path.write_text(f"{text[: number.start()]}{wrong}{text[number.end() :]}")
        yield (*files[:-1], str(path))


def _is_in_time(problem: str, kind: str, files: Files) -> bool:
    flags, started = ("--conflict", "--solver", "chuffed", "--time-limit", str(_TO_EXPLAIN)), monotonic()
    command = [sys.executable, "-m", "fznopt", "explain", *flags, *files]
    done = subprocess.run(command, capture_output=True, text=True)
    said = (done.stdout or done.stderr).partition("\n")[0]
    print(f"{problem}, {kind}: {monotonic() - started:.1f} s {said}", flush=True)
    return "has no solution" in said and "stopped" not in said and monotonic() - started <= _TO_EXPLAIN


def outcomes(instance: Instance) -> dict[str, bool]:
    files, found = tuple(map(str, (instance.model, *instance.data))), {}
    printed = _solved(files, _TO_OPTIMISE)
    if "==========" in printed or ("----------" in printed and "_objective" not in printed):
        with suppress(FznoptError), workshop(Sources(files, solver="chuffed")) as shop:
            cases = {_BOUND: _with_bound(shop, files, printed), _DATUM: _with_wrong_datum(shop, files)}
            for kind, own in cases.items():
                if refuted := next((each for each in own if "UNSAT" in _solved(each, _TO_REFUTE)), None):
                    found[kind] = _is_in_time(instance.problem, kind, refuted)
    return found


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks conflicts", description=__doc__)
    parser.add_argument("inputs", nargs="+", help="the instances, as for fznopt compare")
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(outcomes, find_instances(parser.parse_args(argv).inputs)))
    for kind in _BOUND, _DATUM:
        own = [each[kind] for each in found if kind in each]
        print(f"{kind}: {sum(own)} of {len(own)} minimal within {_TO_EXPLAIN} s")
    return int(not any(found))
