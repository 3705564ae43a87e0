"""Symmetry breaking for interchangeable variables and values. This loses solutions."""

from fznopt.optimiser.passes.base import PRUNING, Advice, Pass
from fznopt.optimiser.passes.symmetry.breaking import run

PASS = Pass(
    "symmetry",
    "order interchangeable variables and values",
    run,
    "prune",
    level=2,
    is_linear=False,
    worth=PRUNING,
    advice=Advice(
        "some variables or values are interchangeable, which {these} settle{s}",
        "If one best solution is enough, order them inside `symmetry_breaking_constraint`.",
        "solve",
    ),
)
