"""The embedded SAT solver. Its encoder is `fznopt.sat`."""

from __future__ import annotations

from fznopt.solvers.manners import Manners
from fznopt.solvers.solver import Names, Numbers, Solver
from fznopt.solvers.tuning import UNLIMITED, Tuning

MAX_CLAUSES = 100_000_000  # unless the user says otherwise
SAT = Solver(
    "sat",
    largest_integer=500_000_000,  # it has no range, but each bit costs clauses
    names=Names(lacks=lambda _: False),
    # A sum is encoded as a tree anyway, so any shared node is a gain while its order encoding is small.
    tuning=Tuning(
        sum_saving=-2,
        connective_saving=1,
        widest_lookup=UNLIMITED,
        fewest_weights=1,
        cases=False,
        surrogate=False,
        tabulate=False,
        shifts=False,
        scaled_copies=False,
        cheap_clauses=True,
    ),
    manners=Manners(
        counts_improvements=True,
        has_threads=False,
        share=lambda facts: 0.25 if facts.is_large else 8,
        opening=0.4,
    ),
    numbers=Numbers(largest_exact=float("inf"), cut=float("inf")),
    takes_assumptions=True,
)
