"""The embedded CP-SAT as a job. It prints what a FlatZinc solver would."""

from __future__ import annotations

import math
from typing import Any

from ortools.sat.python import cp_model_helper

from fznopt.cp_sat.cut import SAFE
from fznopt.cp_sat.statement import SOUND_PARAMETERS, Statement, state
from fznopt.cp_sat.subproblems import Subproblems, limit_cost
from fznopt.cp_sat.writer import WIDEST
from fznopt.engine.workers.errand import run_errand
from fznopt.engine.workers.order import Order, read_news
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Constraint
from fznopt.flatzinc.reader import read
from fznopt.kinds.record import CP_SAT
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.refusals import Refusal, check_annotations, check_types
from fznopt.optimiser.targets import target
from fznopt.solvers.output import BOUND, COMPLETE, DOUBT, PROVISIONAL
from fznopt.solvers.output_values import values_in
from fznopt.system.spawn import yield_to_others

_sat: Any = cp_model_helper
_WORKERS, _WORKERS_A_CORE = 8, 5  # with fewer, it leaves out searches that decide many models
_BESIDE_OTHERS = ["no_lp", "core", "max_lp", "quick_restart"]  # the fifth worker takes neighbourhoods
_NICENESS = 7  # with which the workers of one core together weigh as much as another job
_ON_ONE_CORE = ["default_lp", "max_lp", "quick_restart", "core_or_no_lp"]  # these take turns


class _Run(_sat.SolutionCallback):  # type: ignore[misc]
    def __init__(self, order: Order, statement: Statement) -> None:
        super().__init__()
        self._order, self._statement = order, statement
        self._sign = -1 if statement.problem.model.solve.goal == "maximize" else 1
        self._seen: set[str] = set()
        self.cost = math.inf

    def OnSolutionCallback(self) -> None:
        solution = _Values(self.SolutionIntegerValue)
        text, objective = self._statement.text(solution), self._statement.objective_in(solution)
        self.cost = self._sign * (objective or 0)
        if text not in self._seen:
            self._tell(self.NumBranches(), self.NumConflicts(), self.WallTime())
            print(text, end="", flush=True)
        if self._order.lists_all:
            self._seen.add(text)

    def _tell(self, nodes: int, failures: int, seconds: float) -> None:
        if not self._order.lists_all:
            self._order.tell("{failures} conflicts", nodes=nodes, failures=failures, solveTime=seconds)

    def _bound(self, objective: float) -> None:
        if math.isfinite(objective):
            print(f"{BOUND}{math.ceil(self._sign * objective - 0.01)}\n", end="", flush=True)

    def _parameters(self, workers: int) -> Any:
        order, parameters = self._order, _sat.SatParameters()
        parameters.merge_text_format(SOUND_PARAMETERS)
        parameters.catch_sigint_signal = False
        parameters.random_seed = order.seed % SAFE
        parameters.max_domain_size_when_encoding_eq_neq_constraints = 32
        parameters.enumerate_all_solutions = order.lists_all
        parameters.num_workers = workers
        if 1 < workers < _WORKERS and self._statement.objective is not None:
            parameters.subsolvers.extend(_BESIDE_OTHERS)
            parameters.num_full_subsolvers = len(_BESIDE_OTHERS)
        if parameters.num_workers == 1 and not order.is_free:
            parameters.search_branching = parameters.FIXED_SEARCH
            parameters.keep_all_feasible_solutions_in_presolve = True
        elif parameters.num_workers == 1 and not order.lists_all:
            parameters.interleave_search, parameters.use_rins_lns, parameters.num_violation_ls = (
                True,
                False,
                1,
            )
            parameters.subsolvers.extend(
                _ON_ONE_CORE + ["fixed"] * bool(len(self._statement.proto.search_strategy))
            )
        return parameters

    def _start_from_news(self) -> None:
        news, statement = read_news(self._order.news_path), self._statement
        if news.cost < math.inf and statement.objective is not None:
            outputs, self.cost = values_in(news.solution), news.cost
            # Only a whole solution outlasts the presolve, and sets the neighbourhood searches going.
            whole = Subproblems(statement, 0).completed(outputs, news.cost)
            hint = dict(enumerate(whole)) or statement.hint(outputs)
            statement.proto.solution_hint.vars.extend(list(hint))
            statement.proto.solution_hint.values.extend(list(hint.values()))
            limit_cost(statement.proto, news.cost)

    def is_exhaustive(self, workers: int) -> bool:
        statement, solver = self._statement, _sat.SolveWrapper()
        self._start_from_news()
        solver.set_parameters(self._parameters(workers))
        solver.add_solution_callback(self)
        if statement.objective is not None and not (statement.cut or statement.is_wide):
            solver.add_best_bound_callback(self._bound)
        response = solver.solve(statement.proto)
        if response.status == _sat.MODEL_INVALID:
            raise Refusal(f"CP-SAT refuses the model: {response.solution_info}")
        self._tell(response.num_branches, response.num_conflicts, response.wall_time)
        has_more = (
            response.status == _sat.OPTIMAL and statement.objective is None and not self._order.lists_all
        )
        return response.status in (_sat.OPTIMAL, _sat.INFEASIBLE) and not has_more


class _Values:
    """Only the outputs are wanted of a solution."""

    def __init__(self, value_of: Any) -> None:
        self._value_of = value_of

    def __getitem__(self, index: int) -> int:
        return int(self._value_of(index))


def _hidden_variable(order: Order, cut: int, cost: float) -> str:
    from fznopt.engine.workers.audit import hidden_variable

    model = read(order.source)
    if (goal := model.solve.goal) != "satisfy" and cost < math.inf:
        sides = (model.solve.objective, cost) if goal == "minimize" else (-cost, model.solve.objective)
        model.constraints.append(Constraint("int_lt", sides))
    return hidden_variable(model, cut, order.lists_all and cost < math.inf)


def stated(order: Order, widest: int) -> Statement:
    model = read(order.source)
    check_types(model, CP_SAT)
    check_annotations(model, CP_SAT, order.is_free)
    return state(optimise_problem(model, order.options, target.CP_SAT)[0], widest)


def _solve(order: Order, workers: int) -> None:
    """Its proofs are surest within 32 bits, so `var int` gets more only if that may hide a solution."""
    for widest in SAFE, WIDEST:
        try:
            statement = stated(order, widest)
        except Refusal:
            if widest == WIDEST:
                raise
            continue
        print(f"{PROVISIONAL}\n" * statement.is_wide, end="")
        run = _Run(order, statement)
        if not run.is_exhaustive(workers):
            return
        hidden = "some value" * statement.is_cut_blindly
        hidden = hidden or (_hidden_variable(order, statement.cut, run.cost) if statement.cut else "")
        if not hidden or statement.cut < SAFE:
            break
    if hidden:
        cause = f"it cuts `var int` to ±{statement.cut:,}, and {hidden} may lie beyond that"
        print(f"{DOUBT}{cause}; {'scale the numbers down' if statement.is_cut_blindly else 'give it bounds'}")
    print(COMPLETE.decode())


def solve(fields: tuple[object, ...], threads: int, cores: int) -> None:
    """It has `threads` of the run's `cores`."""
    order = Order._make(fields)
    workers = 1 if cores == 1 or order.lists_all else max(threads, min(_WORKERS, _WORKERS_A_CORE * threads))
    if threads < min(workers, cores):
        yield_to_others(_NICENESS)
    try:
        _solve(order, workers)
    except Refusal as refusal:
        raise FznoptError(f"{order.title}: {refusal}") from None


def main() -> None:
    run_errand(solve)
