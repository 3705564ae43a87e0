"""Which target a solver's name stands for. Apart from the profiles, which the wrapper starts without."""

from __future__ import annotations

import re

from fznopt.options import TARGETS

OTHER = "std"
SOLVERS = [name for name in TARGETS if name != OTHER]


def solver_named(name: str) -> str:
    """The profile for a solver's short name, executable or library folder."""
    words = re.split(r"[^a-z]+", re.split(r"[/\\]", name.rstrip("/\\"))[-1].lower())
    return next((solver for solver in SOLVERS if solver in words), OTHER)
