"""The list of solvers, and which of them a name stands for."""

from __future__ import annotations

from fznopt.solvers import cp_sat, mip
from fznopt.solvers.chuffed import CHUFFED
from fznopt.solvers.gecode import GECODE
from fznopt.solvers.sat import SAT
from fznopt.solvers.solver import Names, Solver

SOLVERS = {solver.name: solver for solver in (GECODE, CHUFFED)}
USUAL = GECODE.name  # as in MiniZinc
OTHER = "std"


def _any_lacks(name: str) -> bool:
    is_deprecated = name in ("array_bool_or", "array_bool_or_reif")  # which is no reason to rewrite it
    return not is_deprecated and any(solver.names.lacks(name) for solver in SOLVERS.values())


# Any other solver gets only what all the known ones take.
UNKNOWN = Solver(
    OTHER,
    min(solver.largest_integer for solver in SOLVERS.values()),
    Names(lacks=_any_lacks),
    needs_consistent_root=True,
)
TARGETS = {**SOLVERS, OTHER: UNKNOWN}
# These have manners of their own, but no tuning.
CP_SAT, MIP = (
    UNKNOWN._replace(name=each.NAME, manners=each.MANNERS, numbers=each.NUMBERS) for each in (cp_sat, mip)
)
FIRST_TO_START = (CHUFFED.name, cp_sat.EMBEDDED.name, CP_SAT.name, GECODE.name, SAT.name, MIP.name)
# For a file that may go to any of them.
WRONG_ANSWERS = tuple(fault for each in SOLVERS.values() for fault in each.faults if not fault.only_aborts)


def solver_named(name: str) -> str:
    """The target for a solver's short name, executable or library folder."""
    last = name.replace("\\", "/").rstrip("/").rpartition("/")[2].lower()
    words = "".join([letter if "a" <= letter <= "z" else " " for letter in last]).split()
    return next((solver for solver in SOLVERS if solver in words), OTHER)


def target_option(target: str, library: str | None) -> str | None:
    """The optimiser's `target` for a solver. `std` would set its library aside."""
    return None if library and target == OTHER else target


def solver_behind(name: str) -> Solver:
    """What is known of the solver with this short name or executable."""
    last = name.replace("\\", "/").rpartition("/")[2].lower()
    if last in mip.PREFERRED:
        return MIP
    return CP_SAT if CP_SAT.name in last else TARGETS[solver_named(name)]
