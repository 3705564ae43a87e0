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
    solo_flags: tuple[str, ...] = ()  # these send output elsewhere, or show one search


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
        solo_flags=("o", "mode"),
    ),
    "chuffed": Manners(
        streams=True,
        has_threads=False,
        takes_seed=True,
        start_seconds=0.005,
        free_head_start=0.2,
        trust=Trust(proof_share=0.5, proof_weight=12),
        solo_flags=("print-sol", "no-print-sol"),
    ),
}
SOLO_FLAGS = ("cp-profiler", "cpprofiler")
