"""What each pass did, gathered from the journal."""

from __future__ import annotations

from fznopt.flatzinc.model import Variable
from fznopt.terms.domains import Domain
from fznopt.terms.journal import NORMALISING, Change, SharedPart, Step
from fznopt.terms.nodes import AllDifferent
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of


class Work:
    """Of one pass, over all its turns."""

    def __init__(self) -> None:
        self.own: dict[int, Change] = {}  # by the node's number
        self.ensuing: dict[int, Change] = {}  # by normalising
        self.domains: dict[Variable, Domain] = {}

    @property
    def changes(self) -> list[Change]:
        """A pass that only merges variables shows in what normalising makes of that."""
        changes = self.own or self.ensuing
        return [changes[number] for number in sorted(changes)]


class Chronicle:
    def __init__(self) -> None:
        self.work: dict[str, Work] = {}
        self.shared: list[SharedPart] = []
        self._declared: dict[int, list[Variable]] = {}  # the model's, by their variable in the problem

    def follow(self, problem: Problem) -> None:
        for variable, ref in problem.sources.items():
            self._declared.setdefault(variable_of(ref), []).append(variable)
        problem.journal.listen(lambda step: self._hear(problem, step))

    def _hear(self, problem: Problem, step: Step) -> None:
        work, is_own = self.work.setdefault(step.stage, Work()), step.rule != NORMALISING
        self.shared += step.shared
        changes = work.own if is_own else work.ensuing
        # A global may hold pairs that an earlier line states too, so it belongs to the last one's line.
        replaced = [each.position for each in step.changes if each.old and not each.new]
        for change in step.changes:
            if isinstance(change.new, AllDifferent) and not change.old:
                change = change._replace(position=max(replaced, default=change.position))
            old = changes.pop(change.number, change).old
            if old or change.new:
                changes[change.number] = change._replace(old=old)
        for ref, _ in step.narrowed if is_own else ():
            for member in problem.members_of(variable_of(ref)):
                for variable in self._declared.get(member, ()):
                    work.domains[variable] = problem.domains[problem.ref_of(variable)]
