"""Which target a solver's name stands for. Apart from the profiles, which the wrapper starts without."""

from __future__ import annotations

from fznopt.options import TARGETS

OTHER = "std"
SOLVERS = [name for name in TARGETS if name != OTHER]


def solver_named(name: str) -> str:
    """The profile for a solver's short name, executable or library folder."""
    last = name.replace("\\", "/").rstrip("/").rpartition("/")[2].lower()
    words = "".join([letter if "a" <= letter <= "z" else " " for letter in last]).split()
    return next((solver for solver in SOLVERS if solver in words), OTHER)
