"""Answers to one instance that cannot all be true."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import permutations

from fznopt.compare.results import Run


def contradiction_in(runs: Sequence[Run]) -> str | None:
    """A sentence on the first pair of runs that disagree. Solutions found before a failure count."""
    for proof, other in permutations(runs, 2):
        if _refutes(other, proof):
            return f"{proof.configuration} {_claim(proof)}, but {other.configuration} {_claim(other)}"
    return None


def _refutes(other: Run, proof: Run) -> bool:
    if proof.status == "unsatisfiable":
        return bool(other.solutions) or other.status == "unbounded"
    if proof.status != "optimal":
        return False
    if other.status == "unbounded":
        return True
    found, optimum = other.objective, proof.objective
    if found is None or optimum is None:
        return False
    if float in (type(found), type(optimum)) and math.isclose(found, optimum, rel_tol=1e-6, abs_tol=1e-6):
        return False
    return found > optimum if proof.goal == "maximize" else found < optimum


def _claim(run: Run) -> str:
    if run.status in ("unsatisfiable", "unbounded"):
        return f"says {run.status}"
    if run.status == "optimal":
        return f"proves the optimum {run.objective}"
    return "finds a solution" if run.objective is None else f"finds the objective {run.objective}"
