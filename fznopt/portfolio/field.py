"""The track of a portfolio, where no runner is the original and any may drop out."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fznopt.race.child import Child
from fznopt.race.referee import Dispute, Entrant, Referee, Rules
from fznopt.race.runner import Runner
from fznopt.race.track import Track, say
from fznopt.solvers.output import Solution
from fznopt.solvers.solver import Solver
from fznopt.system.janitor import Janitor

_OUTPUT_ROOM = 256 << 20


class Field(Track):
    def __init__(self, janitor: Janitor, is_verbose: bool) -> None:
        super().__init__(janitor, Rules(None), _OUTPUT_ROOM, lambda _: None)
        self._is_verbose = is_verbose
        self.judges: dict[str, Callable[[Solution], bool | None]] = {}  # by solver
        self.banned: set[str] = set()  # the solvers that were found wrong
        self.first_failure = self.last_warning = ""

    def open(self, rules: Rules, write: Callable[[bytes], None]) -> None:
        """The rules are known once the model has been compiled."""
        self.referee = Referee(rules, self._original_entrant, write, self._settle)

    def start(
        self,
        solver: Solver,
        command: Sequence[str],
        entrant: Entrant | None = None,
        is_optimised: bool = False,
        own_file: str = "",
    ) -> Runner:
        entrant = entrant or Entrant("original")
        entrant.name = f"{solver.name}:{entrant.name}"
        return super().start(solver, command, entrant, is_optimised, own_file)

    def solver_of(self, entrant: Entrant) -> str:
        return self.runners[entrant].solver.name

    def fail(self, child: Child, who: str, cause: str) -> None:
        self.first_failure = self.first_failure or f"{who} failed: {cause}"
        super().fail(child, who, cause)

    def warn(self, message: str) -> None:
        self.last_warning = message
        if self._is_verbose:
            say(message)

    def _settle(self, dispute: Dispute) -> None:
        """A solution that cannot be checked stands, since that claims less than a proof."""
        finder, solution, prover = dispute
        wrong = finder if self.judges[self.solver_of(finder)](solution) is False else prover
        name = self.solver_of(wrong)
        say(
            f"WARNING: CONTRADICTION: {finder.name} found a solution that {prover.name} has ruled out; "
            f"going on without {name}. This is a fault in fznopt or in the solver."
        )
        self.banned.add(name)
        for entrant, runner in self.runners.items():
            if runner.solver.name == name:
                self.referee.discredit(entrant, keeps_solutions=entrant is not finder or wrong is prover)
                self.failed.add(runner.child)
                self.drop(runner.child)
