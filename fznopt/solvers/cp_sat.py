"""OR-Tools CP-SAT. The optimiser knows it by its library alone."""

from __future__ import annotations

from fznopt.solvers.manners import Manners

NAME = "cp-sat"
MANNERS = Manners(gains_by_racing=False, start_seconds=0.2)
