"""Works out which real solver stands behind the wrapper, and which target suits it."""

from __future__ import annotations

import os
import re

# Predicates that only Chuffed's library writes. `fzn_all_different_int` is no sign: Gecode 6.4's has it.
_CHUFFED_PREDICATE = re.compile(rb"^(?:predicate|constraint) +chuffed_", re.MULTILINE)


def target_of(solver: str) -> str:
    """The optimiser's target for a solver's short name or executable."""
    words = re.split(r"[^a-z]+", os.path.basename(solver).lower())
    return next((name for name in ("gecode", "chuffed") if name in words), "std")
