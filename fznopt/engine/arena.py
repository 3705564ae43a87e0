"""What all the jobs of one run have before them."""

from __future__ import annotations

import math

from fznopt.engine.board import Entrant, Found
from fznopt.engine.course import Course
from fznopt.engine.form import File, Form, depends_on_path
from fznopt.engine.pool import Pool
from fznopt.engine.referee import Referee, Rules
from fznopt.engine.request import Request
from fznopt.engine.sink import Sink, say
from fznopt.engine.standing import standing_of
from fznopt.engine.stops import Stops
from fznopt.engine.task import Task
from fznopt.errors import FznoptError
from fznopt.flatzinc.facts import Facts, facts_of
from fznopt.flatzinc.outline import Outline
from fznopt.options import Options
from fznopt.solvers.output import Solution


def file_of(entrant: Entrant) -> File:
    assert isinstance(entrant.file, File)
    return entrant.file


class Arena:
    def __init__(self, task: Task, pool: Pool, sink: Sink) -> None:
        self.task, self.pool, self.sink = task, pool, sink
        self.request = task.request  # a model's may grow, by what MiniZinc finds in its own settings
        self.forms = [Form(member, task.request) for member in task.members]
        self.referee = Referee(self._show, self._judge, say)
        self.board = self.referee.board
        self.first: Form | None = None  # the first that was ready, which set the rules
        self.facts: Facts | None = None
        self.races = True  # else one solver runs once
        self.entrants: list[Entrant] = []
        self.troubles: list[str] = []
        self.limit = task.limit  # in seconds of the run
        self.course: Course | None = None  # with a start, or with several objectives
        self.overtaker: Found | None = None  # a solution that is better at an earlier level
        self.uncounted: set[int] = set()  # the given value that is the objective, which is free to improve
        self.is_repaired = False  # this stage opened with a start that had to be changed

    @property
    def now(self) -> float:
        return self.pool.now() - self.task.started

    @property
    def is_enumeration(self) -> bool:
        return not self.referee.rules.sign and self.referee.rules.wanted != 1

    @property
    def bound(self) -> float:
        """The greatest cost that would be an improvement."""
        return self.board.cost - 1 if self.referee.rules.has_whole_costs else math.inf

    @property
    def has_usual_options(self) -> bool:
        return self.task.may_race and self.task.options._replace(target=None, library=None) == Options()

    @property
    def wants_a_voice(self) -> bool:
        """The next search to start speaks for the run."""
        return not (self.entrants or self.task.is_portfolio or self.course)

    def searches_freely(self, form: Form) -> bool:
        """A search with restarts finds solutions again and again, so it cannot list them."""
        return self.races and self.request.is_free and bool(form.solver.searches) and not self.is_enumeration

    def compiled_with(self, form: Form) -> list[Form]:
        """The embedded solvers share one compilation."""
        return [form] if form.member.command else [each for each in self.forms if not each.member.command]

    def drop_out(self, form: Form, cause: str) -> None:
        form.out_because = cause
        self.troubles.append(f"{form.solver.name} drops out: {cause}")

    def _show(self, entrant: Entrant, text: bytes) -> None:
        self.sink.put(file_of(entrant).form.driver, text)

    def _judge(self, found: Found) -> bool | None:
        from fznopt.engine.judge import is_true

        form = file_of(found.finder).form
        return is_true(found.solution, form.source, form.solver)

    def take(self, entrant: Entrant, solutions: list[Solution]) -> None:
        if self.overtaker:
            return
        if self.course:
            goals = file_of(entrant).form.goals
            for place, solution in enumerate(solutions):
                if self.course.is_overtaken_by(goals.costs_in(solution)):
                    self.referee.take(entrant, solutions[:place])
                    self.overtaker = Found(math.inf, solution, entrant)
                    return
        self.referee.take(entrant, solutions)

    def _open(self, form: Form, has_stages: bool) -> None:
        """Settles what holds for the whole run."""
        task, request, manners, start = self.task, form.request, form.manners, self.task.start
        self.first, self.request = form, request
        self.limit = min(task.limit, (self.now if task.arguments else 0) + (request.seconds or math.inf))
        is_left_alone = not (manners.gains_by_racing or task.is_portfolio) and self.has_usual_options
        is_understood = request.is_understood(manners) and not depends_on_path(form.given)
        self.races = task.may_race and is_understood and not is_left_alone
        if has_stages:
            self.course = Course(len(form.goals.levels), bool(start))
        if start:
            if not form.goals.levels and request.solutions != 1:
                raise FznoptError("fznopt solve: --start-from gives one solution of a satisfaction problem")
            named = [n for n, name in form.goals.members().items() if name == form.given.objective]
            self.uncounted = {n for n in named if "[" not in start.values[n].name}

    def _stops(self) -> Stops:
        """No rule but --stall cuts short the search for few changes, and only the last level has a target."""
        stops, course, start = self.task.stops, self.course, self.task.start
        if not course or course.stage == course.levels - 1 >= 0:
            return stops
        if course.stage < 0:
            return Stops()
        is_closeness = start and start.stays_close and not course.stage
        return Stops(stall=stops.stall) if is_closeness else stops._replace(objective=None)

    def _rules(self, form: Form, outline: Outline) -> Rules:
        request, manners, course, stops = form.request, form.manners, self.course, self._stops()
        count = request.numbers.get("-n") if manners.counts_improvements and not course else None
        prints_each = bool(request.switches & {"-a", "-i"}) or count is not None
        if course:
            prints_each = (prints_each or self.task.wants_each) and course.stage >= 0
        is_verbatim = not (self.races or manners.is_in_minizinc or course) and bool(form.member.command)
        is_verbatim &= stops == Stops()
        rules = Rules(outline.sign, count or None, prints_each, outline.objective_type == "int", stops=stops)
        if not outline.objective or (is_verbatim and standing_of(form.solver, outline).is_exact):
            rules = Rules(0, None if outline.objective else request.solutions, stops=stops)
        if is_verbatim:
            wanted = None if form.member.takes("-n") else rules.wanted
            return rules._replace(wanted=wanted, prints_each=True, is_verbatim=True)
        return rules

    def _load(self, form: Form, path: str | None) -> None:
        outline, task, referee = form.given, self.task, self.referee
        if self.course:
            outline, path = form.goals.staged(self.course, self.uncounted), None
        if form is self.first:
            referee.rules = self._rules(form, outline)
            self.sink.may_skip = bool(referee.rules.sign and task.is_portfolio and task.arguments)
        watches = outline.watch_objective() if referee.rules.sign else ""
        if watches and (task.is_portfolio or self.searches_freely(form)):
            watches += form.given.watch_decisions()
        form.load(outline, path, watches, self.pool, self.now)
        # An exact solver that runs to its end needs no help to see that it has reached this bound.
        needs_floor = self.course or task.stops != Stops() or form.original.standing.is_approximate
        if watches and needs_floor:
            domain = Entrant(form.solver.name, "domain", form.original, can_prove=False)
            referee.rule_out_below(domain, outline.least_cost)

    def start_again(self) -> None:
        """For the course's next stage."""
        self.referee, self.overtaker = Referee(self._show, self._judge, say), None
        self.board = self.referee.board
        for form in sorted(self.forms, key=lambda each: each is not self.first):
            if form.is_ready:
                self._load(form, None)

    def admit(self, form: Form, outline: Outline, path: str | None, more: Request | None = None) -> None:
        """Its FlatZinc is there, and MiniZinc may have `more` flags for its solver."""
        form.request = self.request._replace(others=()) if self.first else self.request
        form.request = form.request.over(more) if more else form.request
        has_stages = bool(self.task.start) or "goal_hierarchy" in outline.annotations
        if has_stages:
            from fznopt.engine.goals import Goals

            try:
                form.goals = Goals(outline, bool(self.task.start and self.task.start.stays_close))
            except ValueError as error:
                raise FznoptError(f"{self.task.flatzinc or 'fznopt'}: {error}") from None
            outline, path = form.goals.outline, None
            has_stages = bool(self.task.start or form.goals.levels)
        form.given = outline
        rivals = [each for each in self.forms if each is not form and not each.out_because]
        if self.task.is_portfolio and not self.facts and not (form.manners.is_in_minizinc and rivals):
            self.facts = facts_of(outline)  # a MIP solver's library hides what the model is made of
            for each in self.forms if outline.has_floats else ():
                if not each.member.takes_floats:
                    self.drop_out(each, "the model has floats")
        if self.first and outline.goal != self.first.given.goal:
            self.drop_out(form, "its compilation has another kind of goal")
        elif rivals and form.solver.has_own_meaning(outline.text):
            self.drop_out(form, "it orders sets in its own way")
        elif rivals and "assume" in outline.annotations and not form.solver.takes_assumptions:
            self.drop_out(form, "it ignores assumptions")
        if form.out_because:
            return
        if not self.first:
            self._open(form, has_stages)
        self._load(form, path)
        if form.original.standing.unfit:
            self.troubles.append(f"{form.solver.name} drops out: {form.original.standing.unfit}")
