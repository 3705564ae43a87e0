"""The MIP solvers inside MiniZinc. The optimiser knows them by their library."""

from __future__ import annotations

from math import inf

from fznopt.flatzinc.facts import Facts
from fznopt.solvers.manners import Manners
from fznopt.solvers.solver import Numbers

_MOSTLY_LINEAR = 0.9


def _share(facts: Facts) -> float:
    is_suited = facts.optimises and facts.linear_share >= _MOSTLY_LINEAR
    return 6 if facts.has_floats else 2 if is_suited else 1 / 16 if facts.is_large else 1 / 4


NAME = "mip"
MANNERS = Manners(gains_by_racing=False, is_in_minizinc=True, start_seconds=0.3, share=_share, opening=0.5)
NUMBERS = Numbers(largest_exact=inf, cut=inf, are_floats=True)
PREFERRED = ("gurobi", "cplex", "xpress", "scip", "highs", "coin-bc")
COMMERCIAL = ("gurobi", "cplex", "xpress")  # a run takes a licence, so they must be asked for by name
# Their flags with a value that their configurations do not list, as `extraFlags` would.
UNDECLARED_FLAGS = [
    [f"--{name}", "", "string", ""]
    for names in (
        [f"{name}-dll" for name in PREFERRED],
        [
            "absGap",
            "relGap",
            "intTol",
            "feasTol",
            "mipfocus",
            "workmem",
            "nodefiledir",
            "nonConvex",
            "cbcArgs",
            "xpress-password",
        ],
        ["writeModel", "readParam", "writeParam", "solver-time-limit-feas"],
    )
    for name in names
]
FLAGS = ("--solver-statistics", "--relGap", "0")
# COIN-BC may report the bound of a smaller problem that one of its heuristics is solving.
WITH_TRUE_BOUNDS = ("highs",)
# MiniZinc asks HiGHS for 1e-8, where it cuts off true solutions. Its own 1e-6 would swallow a float's margin.
FLAGS_FOR_INTEGERS: dict[str, tuple[str, ...]] = {"highs": ("--intTol", "1e-6")}


def careful_flags(name: str, version: str, has_floats: bool, has_erred: bool) -> tuple[str, ...]:
    """With which it must solve again what it has solved, if there are any."""
    if name == "coin-bc" and has_erred:  # under -i, it may report a solution of its presolved problem
        return ("--no-intermediate",)
    is_faulty = has_floats and version == "1.14.0"  # that presolve can lose the optimum
    return ("--highs-presolve", "off") if name == "highs" and (is_faulty or has_erred) else ()


def largest_weight(name: str, version: str) -> float:
    """On an integer of more than two values, for its proof to count. These versions' cuts go wrong."""
    return 50 if name == "highs" and version.startswith(("1.13.", "1.14.")) else inf


def rank(short_name: str) -> int:
    """Less is better. Any other solver comes before them all."""
    return PREFERRED.index(short_name) if short_name in PREFERRED else -1
