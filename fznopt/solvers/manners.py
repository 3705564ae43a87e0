"""How a solver behaves in a race. The defaults assume nothing."""

from __future__ import annotations

from fznopt.system.records import NamedTuple


class Sharing(NamedTuple):
    """The seconds that the other searches get for each second of the solver's own."""

    first: float = 0.25
    growth: float = 1.0  # for each second in which its own search has not improved on the best
    most: float = 1.0
    keeps_original: bool = True  # else its own search moves to the optimised file
    # Among the others, of which any that is not named here has a weight of 1.
    guest_weight: float = 1.0  # for another solver
    optimised_weight: float = 4.0


BET = Sharing(first=0.05, growth=0, keeps_original=False)


class Manners(NamedTuple):
    gains_by_racing: bool = True  # else it runs once on the original file, unless the user says otherwise
    streams: bool = False  # -a prints each better solution at once, and there is no -i
    counts_improvements: bool = False  # -n also ends an optimisation
    has_threads: bool = True
    takes_seed: bool = False
    gains_by_probes: bool = False  # one that learns leaves a poor early choice by itself
    start_seconds: float = 0.05  # on an empty file
    takes_verbose: bool = True
    has_last_words: bool = True  # it prints its statistics when it is stopped
    optimises_itself: bool = False  # it takes the original file, and runs the optimiser first
    follows_bounds: bool = False  # it takes better bounds as it runs, so it is never started again
    fixed_sharing: Sharing = Sharing()
    free_sharing: Sharing = Sharing()
    # Its own flags that only tune the search, less their dashes. Any other calls for a single run.
    tuning_values: str = ""  # those that need a value
    tuning_switches: str = ""  # those that may have one of SWITCH_VALUES, or "no-" before them


SWITCH_VALUES = ("on", "off", "true", "false", "0", "1")
