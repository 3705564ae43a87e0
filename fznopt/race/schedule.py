"""Who runs now, and who starts again from the best solution: a pure function of how the race has gone."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from fznopt.race import sprints
from fznopt.race.prospects import Prospects
from fznopt.race.solvers import Trust
from fznopt.race.timing import SIDE_ADVANCE, SIDE_SHARE
from fznopt.race.variants import OPTIMISER, ORIGINAL, PROBE, SAT, SPRINT, SUCCESSOR, Variant
from fznopt.records import NamedTuple

_PROVERS = (ORIGINAL, SUCCESSOR)
_SHORTEST_TURN = 0.05  # seconds
_TURN_SHARE = 0.05  # of the time so far
_LONGEST_LEAD = 0.25  # seconds; memory is checked between rounds

# Under fixed search, the shares of the prover that is behind.
_ORIGINALS_SHARE = 0.1
_SUCCESSORS_SHARE = 0.03
_TRIAL_SHARE = 0.25  # in place of SIDE_SHARE, so that the optimised file is tried soon after it is made
_SPRINTS_SHARE = 0.08
_SPRINT_PATIENCE = 4  # times what it should take; a pause would spoil its clock
_PROBES_SHARE = 0.02  # since the last one that found a solution
_PROBES_ADVANCE = 0.085  # seconds; the first is the likeliest to pay, and each one delays the optimiser
_CATCHING_UP = 4  # times what the original had run when a probe passed it
_SHORTEST_PROBE = 0.03  # seconds of search

# Under free search, weights. A search that brings nothing has 1.
_RATE_WEIGHT = 8  # for improving the objective fastest
_LUCK_WEIGHT = 2  # for having improved it in every recent turn
_SUCCESSOR_WEIGHT = 1.5
_OVERTAKEN_WEIGHT = 0.3  # for the original, when the successor does its search with a better bound
_OPTIMISER_DELAY = 5  # times what it will take; other searches show their worth sooner
_SAT_DELAY = 3  # likewise, since it begins by optimising


class Turn(NamedTuple):
    variant: Variant
    seconds: float
    gain: float = 0.0  # by how much it improved the best cost; for want of one, the new solutions
    ended: float = 0.0  # in seconds of the race


class Standing(NamedTuple):
    turns: Sequence[Turn]  # the first is the head start
    candidates: Sequence[Variant]  # those that are alive or may be started; the earlier wins a tie
    alive: frozenset[Variant]
    stale: frozenset[Variant] = frozenset()  # alive, but others have found better
    prospects: Prospects | None = None  # None until the optimiser is done
    is_free: bool = False
    cores: int = 1
    has_threads: bool = False
    load_seconds: float = 0.0
    optimiser_seconds: float = 0.0
    seconds_left: float = math.inf
    trust: Trust = Trust()
    unoptimised: frozenset[Variant] = frozenset()  # alive, and started before the optimised file came

    @property
    def elapsed(self) -> float:
        return self.turns[-1].ended

    def spent(self, *variants: Variant) -> float:
        """By these, or by all."""
        return sum(turn.seconds for turn in self.turns if not variants or turn.variant in variants)


class Round(NamedTuple):
    running: tuple[Variant, ...]
    seconds: float
    restarted: frozenset[Variant] = frozenset()


def width(variant: Variant, standing: Standing) -> int:
    """The cores that it takes. Threads divide one search tree well, but not short restarts."""
    return standing.cores if standing.has_threads and variant in _PROVERS else 1


def _filled(ranked: Iterable[Variant], standing: Standing) -> tuple[Variant, ...]:
    """The first, and those after it that still find a core."""
    running: list[Variant] = []
    for variant in ranked:
        if sum(width(each, standing) for each in (*running, variant)) <= standing.cores:
            running.append(variant)
    return tuple(running)


def _turn_seconds(standing: Standing) -> float:
    return max(_SHORTEST_TURN, 2 * standing.load_seconds, _TURN_SHARE * standing.elapsed)


def _passed_by_probe(standing: Standing) -> float:
    """How long the original had run when a probe passed it. 0 if none has, or if it has caught up since."""
    had = passed = 0.0
    for turn in standing.turns:
        if turn.variant == ORIGINAL:
            had += turn.seconds
            passed = 0.0 if turn.gain else passed
        elif turn.variant == PROBE and turn.gain:
            passed = passed or had
    return passed


def _leader(standing: Standing) -> Variant:
    """All follow one annotation, so whoever last found something new is further on."""
    provers = [each for each in standing.candidates if each in _PROVERS]
    if len(provers) < 2:
        return (provers or standing.candidates)[0]
    is_favoured = standing.prospects is Prospects.FAVOURITE
    if passed := _passed_by_probe(standing):
        # A bolder bound can lead into another tree, which may be worse. So the original gets time to answer.
        return SUCCESSOR if is_favoured or standing.spent(ORIGINAL) >= _CATCHING_UP * passed else ORIGINAL
    leader = SUCCESSOR if is_favoured else ORIGINAL
    had = dict.fromkeys(_PROVERS, 0.0)
    for turn in standing.turns:
        if turn.variant in had:
            had[turn.variant] += turn.seconds
            # A favourite first gets the time that it would need to catch up at no better speed.
            is_catching_up = is_favoured and had[SUCCESSOR] < had[ORIGINAL]
            if turn.gain and (turn.variant == SUCCESSOR or not is_catching_up):
                leader = turn.variant
    return leader


def _outdated(standing: Standing) -> frozenset[Variant]:
    """The successor, if a probe has passed it or a better file has come. It starts again even if it leads."""
    finders = [turn.variant for turn in standing.turns if turn.gain]
    is_passed = finders[-1:] == [PROBE] and SUCCESSOR in standing.stale
    has_worse_file = standing.prospects is Prospects.FAVOURITE and SUCCESSOR in standing.unoptimised
    return frozenset([SUCCESSOR] * (is_passed or has_worse_file))


def _spent_on_probes_in_vain(standing: Standing) -> float:
    seconds = 0.0
    for turn in standing.turns:
        if turn.variant == PROBE:
            seconds = 0.0 if turn.gain else seconds + turn.seconds
    return seconds


def _side_turn(variant: Variant, leader: Variant, standing: Standing) -> tuple[float, float]:
    """How much more time the leader gets before this one's next turn, and the length of that turn."""
    led, had, turn = standing.spent(leader), standing.spent(variant), _turn_seconds(standing)
    if variant == ORIGINAL:
        return (had - standing.turns[0].seconds + turn) / _ORIGINALS_SHARE - standing.elapsed, turn
    is_passed = bool(_passed_by_probe(standing))
    if is_passed and leader == SUCCESSOR:
        led = standing.spent(*_PROVERS)  # the successor took over from the original, and lost nothing by it
    share, due = SIDE_SHARE, 0.0
    if variant == OPTIMISER:
        # In one piece and as late as the share allows, so a search that ends before then loses nothing.
        length = max(standing.optimiser_seconds - had, turn)
    elif variant == SPRINT:
        length = sprints.SECONDS + standing.load_seconds
        due = 2 * length / _SPRINTS_SHARE
    elif variant == PROBE:
        length = standing.load_seconds + max(_SHORTEST_PROBE, _PROBES_SHARE * standing.elapsed / 3)
        due = (_spent_on_probes_in_vain(standing) + length - _PROBES_ADVANCE) / _PROBES_SHARE
    elif had and (is_passed or standing.prospects is Prospects.CONTENDER):
        length = turn
    elif had:
        length, due = had, 2 * had / _SUCCESSORS_SHARE
    else:
        # A file that is far better shows it at once. After that, the share is only an insurance.
        length, share = turn + standing.load_seconds, _TRIAL_SHARE
    # There must be time left to make use of what the turn shows.
    if standing.seconds_left < max(2 * length, standing.elapsed * (1 if variant == SPRINT else 0.25)):
        return math.inf, length
    affordable = (standing.spent() - led + length - SIDE_ADVANCE) / share
    return max(due, affordable) - led, length


