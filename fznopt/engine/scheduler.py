"""Who runs, who pauses and who starts again: a pure function of how the jobs have done.

A free core goes to the job that has lately had least for its share.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

SHORTEST_TURN, _LONGEST_TURN = 0.05, 1.0  # seconds; memory is checked between turns
_TURN_SHARE = 0.05  # of the time so far
_PRICE_OF_A_GOOD_TURN = 1 / 3
_RATE_BONUS = 8  # for narrowing the gap fastest
_LUCK_BONUS = 2  # for having narrowed it in every recent turn


class Share(NamedTuple):
    """What a job may ask for. Times are in seconds of the run."""

    weight: float  # with 0, it gets only a core that nobody else wants
    bonus: float = 0.0  # the unit of weight that progress earns
    due: float = 0.0  # until then it gets only such a core
    earliest: float = 0.0  # and until then none, since starting it would hold up an instant answer
    opening: float = 0.0  # its first seconds are free, so it has them in one piece
    least: float = 0.0  # it gets this part of a core, whatever the others do
    threads: int = 1
    load: float = 0.0  # how long it takes before it searches
    patience: float = math.inf  # behind the best solution, it starts again after so long without one


class Account(NamedTuple):
    """How a job has done."""

    spent: float = 0.0
    price: float = 0.0  # of its turns, as of the last; the older ones count for less
    last: float = 0.0  # when that turn ended
    rate: float = 0.0  # its gain in a second of that turn
    luck: float = 0.0
    stalled: float = 0.0  # its seconds since it started or last gained
    first: float = math.inf  # when its first turn began

    def price_at(self, now: float) -> float:
        return self.price * math.exp((self.last - now) / max(0.5, now / 2))

    def after(self, share: Share, seconds: float, gain: float, now: float) -> Account:
        paid = max(0.0, min(seconds, self.spent + seconds - share.opening)) * share.threads
        return Account(
            self.spent + seconds,
            self.price_at(now) + paid * (_PRICE_OF_A_GOOD_TURN if gain else 1),
            now,
            gain / max(seconds, 1e-3),
            0.6 * self.luck + 0.4 * bool(gain),
            0.0 if gain else self.stalled + seconds,
            min(self.first, now - seconds),
        )


class Candidate(NamedTuple):
    share: Share
    account: Account = Account()
    is_alive: bool = False
    is_behind: bool = False  # others have found better than it looks for


class Round(NamedTuple):
    """By the candidates' places."""

    running: list[int]
    restarted: list[int]
    seconds: float


def next_round(candidates: Sequence[Candidate], cores: int, now: float) -> Round:
    """The earlier candidate wins a tie."""
    fastest = max(each.account.rate for each in candidates) or 1
    turn = min(max(SHORTEST_TURN, _TURN_SHARE * now), _LONGEST_TURN)

    def rank(place: int) -> tuple[float, float]:
        share, account, *_ = candidates[place]
        if share.least and account.spent < share.least * (now + turn - min(now, account.first)):
            return -1, 0
        if now < share.due or not share.weight:
            return 1, share.due if share.weight else math.inf
        bonus = _RATE_BONUS * account.rate / fastest + _LUCK_BONUS * account.luck
        return 0, account.price_at(now) / (share.weight + share.bonus * bonus)

    places = [place for place, each in enumerate(candidates) if now >= each.share.earliest]
    order = sorted(places or [0], key=rank)
    running: list[int] = []
    free = cores
    for place in order:
        if candidates[place].share.threads <= free or not running:
            running.append(place)
            free -= candidates[place].share.threads
    # Too many threads are better than an idle core.
    running += [place for place in order if place not in running][: free > 0]
    restarted, seconds = [], turn
    for place in running:
        share, account, is_alive, is_behind = candidates[place]
        if is_behind and account.stalled >= share.patience:
            restarted.append(place)
        is_loading = not is_alive or place in restarted
        seconds = max(seconds, max(turn, 2 * share.load) + share.load if is_loading else 0)
    waits = [
        time - now for each in candidates for time in (each.share.earliest, each.share.due) if time > now
    ]
    return Round(running, restarted, min([seconds, *waits]))
