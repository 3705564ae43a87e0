"""The MiniZinc Challenge's pairwise scoring, by the rules of 2024."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from statistics import fmean
from typing import NamedTuple

from fznopt.compare.measures import Outcome


class Rules(NamedTuple):
    name: str
    proof_counts: bool
    whole_seconds: bool = True


COMPLETE = Rules("complete", proof_counts=True)
INCOMPLETE = Rules("incomplete", proof_counts=False)
# Not the Challenge's: under a limit of seconds, cutting times turns most wins into ties.
EXACT = Rules("exact times", proof_counts=True, whole_seconds=False)
ALL_RULES = (COMPLETE, INCOMPLETE, EXACT)


def _merit(outcome: Outcome, rules: Rules) -> tuple[bool, bool, float]:
    solved = outcome.finished or bool(outcome.costs)
    return solved, rules.proof_counts and outcome.finished, -outcome.best


def points(own: Outcome, rival: Outcome, rules: Rules) -> float:
    own_merit, rival_merit = _merit(own, rules), _merit(rival, rules)
    if not own_merit[0]:
        return 0.0
    if own_merit != rival_merit:
        return float(own_merit > rival_merit)
    own_time, rival_time = min(own.finish, own.limit), min(rival.finish, rival.limit)
    if rules.whole_seconds:
        own_time, rival_time = math.floor(own_time), math.floor(rival_time)
    return rival_time / (own_time + rival_time) if own_time + rival_time else 0.5


def mean_points(own: Sequence[Outcome], rival: Sequence[Outcome], rules: Rules) -> float:
    """The points for one instance: the mean over every pairing of the two sides' repeats."""
    return fmean(points(first, second, rules) for first, second in product(own, rival))
