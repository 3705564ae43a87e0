"""Race slowed-down solvers on random models, and check what the wrapper prints against the evaluator."""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))
# Imported by name because the tests' helpers have no types.
contract, races = (import_module(f"tests.support.{name}") for name in ("contract", "races"))

_SEEDS_IN_A_RUN = 10**9
_SOLVERS = ("gecode", "chuffed")


def outcome(seed: int) -> tuple[str, bool]:
    """What happened, and whether that is right."""
    solver = _SOLVERS[seed % len(_SOLVERS)]
    try:
        breach, winner = races.random_race(seed, solver)
    except contract.TooLarge:
        return "too large to enumerate", True
    if breach:
        print(f"seed {seed}, {solver}: {breach.kind}: {breach.detail}", flush=True)
        return f"{solver}: {breach.kind}", False
    return f"{solver}: won by {winner}", True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=2000, help="races to run (default: 2000)")
    add("--seed", type=int, default=0, help="each seed gives other models (default: 0)")
    add("--jobs", type=int, default=2 * (os.cpu_count() or 1), help="races at once (default: two a core)")
    args = parser.parse_args()
    if args.count < 1 or args.jobs < 1:
        parser.error("--count and --jobs must be at least 1")
    first = args.seed * _SEEDS_IN_A_RUN
    with ProcessPoolExecutor(args.jobs) as pool:
        tally = Counter(pool.map(outcome, range(first, first + args.count)))
    for (result, _), number in sorted(tally.items()):
        print(f"{number:>9,}  {result}")
    return int(not all(is_right for _, is_right in tally))


if __name__ == "__main__":
    sys.exit(main())
