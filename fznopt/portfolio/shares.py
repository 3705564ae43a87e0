"""Which solver gets a free core: a pure function of the model's facts and of how the race has gone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fznopt.portfolio.facts import Facts
from fznopt.solvers.chuffed import CHUFFED
from fznopt.solvers.gecode import GECODE
from fznopt.solvers.known import CP_SAT, MIP
from fznopt.solvers.sat import SAT

_SHARES = {CHUFFED.name: 6.0, CP_SAT.name: 3.0, GECODE.name: 2.0, SAT.name: 2.0, MIP.name: 0.25}  # else 1
# The seconds that a solver gets at its start for nothing. Most that win do so within them.
_OPENINGS = {CP_SAT.name: 2.0, SAT.name: 2.0, GECODE.name: 0.5, MIP.name: 0.5}
_COMPILATIONS_TO_ENTER = 2
_SECONDS_BEFORE_A_SECOND_COMPILATION = 3.0  # while the first has not ended
_MOSTLY_LINEAR = 0.9
_LARGE_FILE = 5 << 20
_PRICE_OF_A_GOOD_TURN = 1 / 3


def share_of(kind: str, facts: Facts) -> float:
    share = _SHARES.get(kind, 1.0)
    if kind == MIP.name and facts.has_floats:
        return 6.0
    if kind == MIP.name and facts.optimises and facts.linear_share >= _MOSTLY_LINEAR:
        return 2.0
    if kind in (GECODE.name, CP_SAT.name) and not facts.optimises:
        return share / 4
    if kind == CP_SAT.name and facts.has_scheduling:
        return 2 * share
    return share / 4 if kind in (SAT.name, MIP.name) and facts.size > _LARGE_FILE else share


def price(seconds: float, has_gained: bool) -> float:
    """What a turn counts for. It has gained if it improved the best solution or the best bound."""
    return seconds * (_PRICE_OF_A_GOOD_TURN if has_gained else 1)


class Claim(NamedTuple):
    share: float
    paid: float


def claim_of(kind: str, place: int, paid: float, facts: Facts | None, compile_seconds: float) -> Claim:
    """`paid` is the price of its turns so far. The facts come with the first compilation."""
    share = share_of(kind, facts or Facts())
    if not place:
        return Claim(share, paid)
    if not facts:
        return Claim(share, paid + place * _SECONDS_BEFORE_A_SECOND_COMPILATION)
    return Claim(share, _COMPILATIONS_TO_ENTER * compile_seconds + max(0, paid - _OPENINGS.get(kind, 0)))


def in_order(claims: Mapping[str, Claim]) -> list[str]:
    """The one that has had least for its share comes first. The earlier wins a tie."""
    return sorted(claims, key=lambda name: claims[name].paid / claims[name].share)


def widths(shares: Mapping[str, float], cores: int, threaded: Sequence[str]) -> dict[str, int]:
    """The cores of each solver. Those that are left over go to the ones that can use several."""
    found = dict.fromkeys(shares, 1)
    for _ in range(cores - len(shares) if threaded else 0):
        found[max(threaded, key=lambda name: shares[name] / found[name])] += 1
    return found
