"""Which jobs make sense now, and what share of the time each may ask for."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from fznopt.engine.arena import Arena
from fznopt.engine.form import File, Form
from fznopt.engine.informed import CpSatNeighbourhoods, CpSatSearch, Neighbourhoods, SatSearch
from fznopt.engine.jobs import Audit, Compilation, Job, Optimisation
from fznopt.engine.portfolio import INSTANT, Wishes, divided
from fznopt.engine.scheduler import Share
from fznopt.engine.searches import InOrder, Probe, Search

if TYPE_CHECKING:
    from typing import TypeVar

    Kind = TypeVar("Kind", bound=Job)

_SECONDS_BEFORE_OTHERS = 0.2  # beside a search that learns
_OPTIMISER_PATIENCE = 5  # times what it should take, and at most a quarter of the time limit
_LONG_SILENCE = 10.0  # seconds of the optimised file, after which the original gets turns again
_LEAST_PATIENCE = 2.0  # seconds
# A solver's jobs share its time by these weights. Each other search has a weight of 1.
_MAIN, _OPTIMISED, _PROBE, _NEIGHBOURHOODS = 6.0, 4.0, 0.3, 12.0
_NEIGHBOURHOODS_OPENING = 0.45  # seconds, in which its worker starts and can show its worth
_CP_SAT, _CP_SAT_NEIGHBOURHOODS = 3.5, 1.5
_CP_SAT_LEAST = 0.4  # of all cores, on an optimisation
_DESCENT_LEAST = 0.75  # of a core, for its neighbourhoods while they keep improving
_DESCENT_PATIENCE, _DESCENT_PAUSE = 0.4, 0.2  # seconds, and a part of their time so far, without a gain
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
        is_free, expected = arena.searches_freely(form), _optimiser_seconds(form.original)
        search = manners.successor if is_free and arena.bound < math.inf else ""
        file = base or (given if is_overtaken else None)
        successor = self._search(file, search, "" if search else "successor") if file else None
        is_optimising = not optimiser.is_over and all(
            each.standing.cut < math.inf for each in self._exhausted(form)
        )
        keeps_original = bool(given) and (
            manners.keeps_original[arena.request.is_free] or arena.task.is_portfolio
        )
        load = (base or form.original).load_seconds
        later = Share(1, 1, ready + expected / 2, ready + INSTANT, load=load, patience=0)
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
        if arena.task.is_portfolio and is_overtaken:
            own = own._replace(weight=own.weight / 3)
        elif arena.request.cores > 1 and not manners.has_threads:
            own = main._replace(least=1)
        if given:
            yield original, own
        if is_optimising:
            yield optimiser, rewritten._replace(load=expected if arena.task.is_portfolio else load)
        if successor:
            # It may be ahead of the original in the same tree, so only another search sends it back.
            is_passed = arena.board.leader is not original.entrant
            threads = 1 if arena.task.is_portfolio else threads  # the original has them
            yield successor, rewritten._replace(threads=threads, patience=0 if is_passed else math.inf)
        if not (file := base or given):
            return
        if is_free and file.outline.searches:
            yield from (each for each in self._other_searches(file, later) if each[0] is not successor)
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
            if may_start and not (is_drawing and (arena.task.is_portfolio or not strategy.is_complete)):
                yield self._search(file, name), share

    def _suits_sat(self, form: Form) -> bool:
        return self._arena.referee.rules.has_whole_costs and not form.solver.has_own_meaning(
            form.original.outline.text
        )

    def _cp_sat(self, form: Form, threads: int) -> Wishes:
        """It shows nothing while it presolves or proves, so its time must not depend on its progress."""
        arena, job = self._arena, self._job(CpSatSearch, form)
        cores, has_rivals = arena.request.cores, arena.task.is_portfolio and arena.races
        patience = max(_LEAST_PATIENCE, 4 * job.load_seconds) * 2 ** max(0, job.starts - 1)
        threads = max(1, min(threads, cores - has_rivals))
        least = min(1, _CP_SAT_LEAST * cores / threads) * bool(arena.referee.rules.sign and job.starts < 2)
        yield job, Share(_CP_SAT, least=least, threads=threads, patience=patience)
        if has_rivals and arena.bound < math.inf:
            yield self._descent(form)

    def _descent(self, form: Form) -> tuple[Job, Share]:
        """Turns among a dozen jobs would slow the one that mostly improves a poor solution fastest."""
        job = self._job(CpSatNeighbourhoods, form)
        load = form.original.load_seconds + _optimiser_seconds(form.original)
        patience = 2 * load + _DESCENT_PATIENCE + _DESCENT_PAUSE * job.account.spent
        least = _DESCENT_LEAST * min(1, self._arena.request.cores / 2) * (job.account.stalled < patience)
        return job, Share(_CP_SAT_NEIGHBOURHOODS, 1, least=least, load=load / 2, opening=load)

    def _of_solver(self, form: Form, threads: int) -> Wishes:
        arena, threads = self._arena, threads if form.member.takes("-p") else 1
        if not form.is_ready:
            sharing = arena.compiled_with(form)
            if form is next(each for each in sharing if not each.out_because):
                yield self._job(Compilation, sharing[0]), Share(1)
        elif form.solver.name == SatSearch.solver:
            yield self._job(SatSearch, form), Share(1)
        elif not form.member.command:
            yield from self._cp_sat(form, threads)
        elif not arena.races:
            yield from self._single_run(form)
        elif arena.task.is_portfolio and not form.solver.searches:
            yield from self._soloist(form, threads)
        else:
            yield from self._race(form, threads)

    def wishes(self) -> list[tuple[Job, Share]]:
        arena, referee = self._arena, self._arena.referee
        wishes: list[tuple[Job, Share]] = [
            (self._job(Audit, each), Share(1, least=1)) for each in referee.unaudited
        ]
        forms = [each for each in arena.forms if arena.is_repaired and each.is_ready and each.solver.searches]
        for file in [each.original for each in forms if self._usable(each.original)][:1]:
            wishes.append((self._search(file, InOrder.name), Share(1, least=1, load=file.load_seconds)))
        if arena.task.is_portfolio:
            wishes += divided(arena, self._of_solver)
        elif not (form := arena.forms[0]).out_because:
            wishes += self._of_solver(form, arena.request.cores)
            # Once the SAT solver has refuted a proof, only it can still give one.
            is_challenged = referee.provisional or (referee.doubt and not arena.races)
            if is_challenged and not referee.rules.is_verbatim and self._suits_sat(form):
                wishes.append((self._job(SatSearch, form), Share(1)))
        if source := referee.listing.sole_source:
            wishes = [each for each in wishes if not isinstance(each[0], Search) or each[0].entrant is source]
        return [(job, share) for job, share in dict(wishes).items() if not job.is_over]
