"""What a solver's word is worth on one file."""

from __future__ import annotations

import math
from typing import NamedTuple

from fznopt.flatzinc.outline import Outline
from fznopt.solvers.solver import Solver


class Standing(NamedTuple):
    """The default is exact: its solutions are printed, and its proof ends the run."""

    unfit: str = ""  # why it would misread the file, and so does not run
    is_approximate: bool = False  # the evaluator checks its solutions, and others may refute its proof
    cut: float = math.inf  # it cuts `var int` to this, so its proof needs an audit
    doubt: str = ""  # why its proof is worth nothing

    @property
    def is_exact(self) -> bool:
        return self == Standing()


def standing_of(solver: Solver, outline: Outline) -> Standing:
    numbers, has_floats = solver.numbers, outline.has_floats
    if has_floats and not numbers.takes_floats:
        return Standing("the model has floats")
    largest = outline.largest_integer if numbers.largest_exact < math.inf else 0
    if largest > numbers.largest_read:
        return Standing(f"the model has the number {largest}, which is beyond its range")
    doubt = f"the number {largest} may be beyond its range" * (largest > numbers.largest_exact)
    is_cut = numbers.cut < math.inf and outline.has_unbounded_integers
    return Standing(
        "", numbers.are_floats or has_floats or bool(doubt), numbers.cut if is_cut else math.inf, doubt
    )
