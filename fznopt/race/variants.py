"""What a runner can be: a solver, a file and a search."""

from __future__ import annotations

from fznopt.solvers import sat
from fznopt.solvers.manners import Manners
from fznopt.system.records import NamedTuple

CHOSEN = ""  # the solver that the user named
GUESTS = {sat.SAT.name: sat.SAT}  # the solvers that may run beside it
GIVEN, BEST = "given", "best"  # the user's file; or the optimised one once it is there, with the best bound
BOLD = "bold"  # the file's own search, asked for a much better objective


class Variant(NamedTuple):
    solver: str
    file: str
    search: str = ""  # one of the solver's, in place of the file's own

    @property
    def guest_manners(self) -> Manners:
        return GUESTS[self.solver].manners if self.solver in GUESTS else Manners()


ORIGINAL = Variant(CHOSEN, GIVEN)  # with the user's flags, and never started again
SUCCESSOR = Variant(CHOSEN, BEST)
PROBE = Variant(CHOSEN, BEST, BOLD)
SAT = Variant(sat.SAT.name, GIVEN)
OPTIMISER = Variant("fznopt", GIVEN)  # no runner, but it takes turns like one
OUTSIDER = Variant("another solver", GIVEN)  # stands for the finds of the rest of a portfolio
