"""How several solvers share the cores, and when each of their jobs enters."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.form import Form
from fznopt.engine.jobs import Job
from fznopt.engine.scheduler import SHORTEST_TURN, Share
from fznopt.flatzinc.facts import Facts

Wishes = Iterator[tuple[Job, Share]]

INSTANT = 0.02  # seconds; an answer by then would have to wait while the others are started
_INSTANT_COMPILATION = 0.25
_SECONDS_BEFORE_ANOTHER_COMPILATION = 6.0  # while the first has not ended
_FIRST_TWO_ALONE = 0.5  # seconds, in which they finish most small models
_WAIT_WHEN_STUCK = 0.25  # of the usual wait, while there is no solution
_LEAST_BONUS = 1.0  # so that progress earns time even for a small job of a minor solver


def _taking_part(arena: Arena) -> list[Form]:
    forms = [each for each in arena.forms if not each.out_because]
    if not (arena.first and arena.is_enumeration):
        return forms
    if leader := arena.board.leader:  # the solutions of two compilations cannot be told apart
        return [file_of(leader).form]
    return [each for each in forms if each.member.takes("-a") and not each.manners.is_in_minizinc] or forms


def _entry(arena: Arena, form: Form, place: int, wait: float) -> tuple[float, float]:
    """When a solver is due, and when it may have a spare core. `wait` counts the first's compilations."""
    first, delay = arena.first, arena.task.delay
    if not place or arena.referee.provisional:
        return 0, 0
    if not first:
        return place * _SECONDS_BEFORE_ANOTHER_COMPILATION, delay + _INSTANT_COMPILATION * (place > 1)
    if place == 1:
        return first.ready_at, (first.loaded_at + INSTANT) * form.is_ready
    wait *= _WAIT_WHEN_STUCK if arena.referee.rules.sign and not arena.board.solutions else 1
    return first.ready_at + max(_FIRST_TWO_ALONE, (first.ready_at - delay) * wait), first.loaded_at + INSTANT


def divided(arena: Arena, wishes_of: Callable[[Form, int], Wishes]) -> Wishes:
    """`wishes_of` gives a solver's jobs for so many threads, with weights that hold among themselves."""
    forms, facts = _taking_part(arena), arena.facts or Facts()
    shares = [1 if arena.referee.provisional else each.promise * each.manners.share(facts) for each in forms]
    cores_each = arena.request.cores / (sum(shares) or 1)
    # On many cores, those that have threads take up what the others cannot use.
    threaded = [share for form, share in zip(forms, shares) if form.member.takes("-p")]
    threads_each = max(cores_each, (arena.request.cores - 2 * len(forms)) / (sum(threaded) or 1))
    place, has_a_mip_solver = 0, False
    for form, share in zip(forms, shares):
        wishes = [
            each for each in wishes_of(form, max(1, round(share * threads_each))) if not each[0].is_over
        ]
        if not wishes or (has_a_mip_solver and form.manners.is_in_minizinc):
            continue
        has_a_mip_solver |= form.manners.is_in_minizinc
        due, earliest = _entry(arena, form, place, shares[0] / share)
        unit = share / (sum(each.weight for _, each in wishes) or 1)
        for job, own in wishes:
            weight, is_first = own.weight * unit, job is wishes[0][0]
            # A further job enters once its share has paid for its start.
            wait = (own.load + SHORTEST_TURN) / (weight * cores_each) if weight else 0
            yield (
                job,
                own._replace(
                    weight=weight,
                    bonus=max(own.bonus * unit, _LEAST_BONUS),
                    due=max(own.due, due, 0 if is_first else form.loaded_at + wait),
                    earliest=max(own.earliest, earliest),
                    opening=form.manners.opening if is_first else own.opening,
                    least=own.least * (not form.member.command),  # the others' holds within one solver
                ),
            )
        place += 1
        if arena.first and (not arena.races or arena.is_enumeration):
            return