def _fixed_round(standing: Standing) -> Round:
    leader = _leader(standing)
    others = [each for each in standing.candidates if each != leader]
    if leader != ORIGINAL or width(leader, standing) < standing.cores:
        others = [each for each in others if each != SPRINT]  # the optimised file has its time already
    lead = max(_turn_seconds(standing), _LONGEST_LEAD)
    if not others or width(leader, standing) < standing.cores:
        return Round(_filled([leader, *others], standing), lead)
    side = min(others, key=lambda each: _side_turn(each, leader, standing))
    wait, length = _side_turn(side, leader, standing)
    if wait > 0.01:
        return Round((leader,), min(wait, lead))
    if side == SPRINT:
        return Round((SPRINT,), _SPRINT_PATIENCE * length)
    return Round((side,), length, standing.stale & {side} - {ORIGINAL})


def _base_weight(variant: Variant, standing: Standing) -> float:
    if variant not in _PROVERS:
        return standing.trust.sat_weight if variant == SAT else 1
    # The longer the other searches bring nothing, the likelier it is that the solver's own is the best.
    last_gain = max(
        (turn.ended for turn in standing.turns if turn.gain and turn.variant not in _PROVERS), default=0.0
    )
    proof = max(1, standing.trust.proof_weight * (1 - last_gain / standing.elapsed))
    is_overtaken = ORIGINAL in standing.stale or ORIGINAL not in standing.candidates
    if variant == ORIGINAL:
        return _OVERTAKEN_WEIGHT if is_overtaken and SUCCESSOR in standing.candidates else proof
    return proof if is_overtaken or standing.prospects is Prospects.FAVOURITE else _SUCCESSOR_WEIGHT


