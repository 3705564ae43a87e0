"""What `fznopt solve` says after "unsatisfiable". By then it has become MiniZinc, so its solver must say it."""

from __future__ import annotations

import os
import sys

HINT = "fznopt: to see which constraints conflict, run `fznopt explain --conflict` on the same files."
_VARIABLE = "FZNOPT_SOLVES_A_MODEL"


def ask_for_hint() -> None:
    os.environ[_VARIABLE] = "1"


def give_hint() -> None:
    if _VARIABLE in os.environ:
        print(HINT, file=sys.stderr, flush=True)
