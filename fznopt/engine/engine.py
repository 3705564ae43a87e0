"""The one loop: asks the plan and the scheduler who runs, does that, and listens until the run is over."""

from __future__ import annotations

import math

from fznopt.engine import memory
from fznopt.engine.arena import Arena, file_of
from fznopt.engine.form import outline_of
from fznopt.engine.informed import Informed
from fznopt.engine.jobs import Job
from fznopt.engine.plan import Plan
from fznopt.engine.pool import Pool
from fznopt.engine.report import Report
from fznopt.engine.scheduler import Candidate, Share, next_round
from fznopt.engine.searches import Search
from fznopt.engine.sink import Sink, say
from fznopt.engine.stages import Stages
from fznopt.engine.task import Task
from fznopt.errors import FznoptError
from fznopt.solvers.output import ERROR, UNBOUNDED, UNKNOWN

# How long to wait for a solver's last words. MiniZinc kills 1 s after its signal; before 2.9.1, 0.2 s.
_PATIENCE, _SHORT_PATIENCE = 0.8, 0.12


class Engine:
    def __init__(self, task: Task, pool: Pool, sink: Sink) -> None:
        self.pool = pool
        self.arena = arena = Arena(task, self.pool, sink)
        self._plan, self._stages = Plan(arena), Stages(arena)
        self._report = Report(arena, self._stages)
        self._stop_action = ""
        self._told = 0  # of the troubles
        self.stopped_at = math.inf
        self.pool.is_held_up = lambda child: (
            sink.is_full and not (sink.speaker and child is sink.speaker.child)
        )

    def stop(self, action: str) -> None:
        """Ends the run with the best so far. Safe in a signal handler, and in another thread."""
        self._stop_action, self.stopped_at = action, min(self.stopped_at, self.pool.now())
        self.pool.bell.ring()

    def load(self) -> None:
        """Reads the task's FlatZinc, if it has any, which may take long, or wait for a pipe."""
        arena, path = self.arena, self.arena.task.flatzinc
        if not path:
            return
        outline, is_own_text = outline_of(path)
        for form in arena.forms:
            try:
                arena.admit(form, outline, path if is_own_text else None)
            except OSError:  # without room for a file, one solver can still run once on the user's
                arena.task, arena.first = arena.task._replace(may_race=False), None
                arena.admit(form, outline, path if is_own_text else None)
                return

    def run(self) -> int:
        """Returns the exit code."""
        while True:
            while not self._is_over() and self._round():
                pass
            self._stages.close()
            if self._must_end() or not self._stages.open_next():
                return self._finish()
            self._plan.start_again()

    def _must_end(self) -> bool:
        """However short the limit, a file that is ready goes to its solver."""
        arena = self.arena
        is_late = arena.now >= arena.limit and (arena.entrants or not arena.first)
        return bool(arena.sink.has_ended or self._stop_action or is_late)

    def _is_over(self) -> bool:
        """The stage, if not the run."""
        return bool(self.arena.referee.winner) or self.arena.now >= self._stages.deadline or self._must_end()

    def _within_memory(self, wishes: list[tuple[Job, Share]]) -> list[tuple[Job, Share]]:
        """Those that there is room for. If memory is short already, the last of them goes."""
        alive = [job for job, _ in wishes if job.child]
        spare = memory.spare(child.pid for child in self.pool.readers) if alive and wishes[1:] else math.inf
        if spare < 0 and alive[1:]:
            alive[-1].fail("memory is short")
        fitting = []
        for job, share in wishes:
            need = 0 if job.child else job.memory_need
            if not job.is_over and (job.child or need <= spare):
                fitting.append((job, share))
                spare -= need
        return fitting

    def _tell_troubles(self) -> None:
        """One cause tends to fell every job, so only the first is told. A portfolio expects some."""
        arena = self.arena
        for trouble in arena.troubles[self._told :]:
            if "-v" in arena.request.switches or not (self._told or arena.task.is_portfolio):
                say(f"warning: {trouble}")
            self._told += 1

    def _round(self) -> bool:
        """False if no job is left."""
        arena, referee = self.arena, self.arena.referee
        wishes = self._within_memory(self._plan.wishes())
        compiling = arena.first.ready_at if arena.first else 0
        if not (wishes and referee.rules.is_verbatim):
            referee.tick(arena.now, 1 + 3 * compiling + arena.now / 10 if wishes else 0)
        is_too_late = (
            arena.now >= arena.limit and arena.races and not any(isinstance(job, Search) for job, _ in wishes)
        )
        if referee.winner or not wishes or is_too_late:
            return False
        if any(isinstance(job, Search) for job, _ in wishes):
            self._tell_troubles()
        candidates = [Candidate(share, job.account, bool(job.child), job.is_behind) for job, share in wishes]
        round = next_round(candidates, arena.request.cores, arena.now)
        running = dict(wishes[place] for place in round.running)
        unwanted = {*self._plan.jobs.values()} - {job for job, _ in wishes}
        for job in (*unwanted, *(wishes[place][0] for place in round.restarted)):
            job.stop()
        for job, _ in wishes:
            if job.child and job not in running:
                job.child.pause()
        begun = arena.now
        for job, share in running.items():
            self._give_turn(job, share)
        ends = arena.limit, self._stages.deadline, *(job.deadline for job in running)
        until = min(begun + round.seconds, *ends)
        claims = len(referee.claims)

        def is_done() -> bool:
            self._report.show_progress()
            has_news = len(referee.claims) != claims or self._stages.deadline < until
            return self._is_over() or has_news or any(job.is_over for job in running)

        self.pool.follow(arena.task.started + until, is_done)
        for job, share in running.items():
            job.account = job.account.after(share, arena.now - begun, job.end_turn(), arena.now)
        return True

    def _give_turn(self, job: Job, share: Share) -> None:
        try:
            if not job.child:
                job.child, job.account = job.start(share.threads), job.account._replace(stalled=0)
                job.starts += 1
                if self.arena.entrants[1:] or not isinstance(job, Search):
                    memory.offer_up(job.child.pid)
            job.child.resume()
            job.begin_turn()
        except OSError as error:
            job.fail(f"it cannot start: {error}")

    def _hear_out(self, searches: list[Search], may_end_alone: bool) -> None:
        """Only when they end do solvers print statistics, and some their best solution."""
        if not searches:
            return
        for job in self._plan.jobs.values():
            if job not in searches:
                job.stop()
        alive = [job.child for job in searches if job.child]

        def have_ended() -> bool:
            return self.pool.readers.keys().isdisjoint(alive)

        for child in alive:
            child.resume()
        if may_end_alone:
            self.pool.follow(self.pool.now() + _PATIENCE, lambda: self._stop_action or have_ended())
        for job in searches:
            if job.child in self.pool.readers:
                job.is_dismissed = True
                # Gecode prints its statistics only on Ctrl-C. Any other solver gets what we got.
                job.child.stop("interrupt" if job.form.manners.streams else self._stop_action or "interrupt")
        begun = min(self.stopped_at, self.pool.now())
        self.pool.follow(begun + _SHORT_PATIENCE, have_ended)
        self.arena.referee.print_best()
        self.pool.follow(begun + _PATIENCE, have_ended)

    def _without_a_start(self) -> int:
        """No solver got as far as a FlatZinc file that it can take."""
        arena, sink = self.arena, self.arena.sink
        drivers = [form.driver for form in arena.forms if form.driver]
        if not sink.speaker and self._is_over():
            is_json = "--json-stream" in arena.task.arguments
            sink.write(b'{"type": "status", "status": "UNKNOWN"}\n' if is_json else UNKNOWN + b"\n")
            return 0
        if not sink.speaker and (not drivers or any(each.has_compiled for each in drivers)):
            raise FznoptError(f"fznopt: no solver can take this model; {arena.troubles[-1]}")
        sink.introduce(sink.speaker or max(drivers, key=lambda each: each.has_ended))
        return (sink.speaker and sink.speaker.child.code) or 0

    def _finish(self) -> int:
        arena, referee, sink = self.arena, self.arena.referee, self.arena.sink
        if not arena.first or sink.has_ended:
            return self._without_a_start()
        searches = [job for job in self._plan.jobs.values() if isinstance(job, Search) and job.starts]
        has_failed = not self._is_over() and all(job.has_failed for job in searches)
        voice = next((job for job in searches if job.is_voice), None)
        if has_failed and not voice and not referee.accepted:
            raise FznoptError(f"fznopt: no solver can take this model; {arena.troubles[-1]}")
        if not referee.winner:
            sink.may_skip |= bool(referee.rules.sign)  # the time is up, so only the best is worth a wait
            self.pool.follow(self.pool.now() + _SHORT_PATIENCE, lambda: self.pool.is_idle)
            self._hear_out([job for job in searches if job.child and not job.streams], may_end_alone=True)
        if not self._stop_action or referee.rules.is_verbatim:
            referee.tick(arena.now, 0)
        winner = referee.winner or arena.board.leader or next(iter(arena.entrants), None)
        witness = next((job for job in searches if job.entrant is winner), voice)
        if witness and witness.child and not isinstance(witness, Informed) and arena.request.wants_statistics:
            self._hear_out([witness], bool(witness.output.status or not referee.rules.sign))
        for job in self._plan.jobs.values():
            job.stop()
        self._stages.close()
        status = self._stages.status
        if status != UNBOUNDED:
            referee.print_best()
        if not has_failed:
            self._tell_troubles()
        if referee.doubt and not referee.winner:
            say(f"warning: {referee.doubt}")
        if self._stages.rule and not status:
            say(f"stopped by {self._stages.rule}")
        self._stages.tell_changes()
        if has_failed and voice and not voice.has_complained:
            say(arena.troubles[0])
        closing = voice.output.leftover() if voice and voice.is_over else b""
        if has_failed and voice:
            closing += (ERROR + b"\n") * bool(sink.speaker or voice.output.status == ERROR)
        elif status := status or (None if referee.accepted or closing else UNKNOWN):
            closing += status + b"\n"
        self._report.show_progress(is_last=True)
        leader = arena.board.leader
        driver = file_of(leader).form.driver if leader else sink.speaker
        sink.put(driver, closing + self._report.statistics(winner, witness), is_last=True)
        self.pool.follow(math.inf, lambda: sink.has_ended or not driver)
        return (voice.code or 1) if has_failed and voice else (driver and driver.child.code) or 0
