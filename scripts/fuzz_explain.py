"""Check `explain`'s advice and its conflicts on random models, by solving them with MiniZinc."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))
modelled = import_module("tests.support.modelled")  # by name, because the tests' helpers have no types

_SEEDS_IN_A_RUN = 10**9


def is_right(seed: int) -> bool:
    check = modelled.advice_fault if seed % 3 else modelled.conflict_fault
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            fault = check(seed)
        except AssertionError as error:
            fault = str(error)
        os.chdir(os.pardir)
    if fault:
        print(f"{check.__name__}({seed}): {fault}", flush=True)
    return not fault


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300, help="models to check (default: 300)")
    parser.add_argument("--seed", type=int, default=0, help="each seed gives other models (default: 0)")
    args = parser.parse_args()
    first = args.seed * _SEEDS_IN_A_RUN
    with ProcessPoolExecutor() as pool:
        right = sum(pool.map(is_right, range(first, first + args.count)))
    print(f"{right:,} of {args.count:,} right")
    return int(right < args.count)


if __name__ == "__main__":
    sys.exit(main())
