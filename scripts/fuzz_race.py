"""Race slowed-down solvers on random models, and check what is printed against the evaluator."""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))
# Imported by name because the tests' helpers have no types.
contract, races, portfolios, numeric, replans = (
    import_module(f"tests.support.{name}")
    for name in ("contract", "races", "portfolios", "numeric_models", "replans")
)
_CHECKS = {"numbers": numeric.random_numeric_run, "replans": replans.random_replan}

_SEEDS_IN_A_RUN = 10**9
_SOLVERS = ("gecode", "chuffed")


def outcome(auto: list[str] | None, kind: str | None, seed: int) -> tuple[str, bool]:
    """What happened, and whether that is right."""
    solver = "auto" if auto else _SOLVERS[seed % len(_SOLVERS)]
    try:
        check = _CHECKS[kind] if kind else portfolios.random_portfolio
        breach, winner = check(seed, auto) if auto else races.random_race(seed, solver)
    except contract.TooLarge:
        return "too large to enumerate", True
    except Exception as error:  # one crash must not end a run of an hour
        breach = contract.Breach("crash", repr(error))
    if breach:
        print(f"seed {seed}, {solver}: {breach.kind}: {breach.detail}", flush=True)
        return f"{solver}: {breach.kind}", False
    return winner if kind else f"{solver}: won by {winner}", True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=2000, help="races to run (default: 2000)")
    add("--seed", type=int, default=0, help="each seed gives other models (default: 0)")
    add("--jobs", type=int, default=2 * (os.cpu_count() or 1), help="races at once (default: two a core)")
    add(
        "--auto",
        nargs="*",
        metavar="SOLVER",
        help="check --solver auto instead, with some of these each time",
    )
    for kind, purpose in zip(
        _CHECKS, ("floats, big-M rows, `var int` and wide numbers", "goals and a start")
    ):
        add(f"--{kind}", action="store_const", const=kind, dest="kind", help=f"--auto, with {purpose}")
    args = parser.parse_args()
    auto = None if args.auto is None and not args.kind else args.auto or list(portfolios.SOLVERS)
    if args.count < 1 or args.jobs < 1:
        parser.error("--count and --jobs must be at least 1")
    first = args.seed * _SEEDS_IN_A_RUN
    with ProcessPoolExecutor(args.jobs) as pool:
        tally = Counter(pool.map(partial(outcome, auto, args.kind), range(first, first + args.count)))
    for (result, _), number in sorted(tally.items()):
        print(f"{number:>9,}  {result}")
    return int(not all(is_right for _, is_right in tally))


if __name__ == "__main__":
    sys.exit(main())
