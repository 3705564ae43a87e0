"""The schedule on made-up races, with no solver running."""

import pytest

from fznopt.race.prospects import Prospects
from fznopt.race.schedule import Standing, Turn, next_round, width
from fznopt.race.variants import OPTIMISER, ORIGINAL, PROBE, SPRINT, SUCCESSOR, Role, Variant

LNS, WDEG = Variant(Role.STRATEGY, "lns"), Variant(Role.STRATEGY, "wdeg")


def play(candidates, improving=(), seconds=30, **facts):
    """Yields the standing after each round. The `improving` gain in every turn."""
    turns = [Turn(ORIGINAL, 0.3, 0, 0.3)]
    while turns[-1].ended < seconds:
        standing = Standing(turns, candidates, frozenset(candidates), **facts)
        round = next_round(standing)
        assert 0 < sum(width(each, standing) for each in round.running) <= standing.cores
        ended = standing.elapsed + round.seconds
        turns = turns + [Turn(each, round.seconds, each in improving, ended) for each in round.running]
        yield standing._replace(turns=turns)


def share(variant, *arguments, **facts):
    *_, last = play(*arguments, **facts)
    return last.spent(variant) / last.elapsed


@pytest.mark.parametrize("load", [0.01, 0.5])
@pytest.mark.parametrize("other", [OPTIMISER, SUCCESSOR, PROBE])
def test_under_fixed_search_the_original_never_falls_far_behind(other, load):
    for standing in play(
        [ORIGINAL, other], load_seconds=load, optimiser_seconds=2, prospects=Prospects.OUTSIDER
    ):
        assert standing.elapsed <= 1.25 * standing.spent(ORIGINAL) + 0.05


def test_a_successor_that_shows_nothing_keeps_a_small_share():
    assert 0.01 < share(SUCCESSOR, [ORIGINAL, SUCCESSOR], seconds=600, prospects=Prospects.OUTSIDER) < 0.04


@pytest.mark.parametrize(("left", "expected"), [(60, SPRINT), (5, ORIGINAL)])
def test_sprints_come_only_with_time_to_use_their_result(left, expected):
    turns, racing = [Turn(ORIGINAL, 8, 0, 8), Turn(SUCCESSOR, 0.3, 0, 8.3)], [ORIGINAL, SUCCESSOR]
    standing = Standing(turns, [*racing, SPRINT], frozenset(racing), seconds_left=left)
    assert next_round(standing).running == (expected,)


def test_a_contender_gets_what_the_original_can_spare_and_no_more():
    standings = list(play([ORIGINAL, SUCCESSOR, PROBE], prospects=Prospects.CONTENDER))
    assert all(each.elapsed <= 1.25 * each.spent(ORIGINAL) + 0.05 for each in standings)
    assert standings[-1].spent(SUCCESSOR) > 0.1 * standings[-1].elapsed


def test_probes_that_find_nothing_keep_a_small_share():
    assert 0.01 < share(PROBE, [ORIGINAL, PROBE], seconds=600) < 0.025


@pytest.mark.parametrize(
    ("finder", "unoptimised", "is_restarted"),
    [(PROBE, [], True), (SUCCESSOR, [SUCCESSOR], True), (ORIGINAL, [], False)],
)
def test_a_leading_successor_starts_again_only_after_a_probe_or_for_a_better_file(
    finder, unoptimised, is_restarted
):
    racing = [ORIGINAL, SUCCESSOR]
    standing = Standing(
        [Turn(ORIGINAL, 0.3, 0, 0.3), Turn(finder, 0.05, 9, 0.35)],
        racing,
        frozenset(racing),
        stale=frozenset(racing) - {finder},
        prospects=Prospects.FAVOURITE,
        unoptimised=frozenset(unoptimised),
    )
    round = next_round(standing)
    assert (round.running, SUCCESSOR in round.restarted) == ((SUCCESSOR,), is_restarted)


def after_a_probes_success(*later):
    turns, racing = [Turn(ORIGINAL, 0.3, 1, 0.3)], [ORIGINAL, SUCCESSOR]
    for variant, seconds, gain in (PROBE, 0.05, 9), *later:
        turns.append(Turn(variant, seconds, gain, turns[-1].ended + seconds))
    return next_round(Standing(turns, racing, frozenset(racing))).running


def test_after_a_probes_success_the_original_gets_time_to_answer():
    assert after_a_probes_success((SUCCESSOR, 0.1, 1), (ORIGINAL, 0.1, 0)) == (ORIGINAL,)
    assert after_a_probes_success((SUCCESSOR, 0.3, 1), (ORIGINAL, 1, 1)) == (ORIGINAL,)


def test_a_successor_stays_within_the_side_share_until_it_leads():
    turns = [Turn(ORIGINAL, 0.3, 1, 0.3), Turn(PROBE, 0.05, 9, 0.35), Turn(ORIGINAL, 2, 1, 2.35)]
    turns.append(Turn(SUCCESSOR, 0.45, 0, 2.8))
    racing = [ORIGINAL, SUCCESSOR]
    standing = Standing(turns, racing, frozenset(racing), prospects=Prospects.CONTENDER)
    assert next_round(standing).running == (ORIGINAL,)


def test_the_successor_leads_once_the_original_has_failed_to_answer():
    *_, last = play([ORIGINAL, SUCCESSOR, PROBE], [PROBE], prospects=Prospects.OUTSIDER)
    assert last.spent(SUCCESSOR) > 0.6 * last.elapsed


def test_a_successor_that_gets_ahead_takes_most_of_the_time():
    facts = {"improving": [SUCCESSOR], "prospects": Prospects.OUTSIDER}
    assert 0.05 < share(ORIGINAL, [ORIGINAL, SUCCESSOR], **facts) < 0.2


def test_a_favourite_leads_until_the_original_shows_it_wrong():
    assert share(SUCCESSOR, [ORIGINAL, SUCCESSOR], prospects=Prospects.FAVOURITE) > 0.8
    assert share(SUCCESSOR, [ORIGINAL, SUCCESSOR], [ORIGINAL], prospects=Prospects.FAVOURITE) < 0.2


def test_under_free_search_the_improving_search_gets_most_and_a_prover_its_share():
    race, facts = ([ORIGINAL, LNS, WDEG], [LNS]), {"is_free": True}
    assert share(LNS, *race, **facts) > 0.5
    assert share(ORIGINAL, *race, **facts) > 0.33 and share(WDEG, *race, **facts) > 0.02


@pytest.mark.parametrize("has_threads", [False, True])
@pytest.mark.parametrize("is_free", [False, True])
def test_two_cores_are_both_used(is_free, has_threads):
    candidates = [ORIGINAL, SUCCESSOR, *[LNS, WDEG] * is_free]
    *_, last = play(candidates, cores=2, is_free=is_free, has_threads=has_threads)
    assert sum(turn.seconds * width(turn.variant, last) for turn in last.turns) > 1.9 * last.elapsed


def test_a_stale_search_restarts_but_never_the_original():
    everyone = frozenset([ORIGINAL, LNS])
    standing = Standing([Turn(ORIGINAL, 1, 0, 1)], [ORIGINAL, LNS], everyone, everyone, is_free=True, cores=2)
    assert next_round(standing).restarted == {LNS}
