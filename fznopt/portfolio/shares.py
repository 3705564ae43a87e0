"""Which solver gets a free core: a pure function of the model's facts and of how the race has gone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fznopt.portfolio.facts import Facts
from fznopt.solvers.chuffed import CHUFFED
from fznopt.solvers.gecode import GECODE
from fznopt.solvers.known import CP_SAT, MIP
from fznopt.solvers.sat import SAT

_SHARES = {CHUFFED.name: 6.0, GECODE.name: 3.0, CP_SAT.name: 2.0, SAT.name: 2.0}  # any other has 1
_MOSTLY_LINEAR = 0.9
_LARGE_FILE = 5 << 20
_PRICE_OF_A_GOOD_TURN = 1 / 3


def share_of(kind: str, facts: Facts) -> float:
    share = _SHARES.get(kind, 1.0)
    if kind == MIP.name and (facts.has_floats or (facts.optimises and facts.linear_share >= _MOSTLY_LINEAR)):
        return 6.0
    if kind == MIP.name and (facts.has_scheduling or not facts.optimises):
        return share / 4
    return share / 4 if kind in (SAT.name, MIP.name) and facts.size > _LARGE_FILE else share


def price(seconds: float, has_gained: bool) -> float:
    """What a turn counts for. It has gained if it improved the best solution or the best bound."""
    return seconds * (_PRICE_OF_A_GOOD_TURN if has_gained else 1)


class Claim(NamedTuple):
    share: float
    paid: float  # the price of its turns so far, or of getting ready if it has had none


def in_order(claims: Mapping[str, Claim]) -> list[str]:
    """The one that has had least for its share comes first. The earlier wins a tie."""
    return sorted(claims, key=lambda name: claims[name].paid / claims[name].share)


def widths(shares: Mapping[str, float], cores: int, threaded: Sequence[str]) -> dict[str, int]:
    """The cores of each solver. Those that are left over go to the ones that can use several."""
    found = dict.fromkeys(shares, 1)
    for _ in range(cores - len(shares) if threaded else 0):
        found[max(threaded, key=lambda name: shares[name] / found[name])] += 1
    return found
