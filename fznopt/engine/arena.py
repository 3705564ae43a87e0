"""What all the jobs of one run have before them."""

from __future__ import annotations

import math

from fznopt.engine.board import Entrant, Found
from fznopt.engine.form import File, Form, depends_on_path
from fznopt.engine.pool import Pool
from fznopt.engine.referee import Referee, Rules
from fznopt.engine.request import Request
from fznopt.engine.sink import Sink, say
from fznopt.engine.standing import standing_of
from fznopt.engine.task import Task
from fznopt.errors import FznoptError
from fznopt.flatzinc.facts import Facts, facts_of
from fznopt.flatzinc.outline import Outline
from fznopt.options import Options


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

    def _open(self, form: Form, outline: Outline) -> None:
        """Sets the rules."""
        if "goal_hierarchy" in outline.annotations:
            raise FznoptError(
                f"{self.task.flatzinc or 'fznopt'}: goal_hierarchy is not supported; state one objective"
            )
        task, request, manners = self.task, form.request, form.manners
        self.first, self.request = form, request
        self.limit = min(task.limit, (self.now if task.arguments else 0) + (request.seconds or math.inf))
        is_left_alone = not (manners.gains_by_racing or task.is_portfolio) and self.has_usual_options
        is_understood = request.is_understood(manners) and not depends_on_path(outline)
        self.races = task.may_race and is_understood and not is_left_alone
        is_verbatim = not self.races and not manners.is_in_minizinc and bool(form.member.command)
        count = request.numbers.get("-n") if manners.counts_improvements else None
        prints_each = bool(request.switches & {"-a", "-i"}) or count is not None
        rules = Rules(outline.sign, count or None, prints_each, outline.objective_type == "int")
        if not outline.objective or (is_verbatim and standing_of(form.solver, outline).is_exact):
            rules = Rules(0, None if outline.objective else request.solutions)
        self.referee.rules = (
            rules._replace(
                wanted=None if form.member.takes("-n") else rules.wanted, prints_each=True, is_verbatim=True
            )
            if is_verbatim
            else rules
        )
        self.sink.may_skip = bool(rules.sign and task.is_portfolio and task.arguments)

    def admit(self, form: Form, outline: Outline, path: str | None, more: Request | None = None) -> None:
        """Its FlatZinc is there, and MiniZinc may have `more` flags for its solver."""
        form.request = self.request._replace(others=()) if self.first else self.request
        form.request = form.request.over(more) if more else form.request
        rivals = [each for each in self.forms if each is not form and not each.out_because]
        if self.task.is_portfolio and not self.facts and not (form.manners.is_in_minizinc and rivals):
            self.facts = facts_of(outline)  # a MIP solver's library hides what the model is made of
            for each in self.forms if outline.has_floats else ():
                if not each.member.takes_floats:
                    self.drop_out(each, "the model has floats")
        if self.first and outline.goal != self.first.original.outline.goal:
            self.drop_out(form, "its compilation has another kind of goal")
        elif rivals and form.solver.has_own_meaning(outline.text):
            self.drop_out(form, "it orders sets in its own way")
        elif rivals and "assume" in outline.annotations and not form.solver.takes_assumptions:
            self.drop_out(form, "it ignores assumptions")
        if form.out_because:
            return
        if not self.first:
            self._open(form, outline)
        watches = outline.watch_objective() if self.referee.rules.sign else ""
        if watches and (self.task.is_portfolio or self.searches_freely(form)):
            watches += outline.watch_decisions()
        form.load(outline, path, watches, self.pool, self.now)
        if form.original.standing.unfit:
            self.troubles.append(f"{form.solver.name} drops out: {form.original.standing.unfit}")
