"""Optimise random models under random options, and check each result against the evaluator.

A sample is also solved by Gecode and Chuffed. Each kind of failure is shrunk to a small file in
tests/regressions/, which the tests replay. Further models are stated to the embedded CP-SAT.
"""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.passes.catalogue import PASSES

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT))
# Imported by name because the tests' helpers have no types.
contract, random_models, regressions = (
    import_module(f"tests.support.{name}") for name in ("contract", "random_models", "regressions")
)

_SEEDS_IN_A_RUN = 10**9
_SOLVERS = ("gecode", "chuffed")
_RECOVERING = [entry.name for entry in PASSES if entry.stage in ("fix", "prune", "recover", "shape")]
_PASSED, _TOO_LARGE = "passed", "too large to enumerate"


class Case(NamedTuple):
    seed: int
    solver: str | None


def cases(count: int, seed: int, solver_sample: int) -> Iterator[Case]:
    """The solver sample is spread evenly, so that a run that is cut short has had its share."""
    for number in range(count):
        before, after = (n * min(solver_sample, count) // count for n in (number, number + 1))
        solver = _SOLVERS[after % len(_SOLVERS)]
        yield Case(seed * _SEEDS_IN_A_RUN + number, solver if after > before else None)


def outcome(case: Case) -> tuple[str, list[str]]:
    """The verdict and, for a solver's case, the recovering passes that changed the model."""
    model, options = random_models.random_case(*case)
    try:
        breach = contract.find_breach(model, options, case.solver)
    except contract.TooLarge:
        return _TOO_LARGE, []
    if breach or not case.solver:
        return str(breach.kind) if breach else _PASSED, []
    passes = fznopt.optimise(parse(to_text(model)), options).report.passes
    return _PASSED, [name for name in _RECOVERING if name in passes and passes[name].rules.total()]


def record(case: Case, folder: Path) -> str:
    model, options = random_models.random_case(*case)
    breach = contract.find_breach(model, options, case.solver)
    if not breach:
        return f"seed {case.seed}: failed once, but not again"
    path = regressions.save(regressions.smallest_failure(model, options, case.solver, breach), folder)
    return f"seed {case.seed}: {breach.kind}: {breach.detail.strip().splitlines()[-1:]}\n  shrunk to {path}"


def cp_sat_outcome(seed: int) -> tuple[str, str]:
    """The verdict and, if it is a failure, the model."""
    cp_sat = import_module("tests.support.cp_sat")
    model, options = cp_sat.random_statement_case(seed)
    verdict = cp_sat.verdict(model, options)
    return verdict, "" if verdict in (cp_sat.PASSED, cp_sat.SKIPPED) else f"{options}\n{to_text(model)}"


def cp_sat_fails(seeds: range, jobs: int, keep: int) -> bool:
    """In fresh processes, since ortools cannot join one that has highspy."""
    tally: Counter[str] = Counter()
    has_failed = False
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool:
        for seed, (verdict, failure) in zip(seeds, pool.map(cp_sat_outcome, seeds, chunksize=25)):
            tally[verdict] += 1
            has_failed |= bool(failure)
            if failure and tally[verdict] <= keep:
                print(f"seed {seed} under CP-SAT: {verdict}\n{failure}", flush=True)
    print(f"{len(seeds):,} models under CP-SAT")
    for verdict, number in tally.most_common():
        print(f"{number:>9,}  {verdict}")
    return has_failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=100_000, help="models to try (default: 100000)")
    add("--seed", type=int, default=0, help="each seed gives other models (default: 0)")
    add("--jobs", type=int, default=os.cpu_count(), help="processes (default: one for each core)")
    add("--solver-sample", type=int, metavar="N", help="models to give a real solver too (default: 42%%)")
    add("--cp-sat", type=int, metavar="N", help="further models for CP-SAT (default: a fifth as many)")
    add("--keep", type=int, default=3, metavar="N", help="failures of each kind to shrink (default: 3)")
    add("--output", type=Path, default=regressions.FOLDER, help="for those (default: tests/regressions/)")
    args = parser.parse_args()
    if args.count < 1 or args.jobs < 1:
        parser.error("--count and --jobs must be at least 1")
    sample = args.count * 42 // 100 if args.solver_sample is None else args.solver_sample
    work = list(cases(args.count, args.seed, sample))
    tally: Counter[str] = Counter()
    solved: Counter[str] = Counter()
    recovered: dict[str, Counter[str]] = {solver: Counter() for solver in _SOLVERS}
    with ProcessPoolExecutor(args.jobs) as pool:
        for done, (case, (result, passes)) in enumerate(zip(work, pool.map(outcome, work, chunksize=25)), 1):
            tally[result] += 1
            if case.solver and result != _TOO_LARGE:
                solved[case.solver] += 1
                recovered[case.solver].update(passes)
            if result not in (_PASSED, _TOO_LARGE) and tally[result] <= args.keep:
                print(record(case, args.output), flush=True)
            if done % 5000 == 0:
                print(f"{done:,} of {len(work):,}", file=sys.stderr, flush=True)
    print(
        f"{len(work):,} models; {solved['gecode']:,} also under Gecode, {solved['chuffed']:,} under Chuffed"
    )
    for solver, counts in recovered.items():
        print(f"  changed for {solver} by " + ", ".join(f"{name} {counts[name]:,}" for name in _RECOVERING))
    for result, number in tally.most_common():
        print(f"{number:>9,}  {result}")
    first = args.seed * _SEEDS_IN_A_RUN
    seeds = range(first, first + (args.count // 5 if args.cp_sat is None else args.cp_sat))
    return int(cp_sat_fails(seeds, args.jobs, args.keep) or bool(tally.keys() - {_PASSED, _TOO_LARGE}))


if __name__ == "__main__":
    sys.exit(main())
