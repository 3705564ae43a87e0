"""OR-Tools CP-SAT. The optimiser knows it by its library alone."""

from __future__ import annotations

from fznopt.flatzinc.facts import Facts
from fznopt.solvers.manners import Manners
from fznopt.solvers.solver import Numbers


def _share(facts: Facts) -> float:
    return 0.75 if not facts.optimises else 6 if facts.has_scheduling else 3


NAME = "cp-sat"
MANNERS = Manners(gains_by_racing=False, start_seconds=0.2, share=_share, opening=2)
# It refuses a sum that could overflow, but compares objectives as floats. Its versions cut differently.
NUMBERS = Numbers(largest_exact=2**53, cut=2**31 - 1)
