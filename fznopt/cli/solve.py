"""`fznopt solve`: from a model or FlatZinc to its answer."""

from __future__ import annotations

import time

from fznopt.toolchain.question import Question


def main(argv: list[str]) -> int:
    # Up to here the interpreter has only been computing, so its processor time is about its age.
    started = time.monotonic() - time.process_time()
    # MiniZinc lists its solvers while the rest of us is imported.
    listing = Question("--solvers-json") if any(each.lower().endswith(".mzn") for each in argv) else None
    from fznopt.cli.solve_command import solve

    return solve(argv, started, listing)
