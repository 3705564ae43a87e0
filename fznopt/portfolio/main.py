"""A portfolio from its start to its last line of output."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Sequence
from typing import BinaryIO

from fznopt.errors import FznoptError
from fznopt.portfolio.facts import Facts, facts_of
from fznopt.portfolio.field import Field
from fznopt.portfolio.lineup import Member
from fznopt.portfolio.shares import claim_of, in_order, widths
from fznopt.portfolio.team import Task, Team
from fznopt.portfolio.voice import Voice
from fznopt.race import memory
from fznopt.race.entry import Entry
from fznopt.race.news import News
from fznopt.race.referee import Rules
from fznopt.race.signals import Signals
from fznopt.race.statistics import own_statistics
from fznopt.solvers.known import MIP
from fznopt.solvers.output import UNBOUNDED, UNKNOWN
from fznopt.system.janitor import Janitor

_SLOW_COMPILATION = 10  # times the quickest, and as many seconds at least
_NO_SOLVER = "fznopt solve: no solver can take this model; "
_LEAST_ROOM = 100 << 20  # for one more solver


class OneSolverOnly(Exception):
    """The model's solutions must come from one search, or be listed. Nothing has been printed."""

    def __init__(self, member: Member) -> None:
        self.member = member


class Portfolio:
    def __init__(self, members: Sequence[Member], task: Task, janitor: Janitor, stream: BinaryIO) -> None:
        self._task = task
        self._field = Field(janitor, "-v" in task.request.switches)
        self._teams = {member.name: Team(member, task, self._field, janitor.folder) for member in members}
        self._voice = Voice(stream, may_skip="-n" not in task.request.numbers)
        self._signals = Signals(self._field)
        self._deadline = task.started + (task.request.seconds or math.inf)
        self._facts: Facts | None = None
        self._news: News | None = None
        self._goal = ""
        self._quickest = math.inf  # of the compilations, in seconds

    def run(self) -> int:
        try:
            while not self._is_over() and self._deal():
                self._watch()
            return self._finish()
        finally:
            self._field.clear()

    def _is_over(self) -> bool:
        is_decided = self._field.referee.winner or self._voice.has_ended
        return bool(is_decided or self._signals.number or time.monotonic() >= self._deadline)

    def _drop(self, team: Team, why: object) -> None:
        team.leave()
        self._field.warn(f"{team.member.name} drops out: {why}")

    def _playing(self) -> dict[str, Team]:
        """Of the MIP solvers, only one at a time."""
        left = {name: team for name, team in self._teams.items() if not team.is_out}
        reserves = [name for name, team in left.items() if team.member.kind == MIP.name][1:]
        return {name: team for name, team in left.items() if name not in reserves}

    def _spare_memory(self) -> float:
        return memory.spare(memory.resident(child.pid) for child in self._field.alive)

    def _deal(self) -> bool:
        """Give out the free cores. False if no solver is left."""
        teams, cores = self._playing(), self._task.request.cores
        claims = {
            name: claim_of(team.member.kind, place, team.paid, self._facts, self._quickest)
            for place, (name, team) in enumerate(teams.items())
        }
        threaded = [name for name, team in teams.items() if team.member.uses_several_cores]
        width = widths({name: claim.share for name, claim in claims.items()}, cores, threaded)
        free = cores - sum(team.cores for team in teams.values())
        chosen = []
        for name in in_order(claims):
            team = teams[name]
            if team.cores:
                continue
            if free > 0 and (team.driver or free == cores or self._spare_memory() > _LEAST_ROOM):
                chosen.append((team, min(free, width[name])))
                free -= width[name]
            else:
                for child in team.workers:
                    child.pause()
        for team, its_cores in chosen:
            try:
                team.begin_turn(its_cores, self._voice.catch_up)
            except (FznoptError, OSError) as error:
                self._drop(team, error)
        return bool(teams)

    def _watch(self) -> None:
        """Until a turn ends."""
        busy = [team for team in self._teams.values() if team.cores]
        until = min([self._deadline, *(team.until for team in busy)]) if busy else 0
        self._field.follow(until, lambda: self._is_over() or any(team.is_turn_over for team in busy))
        for team in busy:
            if team.is_turn_over:
                team.end_turn()
        for team in self._teams.values():
            if not team.is_out and not team.cores:
                try:
                    self._review(team)
                except (FznoptError, OSError) as error:
                    self._drop(team, error)

    def _review(self, team: Team) -> None:
        """Raises FznoptError with the reason for which it cannot go on."""
        driver = team.driver
        if team.member.name in self._field.banned:
            raise FznoptError("it has given a wrong answer")
        if self._facts and self._facts.has_floats and not team.member.takes_floats:
            raise FznoptError("the model has floats")
        if not driver or team.entry:
            return
        if driver.has_compiled:
            self._admit(team)
        elif driver.has_ended and not driver.child.code and not self._voice.speaker:
            self._voice.introduce(driver)  # MiniZinc needed no solver
        elif driver.has_ended:
            raise FznoptError(f"it cannot compile the model: {driver.complaint()}")
        elif driver.child.seconds > _SLOW_COMPILATION * max(1, self._quickest):
            raise FznoptError("its compilation takes too long")
        elif len(self._playing()) > 1 and self._spare_memory() < 0:
            raise FznoptError("its compilation takes too much memory")

    def _admit(self, team: Team) -> None:
        assert team.driver
        entry, request = team.admit(), self._task.request
        self._quickest = min(self._quickest, team.compile_seconds)
        # MIP's library hides what the model is made of.
        if entry and not self._facts and (team.member.kind != MIP.name or len(self._playing()) == 1):
            self._facts = facts_of(entry.outline.text)
            if self._facts.has_floats and not team.member.takes_floats:
                raise FznoptError("the model has floats")
        if not self._news:
            if not entry or (not entry.outline.objective and request.solutions != 1):
                raise OneSolverOnly(team.member)
            self._open(entry)
        if not entry or entry.outline.goal != self._goal:
            raise FznoptError("its compilation has another kind of goal")
        if entry.solver.has_own_meaning(entry.outline.text) and len(self._playing()) > 1:
            raise FznoptError("it orders sets in its own way")
        self._voice.introduce(team.driver)

    def _open(self, entry: Entry) -> None:
        request, outline = self._task.request, entry.outline
        rules = Rules(None, 1)
        if outline.objective:
            prints_each = bool(request.switches & {"-a", "-i"}) or "-n" in request.numbers
            rules = Rules(outline.sign, request.numbers.get("-n") or None, prints_each, entry.rules.is_exact)
        self._goal = outline.goal
        self._field.open(rules, self._say)
        self._news = News(entry._replace(request=request), self._field.referee)
        if self._task.shows_progress or "-v" in request.switches:
            self._field.on_news = self._news.show

    def _say(self, text: bytes, is_last: bool = False) -> None:
        leader = self._field.referee.leader
        driver = self._teams[self._field.solver_of(leader)].driver if leader else self._voice.speaker
        assert driver
        self._voice.say(driver, text, is_last)

    def _statistics(self, news: News) -> bytes:
        field, referee = self._field, self._field.referee
        figures: dict[str, float | str] = {"runners": sum(entrant.searches for entrant in field.runners)}
        if winner := referee.winner or referee.leader:
            figures |= {"solver": field.solver_of(winner), "winner": winner.name}
        standard = {"objective": news.objective, "solveTime": round(time.monotonic() - self._task.started, 3)}
        lines = [f"%%%mzn-stat: {name}={value}\n" for name, value in standard.items() if value is not None]
        return "".join([*lines, own_statistics(figures, news.bound)]).encode()

    def _without_a_start(self) -> int:
        """No solver got as far as a FlatZinc file that it can take."""
        if self._is_over():
            is_json = "--json-stream" in self._task.arguments
            self._voice.write(b'{"type": "status", "status": "UNKNOWN"}\n' if is_json else UNKNOWN + b"\n")
            return 0
        drivers = [team.driver for team in self._teams.values() if team.driver]
        if any(driver.has_compiled for driver in drivers) or not drivers:
            raise FznoptError(_NO_SOLVER + self._field.last_warning)
        self._voice.introduce(drivers[0])
        return drivers[0].child.code or 1

    def _finish(self) -> int:
        field, voice, news = self._field, self._voice, self._news
        has_failed = not self._is_over() and not field.referee.leader
        field.is_stopping = True
        for team in self._teams.values():
            team.leave()
        if not voice.speaker:
            return self._without_a_start()
        if news and not voice.has_ended:
            is_unbounded = any(runner.output.status == UNBOUNDED for runner in field.runners.values())
            if has_failed and all(runner.child in field.failed for runner in field.runners.values()):
                raise FznoptError(_NO_SOLVER + (field.first_failure or field.last_warning))
            field.referee.close(UNBOUNDED if is_unbounded else UNKNOWN)
            field.on_news(is_last=True)
            self._say(self._statistics(news) * self._task.request.wants_statistics, is_last=True)
            field.on_news = lambda is_last=False: None
            field.follow(math.inf, lambda: voice.has_ended)
        return voice.speaker.child.code or 0


def solve(members: Sequence[Member], task: Task, janitor: Janitor, stream: BinaryIO) -> int:
    """Returns the exit code."""
    environment = dict(os.environ)
    # What a MiniZinc leaves when it is killed goes with our folder.
    os.environ.update(dict.fromkeys(("TMPDIR", "TMP", "TEMP"), janitor.folder))
    try:
        return Portfolio(members, task, janitor, stream).run()
    finally:
        os.environ.clear()
        os.environ.update(environment)
