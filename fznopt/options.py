"""What a caller can choose about one optimiser run."""

from __future__ import annotations

from typing import NamedTuple

LEVELS = (0, 1, 2, 3)
EXTRACTION_POLICIES = ("paying", "all")
KEPT = ("solutions", "optimum")
AC_ALGORITHMS = ("x-cse", "i-cse", "i-cse-nc", "i-cse-iter")
_BASIC_HEURISTICS = ("most-occurrences", "fewest-occurrences", "largest", "smallest")
HEURISTICS = _BASIC_HEURISTICS + tuple(f"non-blocking-{name}" for name in _BASIC_HEURISTICS)


class Options(NamedTuple):
    """The command line's optimiser flags. Give them by keyword."""

    level: int = 2
    target: str | None = None  # None: infer it from the model
    enable: tuple[str, ...] = ()
    disable: tuple[str, ...] = ()
    extract: str = "paying"
    ac_cse: str = "x-cse"
    heuristic: str = "most-occurrences"
    time_limit: float | None = None  # seconds
    library: str | None = None  # the solver's MiniZinc library; None: the one that the model names
    keep: str = "solutions"  # "optimum" lets solutions go, but not the optimum or the last of them
