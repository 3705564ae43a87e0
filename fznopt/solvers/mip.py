"""The MIP solvers inside MiniZinc. `fznopt.mip` runs them, and the optimiser knows them by their library."""

from __future__ import annotations

from fznopt.solvers.manners import Manners

NAME = "mip"
MANNERS = Manners(gains_by_racing=False, start_seconds=0.3)
PREFERRED = ("gurobi", "cplex", "xpress", "scip", "highs", "coin-bc")
# COIN-BC may report the bound of a smaller problem that one of its heuristics is solving.
WITH_TRUE_BOUNDS = ("highs",)
# MiniZinc asks HiGHS for 1e-8, where it cuts off true solutions. This is HiGHS's own default.
FLAGS = {"highs": ("--intTol", "1e-6")}
WRONG_ON_FLOATS = (("highs", "1.14.0"),)  # its presolve can lose the optimum


def rank(short_name: str) -> int:
    """Less is better. Any other solver comes before them all."""
    return PREFERRED.index(short_name) if short_name in PREFERRED else -1
