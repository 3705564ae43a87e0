"""OR-Tools CP-SAT. The optimiser knows an installed one by its library alone."""

from __future__ import annotations

from fznopt.flatzinc.facts import Facts
from fznopt.solvers.manners import Manners
from fznopt.solvers.solver import Names, Numbers, Solver
from fznopt.solvers.tuning import Tuning


def _share(facts: Facts) -> float:
    return 12 if facts.optimises else 5


NAME = "cp-sat"
MANNERS = Manners(gains_by_racing=False, start_seconds=0.2, share=_share, opening=0.5)
# It refuses a sum that could overflow, but compares objectives as floats. Its versions cut differently.
NUMBERS = Numbers(largest_exact=2**53, cut=2**31 - 1)
# Its model is written by `fznopt.cp_sat`, which says for each problem whether its proofs hold.
EMBEDDED = Solver(
    "embedded-cp-sat",
    largest_integer=2**53,  # its relaxation and its objective hold no larger integer exactly
    names=Names(lacks=lambda _: False),
    tuning=Tuning(
        surrogate=False,  # that needs highspy, which cannot share a process with ortools
        tabulate=False,
        disjunctive=True,
        cheap_clauses=True,
    ),
    manners=MANNERS,
    numbers=Numbers(cut=2**31 - 1, takes_floats=False),
    takes_assumptions=True,
)
