"""How much sooner `--start-from` gives a good plan, after one datum has changed.

Each model is solved once, and then anew after each change. A plan is good if it is within 2% of what that
new run reaches. A run from the first plan that finds none counts as taking the whole time limit.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import geometric_mean

import fznopt

_FOLDER = Path(__file__).with_name("models") / "everyday"
_GOOD = 1.02
_NUMBER, _SET = r"\d+", r"\{[^}]*\}"
# The parameter, the pattern of one datum, and what becomes of it.
_CHANGES: dict[str, tuple[str, str, Callable[[str, Random], str]]] = {
    "roster": ("absent", _SET, lambda days, rng: f"{days} union {(day := rng.randint(1, 19))}..{day + 2}"),
    "job_shop": ("duration", _NUMBER, lambda length, rng: str(int(length) + rng.randint(5, 20))),
    "routing": ("demand", _NUMBER, lambda load, rng: str(int(load) + rng.randint(3, 8))),
}


def _changed(data: str, problem: str, rng: Random) -> str:
    name, pattern, change = _CHANGES[problem]
    start = data.index(f"\n{name} =")
    datum = rng.choice(list(re.compile(pattern).finditer(data, start, data.index(";", start))))
    return data[: datum.start()] + change(datum[0], rng) + data[datum.end() :]


def _seconds_until(result: fznopt.Result, objective: float, limit: float) -> float:
    steps = [step for step in result.history if step.objective is not None and step.objective <= objective]
    return steps[0].seconds if steps else limit


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks replan", description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="the time limit (default: 30)")
    parser.add_argument("--changes", type=int, default=10, help="for each model (default: 10)")
    parser.add_argument("--size", choices=("medium", "large"), default="large", help="(default: large)")
    args = parser.parse_args(argv)
    every: list[float] = []
    for problem in _CHANGES:
        model, data = _FOLDER / f"{problem}.mzn", (_FOLDER / f"{problem}_{args.size}.dzn").read_text()
        plan, rng, gains = fznopt.solve(model, data, time_limit=args.seconds), Random(args.size), []
        for _ in range(args.changes):
            changed = _changed(data, problem, rng)
            anew = fznopt.solve(model, changed, time_limit=args.seconds)
            if anew.objective is None:
                print(f"{problem}: no solution after this change", flush=True)
                continue
            good = _GOOD * anew.objective
            resumed = fznopt.solve(model, changed, time_limit=args.seconds, start_from=plan, stop_at=good)
            without, within = (_seconds_until(each, good, args.seconds) for each in (anew, resumed))
            gains.append(without / within)
            objectives = f"first {plan.objective}, anew {anew.objective}, from the plan {resumed.objective}"
            print(f"{problem}: {without:.1f} s -> {within:.1f} s; {objectives}", flush=True)
        print(f"{problem}: {geometric_mean(gains):.1f} times sooner ({len(gains)})", flush=True)
        every += gains
    print(f"all: {geometric_mean(every):.1f} times sooner ({len(every)})")
    return 0