def _free_round(standing: Standing) -> Round:
    """Each variant gets a share by its role, and more while it improves the objective fastest."""
    rates: dict[Variant, float] = {}
    luck: dict[Variant, float] = {}
    used: dict[Variant, float] = {}
    horizon = max(0.5 * standing.elapsed, 20 * standing.load_seconds, 0.5)
    for variant, seconds, gain, ended in standing.turns:
        rates[variant] = gain / max(seconds, 1e-3)
        luck[variant] = 0.6 * luck.get(variant, 0) + 0.4 * bool(gain)
        used[variant] = used.get(variant, 0) + seconds * math.exp((ended - standing.elapsed) / horizon)
    fastest = max(rates.get(each, 0) for each in standing.candidates) or 1
    turn_seconds = _turn_seconds(standing)

    def due(variant: Variant) -> float:
        bonus = _RATE_WEIGHT * rates.get(variant, 0) / fastest + _LUCK_WEIGHT * luck.get(variant, 0)
        return (used.get(variant, 0) + turn_seconds / 50) / (_base_weight(variant, standing) + bonus)

    ranked = sorted(standing.candidates, key=due)
    if standing.elapsed < _OPTIMISER_DELAY * standing.optimiser_seconds:
        ranked.sort(key=lambda each: each == OPTIMISER)
    if standing.elapsed < _SAT_DELAY * standing.optimiser_seconds:
        ranked.sort(key=lambda each: each == SAT)
    provers = [each for each in ranked if each in _PROVERS]
    if provers and standing.spent(*provers) < standing.trust.proof_share * standing.spent():
        best = max(provers, key=lambda each: _base_weight(each, standing))
        ranked.sort(key=lambda each: each != best)
    running = _filled(ranked, standing)
    restarted = standing.stale.intersection(running) - {ORIGINAL, SAT}
    is_loading = bool(restarted) or not standing.alive.issuperset(running)
    return Round(running, turn_seconds + standing.load_seconds * is_loading, restarted)


def next_round(standing: Standing) -> Round:
    round = _free_round(standing) if standing.is_free else _fixed_round(standing)
    return round._replace(restarted=round.restarted | _outdated(standing).intersection(round.running))
