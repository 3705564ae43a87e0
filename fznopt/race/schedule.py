"""Who runs now, and who starts again from the best solution: a pure function of how the race has gone."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Sequence

from fznopt.race.prospects import Prospects
from fznopt.race.timing import SIDE_ADVANCE, SIDE_SHARE
from fznopt.race.variants import BOLD, OPTIMISER, ORIGINAL, SUCCESSOR, Role, Variant
from fznopt.records import NamedTuple

K = dict(
    trial=0.05,
    favshare=0.1,
    proof=4,
    succ=1.5,
    opt=2,
    local=1,
    complete=1,
    rate=8,
    luck=2,
    turn=0.05,
    quiet=1,
    bold=0,
    boldshare=0.05,
    shortest=0.05,
    eps=0.1,
)
K.update(json.loads(os.environ.get("K", "{}")))


class Turn(NamedTuple):
    variant: Variant
    seconds: float
    gain: float = 0.0  # by how much it improved the best cost; for want of one, the new solutions
    ended: float = 0.0  # in seconds of the race


class Standing(NamedTuple):
    turns: Sequence[Turn]
    candidates: Sequence[Variant]  # those that are alive or may be started
    alive: frozenset[Variant]
    stale: frozenset[Variant] = frozenset()  # alive, but others have found better
    prospects: Prospects | None = None  # None until the optimiser is done
    is_free: bool = False
    cores: int = 1
    has_threads: bool = False
    load_seconds: float = 0.0
    optimiser_seconds: float = 0.0
    seconds_left: float = math.inf

    @property
    def elapsed(self) -> float:
        return self.turns[-1].ended

    def spent(self, variants: Iterable[Variant]) -> float:
        chosen = set(variants)
        return sum(turn.seconds for turn in self.turns if turn.variant in chosen)


class Round(NamedTuple):
    running: tuple[Variant, ...]
    seconds: float
    restarted: frozenset[Variant] = frozenset()


def width(variant: Variant, standing: Standing) -> int:
    """The cores that it takes. Threads divide one search tree well, but not short restarts."""
    threaded = standing.has_threads and variant.role in (Role.ORIGINAL, Role.SUCCESSOR, Role.BOLD)
    return standing.cores if threaded else 1


def _filled(ranked: Iterable[Variant], standing: Standing) -> tuple[Variant, ...]:
    """The first, and those after it that still find a core."""
    running: list[Variant] = []
    for variant in ranked:
        if sum(width(each, standing) for each in (*running, variant)) <= standing.cores:
            running.append(variant)
    return tuple(running)


def _turn_seconds(standing: Standing) -> float:
    return max(K["shortest"], 2 * standing.load_seconds, K["turn"] * standing.elapsed)


def _leader(standing: Standing) -> Variant:
    """Both follow one annotation, so whoever last found something new is further on."""
    provers = [each for each in standing.candidates if each in (ORIGINAL, SUCCESSOR)]
    if len(provers) == 1:
        return provers[0]
    is_favoured = standing.prospects is Prospects.FAVOURITE
    turns, had = list(standing.turns), {ORIGINAL: 0.0, SUCCESSOR: 0.0}
    leader = SUCCESSOR if is_favoured else ORIGINAL
    for turn in turns:
        had[turn.variant] = had.get(turn.variant, 0) + turn.seconds
        # A favourite first gets the time that it would need to catch up at no better speed.
        is_catching_up = is_favoured and had[SUCCESSOR] < had[ORIGINAL]
        if turn.gain and turn.variant in standing.candidates and not is_catching_up:
            leader = turn.variant
    return leader


def _fixed_round(standing: Standing) -> Round:
    """The leader keeps so much of the time that the others cannot cost it more than a fifth."""
    leader = _leader(standing)
    others = [each for each in standing.candidates if each != leader]
    turn = _turn_seconds(standing)
    if not others:
        return Round((leader,), max(turn, 0.25))
    restarted = frozenset(standing.stale & {BOLD})
    if width(leader, standing) < standing.cores:
        return Round(_filled([leader, *others], standing), turn, restarted)
    led = standing.spent([leader])
    on_side = sum(each.seconds for each in standing.turns) - led
    needs = {each: turn if each in standing.alive else turn + standing.load_seconds for each in others}
    waits = {}
    for each in others:
        had = standing.spent([each])
        if each == OPTIMISER:
            needs[each] = max(standing.optimiser_seconds - had, turn)
            waits[each] = 0.0
        elif each == ORIGINAL:
            lost_at = max((t.ended for t in standing.turns if t.variant == ORIGINAL and t.gain), default=0)
            recent = sum(t.seconds for t in standing.turns[1:] if t.variant == ORIGINAL and t.ended > lost_at)
            waits[each] = (recent + turn) / K["favshare"] - led
        else:
            waits[each] = (had - 0.1 - 2 * standing.load_seconds) / K[
                "trial" if each == SUCCESSOR else "boldshare"
            ] - led
        if each != ORIGINAL:
            waits[each] = max(waits[each], (on_side + needs[each] - SIDE_ADVANCE) / SIDE_SHARE - led)
    due = min(others, key=lambda each: waits[each])
    if waits[due] > 0.01:
        return Round((leader,), min(waits[due], max(turn, 0.25)))
    return Round((due,), needs[due], restarted & {due})


def _base_weight(variant: Variant, standing: Standing) -> float:
    is_overtaken = ORIGINAL in standing.stale or ORIGINAL not in standing.candidates
    last_gain = max((turn.ended for turn in standing.turns if turn.gain), default=0.0)
    # The longer nothing improves, the likelier it is that a proof is all that is left.
    proof = K["proof"] * (1 + K["quiet"] * (1 - 2 * last_gain / standing.elapsed))
    proof = max(proof, 1)
    if variant.role is Role.ORIGINAL:
        return 0.3 if is_overtaken and SUCCESSOR in standing.candidates else proof
    if variant.role is Role.SUCCESSOR:
        return proof if is_overtaken or standing.prospects is Prospects.FAVOURITE else K["succ"]
    return {
        Role.OPTIMISER: K["opt"],
        Role.LOCAL: K["local"],
        Role.COMPLETE: K["complete"],
        Role.BOLD: K["bold"],
    }[variant.role]


def _free_round(standing: Standing) -> Round:
    """Each variant gets a share by its role, and more while it improves the objective fastest."""
    rates: dict[Variant, float] = {}
    luck: dict[Variant, float] = {}
    used: dict[Variant, float] = {}
    horizon = max(0.5 * standing.elapsed, 20 * standing.load_seconds, 0.5)
    for turn in standing.turns:
        rates[turn.variant] = turn.gain / max(turn.seconds, 1e-3)
        luck[turn.variant] = 0.6 * luck.get(turn.variant, 0) + 0.4 * bool(turn.gain)
        used[turn.variant] = used.get(turn.variant, 0) + turn.seconds * math.exp(
            (turn.ended - standing.elapsed) / horizon
        )
    fastest = max((rates.get(each, 0) for each in standing.candidates), default=0) or 1

    def weight(variant: Variant) -> float:
        bonus = K["rate"] * rates.get(variant, 0) / fastest + K["luck"] * luck.get(variant, 0)
        return _base_weight(variant, standing) + bonus

    turn_seconds = _turn_seconds(standing)
    ranked = sorted(
        standing.candidates, key=lambda each: (used.get(each, 0) + turn_seconds * K["eps"]) / weight(each)
    )
    running = _filled(ranked, standing)
    restarted = frozenset(each for each in running if each in standing.stale and each != ORIGINAL)
    is_loading = restarted or not standing.alive.issuperset(running)
    return Round(running, turn_seconds + standing.load_seconds * bool(is_loading), restarted)


def next_round(standing: Standing) -> Round:
    if standing.candidates == [OPTIMISER]:
        return Round((OPTIMISER,), _turn_seconds(standing))
    return _free_round(standing) if standing.is_free else _fixed_round(standing)
