"""One solver process on one variant of the model."""

from __future__ import annotations

from fznopt.race.child import Child
from fznopt.race.output import Output
from fznopt.race.referee import Entrant
from fznopt.records import NamedTuple

SAT_RUNNER = "sat"  # its entrant's name


class Runner(NamedTuple):
    child: Child
    output: Output
    entrant: Entrant
    is_optimised: bool = False
