"""Which jobs make sense now, and what share of the time each may ask for."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fznopt.engine.arena import Arena, file_of
from fznopt.engine.form import File, Form
from fznopt.engine.informed import CpSatSearch, Neighbourhoods, SatSearch
from fznopt.engine.jobs import Audit, Compilation, Job, Optimisation
from fznopt.engine.scheduler import Share
from fznopt.engine.searches import InOrder, Probe, Search
from fznopt.flatzinc.facts import Facts

if TYPE_CHECKING:
    from typing import TypeVar

    Kind = TypeVar("Kind", bound=Job)

Wishes = Iterator[tuple[Job, Share]]

_INSTANT = 0.02  # seconds; an answer by then would have to wait while the others are started
_INSTANT_COMPILATION = 0.25
_COMPILATIONS_TO_ENTER = 2  # for a solver with the first one's share
_SECONDS_BEFORE_A_SECOND_COMPILATION = 6.0  # while the first has not ended
_SECONDS_BEFORE_OTHERS = 0.2  # beside a search that learns
_OPTIMISER_PATIENCE = 5  # times what it should take, and at most a quarter of the time limit
_LONG_SILENCE = 10.0  # seconds of the optimised file, after which the original gets turns again
_LEAST_PATIENCE = 2.0  # seconds
# A solver's jobs share its time by these weights. Each other search has a weight of 1.
_MAIN, _OPTIMISED, _PROBE, _NEIGHBOURHOODS = 6.0, 4.0, 0.3, 12.0
_NEIGHBOURHOODS_OPENING = 0.6  # seconds, in which its worker starts and can show its worth
_PORTFOLIO_BONUS = 1.0  # so that progress earns time even for a small job of a minor solver
_KINDS: dict[str, type[Search]] = {"bold": Probe, Neighbourhoods.name: Neighbourhoods, InOrder.name: InOrder}


def _optimiser_seconds(file: File) -> float:
    return 0.14 + len(file.outline.text) * 0.13e-6


class Plan:
    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self.jobs: dict[tuple[object, object], Job] = {}

    def _job(self, kind: Callable[..., Kind], subject: object, *more: str, role: str = "") -> Kind:
        key = subject, (kind, role, *more)
        if key not in self.jobs:
            self.jobs[key] = kind(self._arena, subject, *more)
        return self.jobs[key]  # type: ignore[return-value]

    def start_again(self) -> None:
        """Only the compilations outlast a stage."""
        for key, job in list(self.jobs.items()):
            if not isinstance(job, Compilation):
                self.jobs.pop(key).stop()

    def _search(self, file: File, name: str = "", role: str = "") -> Search:
        job = self._job(_KINDS.get(name, Search), file.form, name, role=role)
        if job.child and job.file is not file:
            job.stop()
        job.file = file
        return job

    def _exhausted(self, form: Form) -> list[File]:
        files = (form.original, form.optimised)
        return [
            each for each in files if each and each.is_exhausted and each not in self._arena.referee.banned
        ]

    def _usable(self, file: File | None) -> File | None:
        """Once a search is complete, only a file on which the solver sees further is worth another."""
        if not file or file.standing.unfit or file in self._arena.referee.banned:
            return None
        return (
            file
            if all(file.standing.cut > each.standing.cut for each in self._exhausted(file.form))
            else None
        )

    def _single_run(self, form: Form) -> Wishes:
        arena, optimiser = self._arena, self._job(Optimisation, form)
        is_wanted = (
            form.manners.gains_by_racing or not arena.has_usual_options or form.original.standing.unfit
        )
        if is_wanted and not optimiser.is_over:
            yield optimiser, Share(1)
        elif file := self._usable(form.optimised or form.original):
            yield self._search(file), Share(1, threads=arena.request.cores)

    def _soloist(self, form: Form, threads: int) -> Wishes:
        """Starting again from the best bound loses all that it has learnt, so that gets rarer each time."""
        if file := self._usable(form.original):
            job, load = self._search(file), file.load_seconds
            patience = max(_LEAST_PATIENCE, 10 * load) * 3 ** max(0, job.starts - 1)
            yield job, Share(1, threads=threads, load=load, patience=patience)

    def _race(self, form: Form, threads: int) -> Wishes:
        """The solver on the original file, on the optimised one and, under -f, with other searches."""
        arena, manners, ready = self._arena, form.manners, form.loaded_at
        original, optimiser = self._search(form.original), self._job(Optimisation, form)
        given = None if original.has_failed else self._usable(form.original)
        base = self._usable(form.optimised) if form.is_changed or not given else None
        is_overtaken = original.is_behind and bool(given)
        successor = self._search(file, role="successor") if (file := base or is_overtaken and given) else None
        is_optimising = not optimiser.is_over and all(
            each.standing.cut < math.inf for each in self._exhausted(form)
        )
        keeps_original = manners.keeps_original[arena.request.is_free] and bool(given)
        is_free, expected = arena.searches_freely(form), _optimiser_seconds(form.original)
        load = (base or form.original).load_seconds
        later = Share(1, 1, ready + expected / 2, ready + _INSTANT, load=load, patience=0)
        main = Share(_MAIN, least=1 / 2 if keeps_original else is_free / 3, threads=threads, load=load)
        own, rewritten = main, later._replace(weight=_OPTIMISED)
        if keeps_original:
            later = later._replace(due=later.due + _SECONDS_BEFORE_OTHERS)
            rewritten = rewritten._replace(due=later.due - _SECONDS_BEFORE_OTHERS / 2)
        elif is_optimising:
            patience = min(_OPTIMISER_PATIENCE * expected, arena.limit / 4)
            rewritten = main._replace(due=later.due, earliest=later.earliest, threads=1, least=0)
            if expected > patience:
                rewritten = rewritten._replace(weight=0)
            elif arena.now >= later.due and optimiser.account.spent < patience:
                own = main._replace(weight=0, least=0)
        elif successor and not successor.is_over:
            is_silent = successor.account.stalled > _LONG_SILENCE and not (
                successor.entrant and successor.entrant.found
            )
            own, rewritten = main._replace(weight=is_silent * _MAIN / 4, bonus=_MAIN, least=0), main
        if arena.request.cores > 1 and not manners.has_threads:
            own = main._replace(least=1)
        if given:
            yield original, own
        if is_optimising:
            yield optimiser, rewritten
        if successor:
            # It may be ahead of the original in the same tree, so only another search sends it back.
            is_passed = arena.board.leader is not original.entrant
            yield successor, rewritten._replace(threads=threads, patience=0 if is_passed else math.inf)
        if not (file := base or given):
            return
        if is_free and file.outline.searches:
            yield from self._other_searches(file, later)
        if manners.gains_by_probes and not is_free and arena.referee.rules.sign and arena.bound < math.inf:
            probe = self._search(file, "bold")
            if isinstance(probe, Probe) and probe.is_worthwhile:
                yield (
                    probe,
                    Share(_PROBE, _PROBE, ready + 20 * (later.load + 0.05), later.earliest, load=load),
                )
        if is_free and not arena.task.is_portfolio and self._suits_sat(form):
            yield (
                self._job(SatSearch, form),
                later._replace(weight=manners.guest_weight, due=later.due + expected, patience=math.inf),
            )

    def _other_searches(self, file: File, share: Share) -> Wishes:
        arena, solver = self._arena, file.form.solver
        is_plain = not (file.standing.is_approximate or file.form.member.needs_json)
        is_drawing = False
        if solver.local_searches and arena.bound < math.inf and is_plain:
            job = self._search(file, Neighbourhoods.name)
            is_drawing = not job.has_failed  # else the random neighbourhoods stand in
            opening = _NEIGHBOURHOODS_OPENING + 4 * share.load
            yield job, share._replace(weight=_NEIGHBOURHOODS, bonus=_NEIGHBOURHOODS / 4, opening=opening)
        for name, strategy in solver.searches.items():
            may_start = arena.board.solutions or not strategy.needs_solution
            if may_start and (strategy.is_complete or not is_drawing):
                yield self._search(file, name), share

    def _suits_sat(self, form: Form) -> bool:
        return self._arena.referee.rules.has_whole_costs and not form.solver.has_own_meaning(
            form.original.outline.text
        )

    def _of_solver(self, form: Form, threads: int) -> Wishes:
        arena, threads = self._arena, threads if form.member.takes("-p") else 1
        if not form.is_ready:
            sharing = arena.compiled_with(form)
            if form is next(each for each in sharing if not each.out_because):
                yield self._job(Compilation, sharing[0]), Share(1)
        elif form.solver.name == SatSearch.solver:
            yield self._job(SatSearch, form), Share(1)
        elif not form.member.command:
            job = self._job(CpSatSearch, form)
            yield (
                job,
                Share(1, threads=arena.request.cores, patience=_LEAST_PATIENCE * 3 ** max(0, job.starts - 1)),
            )
        elif not arena.races:
            yield from self._single_run(form)
        elif arena.task.is_portfolio and not form.solver.searches:
            yield from self._soloist(form, threads)
        else:
            yield from self._race(form, threads)

    def _of_portfolio(self) -> Wishes:
        """Each solver has its share of the time, and enters once the first has had the time for that."""
        arena, first, delay = self._arena, self._arena.first, self._arena.task.delay
        is_challenged = arena.referee.provisional is not None
        has_a_mip_solver = False
        forms = [each for each in arena.forms if not each.out_because]
        if first and arena.is_enumeration:  # the solutions of two compilations cannot be told apart
            leader = arena.board.leader
            listers = [each for each in forms if each.member.takes("-a") and not each.manners.is_in_minizinc]
            forms = [file_of(leader).form] if leader else listers or forms
        shares = [1.0 if is_challenged else each.manners.share(arena.facts or Facts()) for each in forms]
        place = 0
        for form, share in zip(forms, shares):
            threads = max(1, round(arena.request.cores * share / sum(shares)))
            wishes = [each for each in self._of_solver(form, threads) if not each[0].is_over]
            if not wishes or (has_a_mip_solver and form.manners.is_in_minizinc):
                continue
            has_a_mip_solver |= form.manners.is_in_minizinc
            due = earliest = 0.0
            if place and not first:
                due, earliest = place * _SECONDS_BEFORE_A_SECOND_COMPILATION, delay + _INSTANT_COMPILATION
            elif place and first and not is_challenged:
                due = delay + (first.ready_at - delay) * _COMPILATIONS_TO_ENTER * max(shares) / share
                earliest = first.loaded_at + _INSTANT
            unit = share / (sum(each.weight for _, each in wishes) or 1)
            for job, own in wishes:
                yield (
                    job,
                    own._replace(
                        weight=own.weight * unit,
                        bonus=max(own.bonus * unit, _PORTFOLIO_BONUS),
                        due=max(own.due, due),
                        earliest=max(own.earliest, earliest),
                        opening=form.manners.opening if job is wishes[0][0] else own.opening,
                        least=0,
                    ),
                )
            place += 1
            if first and (not arena.races or arena.is_enumeration):
                return

    def wishes(self) -> list[tuple[Job, Share]]:
        arena, referee = self._arena, self._arena.referee
        wishes: list[tuple[Job, Share]] = [
            (self._job(Audit, each), Share(1, least=1)) for each in referee.unaudited
        ]
        forms = [each for each in arena.forms if arena.is_repaired and each.is_ready and each.solver.searches]
        for file in [each.original for each in forms if self._usable(each.original)][:1]:
            wishes.append((self._search(file, InOrder.name), Share(1, least=1, load=file.load_seconds)))
        if arena.task.is_portfolio:
            wishes += self._of_portfolio()
        elif not (form := arena.forms[0]).out_because:
            wishes += self._of_solver(form, arena.request.cores)
            # Once the SAT solver has refuted a proof, only it can still give one.
            is_challenged = referee.provisional or (referee.doubt and not arena.races)
            if is_challenged and not referee.rules.is_verbatim and self._suits_sat(form):
                wishes.append((self._job(SatSearch, form), Share(1)))
        if source := referee.listing.sole_source:
            wishes = [each for each in wishes if not isinstance(each[0], Search) or each[0].entrant is source]
        return [(job, share) for job, share in dict(wishes).items() if not job.is_over]
