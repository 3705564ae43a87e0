"""The faults of each solver, by its target's name."""

from __future__ import annotations

from fznopt.faults import chuffed, gecode
from fznopt.faults.fault import SolverFault

FAULTS: dict[str, tuple[SolverFault, ...]] = {"gecode": gecode.FAULTS, "chuffed": chuffed.FAULTS}
# For a file that may go to either.
WRONG_ANSWERS = tuple(fault for rows in FAULTS.values() for fault in rows if not fault.only_aborts)
# What a solver takes to mean something else than the specification does, but consistently.
_OWN_MEANINGS = {"gecode": gecode.SET_ORDERS}


def has_own_meaning(flatzinc: bytes, solver: str) -> bool:
    """Whether the file may have other solutions for this solver than for the evaluator or the SAT solver."""
    return any(name.encode() in flatzinc for name in _OWN_MEANINGS.get(solver, ()))
