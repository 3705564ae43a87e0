"""What the race knows of each solver. Of a solver with no row it assumes nothing."""

from __future__ import annotations

from fznopt.records import NamedTuple


class Sharing(NamedTuple):
    """The seconds that the other searches get for each second of the solver's own."""

    first: float = 0.25
    growth: float = 1.0  # for each second in which its own search has not improved on the best
    most: float = 1.0
    keeps_original: bool = True  # else its own search moves to the optimised file
    # Among the others, of which any that is not named here has a weight of 1.
    sat_weight: float = 1.0
    optimised_weight: float = 4.0


_BET = Sharing(first=0.05, growth=0, keeps_original=False)


class Manners(NamedTuple):
    streams: bool = False  # -a prints each better solution at once, and there is no -i
    counts_improvements: bool = False  # -n also ends an optimisation
    has_threads: bool = True
    takes_seed: bool = False
    gains_by_probes: bool = False  # one that learns leaves a poor early choice by itself
    start_seconds: float = 0.05  # on an empty file
    takes_verbose: bool = True
    fixed_sharing: Sharing = Sharing()
    free_sharing: Sharing = Sharing()
    # Its own flags that only tune the search, less their dashes. Any other calls for a single run.
    tuning_values: str = ""  # those that need a value
    tuning_switches: str = ""  # those that may have one of SWITCH_VALUES, or "no-" before them


MANNERS = {
    "gecode": Manners(
        streams=True,
        counts_improvements=True,
        takes_seed=True,
        gains_by_probes=True,
        start_seconds=0.025,
        takes_verbose=False,
        fixed_sharing=_BET,
        # It has no free search of its own and learns nothing, so the others often beat it.
        free_sharing=Sharing(first=2, most=2, keeps_original=False, sat_weight=5),
        tuning_values="c-d a-d decay restart restart-base restart-scale nogoods-limit",
        tuning_switches="nogoods",
    ),
    "chuffed": Manners(
        streams=True,
        has_threads=False,
        takes_seed=True,
        start_seconds=0.005,
        fixed_sharing=_BET,
        tuning_values="verbosity restart restart-base restart-scale switch-to-vsids-after sat-polarity "
        "eager-limit sat-var-limit n-of-learnts learnts-mlimit",
        tuning_switches="verbose prop-fifo vsids toggle-vsids branch-random sbps lazy finesse learn "
        "sort-learnt-level one-watch bin-clause-opt introduced-heuristic use-var-is-introduced "
        "exclude-introduced decide-introduced fd-simplify sat-simplify cumu-global disj-edge-find "
        "disj-set-bp mdd",
    ),
}
SWITCH_VALUES = ("on", "off", "true", "false", "0", "1")
