"""What the race knows of each solver. Of a solver with no row it assumes nothing."""

from __future__ import annotations

from fznopt.records import NamedTuple


class Trust(NamedTuple):
    """How the solver's own complete search rates under `-f`. Any other search has a weight of 1."""

    proof_share: float = 0.35  # of the time, at least
    proof_weight: float = 6.0  # while no other search has improved on it
    sat_weight: float = 1.0  # of the embedded SAT solver


class Manners(NamedTuple):
    streams: bool = False  # -a prints each better solution at once, and there is no -i
    counts_improvements: bool = False  # -n also ends an optimisation
    has_threads: bool = True
    takes_seed: bool = False
    gains_by_probes: bool = False  # one that learns leaves a poor early choice by itself
    start_seconds: float = 0.05  # on an empty file
    free_head_start: float = 0.0  # seconds; longer where its own free search is good
    trust: Trust = Trust()
    gambles: tuple[str, ...] = ()  # passes that -O3 adds, but that lose as often as they gain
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
        free_head_start=0.08,
        trust=Trust(sat_weight=5),  # it learns nothing, so SAT often beats it
        gambles=("disjunctive",),
        tuning_values="c-d a-d decay restart restart-base restart-scale nogoods-limit",
        tuning_switches="nogoods",
    ),
    "chuffed": Manners(
        streams=True,
        has_threads=False,
        takes_seed=True,
        start_seconds=0.005,
        free_head_start=0.2,
        trust=Trust(proof_share=0.5, proof_weight=12),
        tuning_values="verbosity restart restart-base restart-scale switch-to-vsids-after sat-polarity "
        "eager-limit sat-var-limit n-of-learnts learnts-mlimit",
        tuning_switches="verbose prop-fifo vsids toggle-vsids branch-random sbps lazy finesse learn "
        "sort-learnt-level one-watch bin-clause-opt introduced-heuristic use-var-is-introduced "
        "exclude-introduced decide-introduced fd-simplify sat-simplify cumu-global disj-edge-find "
        "disj-set-bp mdd",
    ),
}
SWITCH_VALUES = ("on", "off", "true", "false", "0", "1")
