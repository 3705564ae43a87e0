"""How a solver behaves in a race. The defaults assume nothing."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fznopt.flatzinc.facts import Facts


class Manners(NamedTuple):
    gains_by_racing: bool = True  # else it runs once on the original file, unless the user says otherwise
    is_in_minizinc: bool = False  # as the MIP solvers are, of which one runs at a time
    streams: bool = False  # -a prints each better solution at once, and there is no -i
    counts_improvements: bool = False  # -n also ends an optimisation
    has_threads: bool = True
    takes_seed: bool = False
    takes_verbose: bool = True
    start_seconds: float = 0.05  # on an empty file
    # Without -f and with it: its own search does not move from the original file to the optimised one.
    keeps_original: tuple[bool, bool] = (True, True)
    successor: str = ""  # under -f, the search that goes on from the best solution in place of its own
    gains_by_probes: bool = False  # one that learns leaves a poor early choice by itself
    guest_weight: float = 1.0  # of the SAT solver beside its other searches, each of which has 1
    share: Callable[[Facts], float] = lambda _: 1.0  # of the time, among several solvers
    opening: float = 0.0  # the seconds that it gets there for nothing; most that win do so within them
    # Its own flags that only tune the search, less their dashes. Any other calls for a single run.
    tuning_values: str = ""  # those that need a value
    tuning_switches: str = ""  # those that may have one of SWITCH_VALUES, or "no-" before them

    def takes(self, flag: str) -> bool:
        return {"-p": self.has_threads, "-v": self.takes_verbose, "-i": not self.streams}.get(flag, True)


SWITCH_VALUES = ("on", "off", "true", "false", "0", "1")
