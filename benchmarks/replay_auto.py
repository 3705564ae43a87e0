"""Play the shares of `--solver auto` on recorded runs, with no solver running.

The results are those of `fznopt compare --search free` with chuffed+race, fznopt-gecode, fznopt-sat, cp-sat
and highs. No solver gains here from another's objective or bound, nor from a second core of its own.
"""

from __future__ import annotations

import argparse
import math
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from fznopt.compare.instances import find_instances
from fznopt.compare.measures import DEFAULT_FLOOR, Outcome, outcome_of, time_pair
from fznopt.compare.results import Results, read_results
from fznopt.portfolio.facts import Facts, facts_of
from fznopt.portfolio.shares import claim_of, in_order, price
from fznopt.toolchain.models import Sources, Workshop

_KINDS = {
    "chuffed+race": "chuffed",
    "cp-sat": "cp-sat",
    "fznopt-gecode": "gecode",
    "fznopt-sat": "sat",
    "highs": "mip",
}
_FIRST = next(iter(_KINDS))
_RIVALS = ("chuffed", "cp-sat")
_START_SECONDS = 0.05  # beyond the wrapper's, which the races' recordings hold


class Recording(NamedTuple):
    facts: Facts
    outcomes: dict[str, Outcome]  # by configuration, from the start of its compilation
    compile_seconds: float  # of the solver that starts


def recordings(results: Results, inputs: list[str]) -> list[Recording]:
    found = []
    for instance in find_instances(inputs):
        runs = [results.runs.get((instance.name, label, 0)) for label in dict.fromkeys((*_KINDS, *_RIVALS))]
        if not all(runs) or any(run and run.configuration == "chuffed" and not run.goal for run in runs):
            continue
        with tempfile.TemporaryDirectory() as folder:
            sources = Sources(tuple(map(str, (instance.model, *instance.data))), solver="chuffed")
            facts = facts_of(Workshop(sources, Path(folder)).compile(quiet=True).flatzinc.read_bytes())
        limit = results.settings.time_limit
        outcomes = {run.configuration: outcome_of(run, limit, charged=True) for run in runs if run}
        found.append(Recording(facts, outcomes, results.runs[instance.name, _FIRST, 0].compile_time))
    return found


def replay(recording: Recording, cores: int) -> Outcome:
    facts, outcomes, compile_seconds = recording
    limit = outcomes["chuffed"].limit
    played, paid = dict.fromkeys(_KINDS, 0.0), dict.fromkeys(_KINDS, 0.0)
    costs: list[tuple[float, float]] = []
    now, best = _START_SECONDS, math.inf
    while now < limit:
        known = facts if played[_FIRST] >= compile_seconds else None
        claims = {
            label: claim_of(kind, place, paid[label], known, compile_seconds)
            for place, (label, kind) in enumerate(_KINDS.items())
        }
        running = in_order(claims)[:cores]
        left = min(outcomes[label].finish - played[label] for label in running)
        seconds = min(max(0.1, now / 20), left, limit - now)
        for label in running:
            begun, played[label] = played[label], played[label] + seconds
            found = [each for each in outcomes[label].costs if each[0] <= played[label] and each[1] < best]
            costs += [(now + max(0, at - begun), cost) for at, cost in found]
            best = min([best, *(cost for _, cost in found)])
            paid[label] += price(seconds, bool(found))
        now += seconds
        if left <= seconds:
            return Outcome(now, tuple(costs), limit)
    return Outcome(math.inf, tuple(costs), limit)


def speedups(recorded: list[Recording], outcomes: list[Outcome], rival: str) -> list[float]:
    timings = (time_pair([old.outcomes[rival]], [new], DEFAULT_FLOOR) for old, new in zip(recorded, outcomes))
    return [timing.speedup for timing in timings if timing]


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks replay-auto", description=__doc__)
    parser.add_argument("results", type=Path, help="a results.jsonl")
    parser.add_argument("inputs", nargs="+", help="the instances, as they were given to fznopt compare")
    args = parser.parse_args(argv)
    recorded = recordings(read_results(args.results), args.inputs)
    if not recorded:
        parser.error("no instance has a run of each configuration")
    for cores in 1, 2, 4, 8:
        outcomes = [replay(each, cores) for each in recorded]
        gains = [(rival, speedups(recorded, outcomes, rival)) for rival in _RIVALS]
        against = (f"{geometric_mean(ratios):.2f} against {rival} ({len(ratios)})" for rival, ratios in gains)
        print(f"-p {cores}: {sum(each.finished for each in outcomes)} finished", *against, sep="; ")
    return 0
