"""The embedded CP-SAT against the evaluator. Call these only in a process without highspy."""

import sys
from math import isclose
from random import Random

from ortools.sat.python import cp_model_helper as sat

from fznopt.cp_sat.statement import SOUND_PARAMETERS, state
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.rebuild.graph import rebuild
from fznopt.optimiser.refusals import Refusal
from fznopt.optimiser.targets.target import CP_SAT
from fznopt.verify.enumerate import solutions
from fznopt.verify.evaluator import CannotEvaluate
from fznopt.verify.outputs import OBJECTIVE
from tests.support.calls import CALLS, random_call
from tests.support.random_models import random_case, random_options, with_objective
from tests.support.solvers import SOLVERS, parse_output

PASSED, SKIPPED = "passed", "too large to enumerate, cut, wide or refused"
_MOST_LISTED = 20_000  # of CP-SAT's own solutions, several of which may print alike


def statement_of(model, options=None):
    """Without options, the problem is merely rebuilt."""
    if options is None:
        return state(rebuild(model, CP_SAT.largest_integer))
    return state(optimise_problem(model, options, CP_SAT)[0])


class _Collector(sat.SolutionCallback):
    def __init__(self):
        super().__init__()
        self.found = []

    def OnSolutionCallback(self):
        self.found.append(list(self.Response().solution))
        if len(self.found) == _MOST_LISTED:
            self.StopSearch()


def run(proto, parameters=""):
    """CP-SAT's response, and each solution that it reported."""
    settings, solver, collector = sat.SatParameters(), sat.SolveWrapper(), _Collector()
    assert settings.merge_text_format(f"{SOUND_PARAMETERS} num_workers: 1 catch_sigint_signal: false")
    assert settings.merge_text_format(parameters)
    solver.set_parameters(settings)
    solver.add_solution_callback(collector)
    return solver.solve(proto), collector.found


def shown(statement, solution):
    """In the evaluator's form."""
    (values,) = parse_output(statement.text(solution)).solutions
    if statement.objective is not None:
        values[OBJECTIVE] = statement.objective_in(solution)
    return tuple(sorted(values.items()))


def _without_objective(statement):
    proto = sat.CpModelProto()
    proto.copy_from(statement.proto)
    proto.clear_objective()
    return proto


def listed(statement):
    """The solutions, and whether those are all."""
    response, found = run(_without_objective(statement), "enumerate_all_solutions: true")
    return {shown(statement, each) for each in found}, response.status in (sat.OPTIMAL, sat.INFEASIBLE)


def _wrong_end(statement, expected, parameters):
    """Presolve does far more when it need not keep every solution."""
    response, found = run(statement.proto, parameters)
    if response.status != (sat.OPTIMAL if expected else sat.INFEASIBLE):
        return f"the status {response.status} with `{parameters}`"
    if not {shown(statement, each) for each in found} <= expected:
        return f"a false solution with `{parameters}`"
    if expected and statement.objective is not None:
        pick = min if statement.problem.model.solve.goal == "minimize" else max
        best = pick(dict(solution)[OBJECTIVE] for solution in expected)
        is_reported = isclose(response.objective_value, best, abs_tol=1e-3)
        if statement.objective_in(response.solution) != best or not is_reported:
            return f"a false optimum with `{parameters}`"
    return None


def _wrong_hint(statement, solution):
    proto, wanted = _without_objective(statement), {name: v for name, v in solution if name != OBJECTIVE}
    hint = statement.hint(wanted)
    proto.solution_hint.vars.extend(list(hint))
    proto.solution_hint.values.extend(list(hint.values()))
    _, found = run(proto, "fix_variables_to_their_hinted_value: true")
    return None if found and wanted.items() <= set(shown(statement, found[0])) else "a hint that misleads"


def verdict(model, options=None, searches=("", "search_branching: FIXED_SEARCH")):
    """PASSED, SKIPPED, or what is wrong."""
    try:
        expected, statement = solutions(model, node_limit=60_000), statement_of(model, options)
    except (CannotEvaluate, Refusal):
        return SKIPPED
    found, is_complete = listed(statement)
    is_lossy = options is not None and options.keep == "optimum"
    if found - expected:
        return "a solution gained"
    if statement.cut or statement.is_wide:
        return SKIPPED
    if is_complete and not is_lossy and expected - found:
        return "a solution lost"
    faults = [_wrong_end(statement, expected, parameters) for parameters in searches]
    faults += [_wrong_hint(statement, max(found, key=repr))] if found else []
    return next(filter(None, faults), PASSED)


def random_statement_case(seed, solvers=SOLVERS):
    """One call or a whole model, with the optimiser's options or None."""
    rng = Random(seed)
    if rng.random() < 0.3:
        model = parse(random_call(rng, *rng.choice(CALLS)))
        options = random_options(rng)
    else:
        model, options = random_case(rng.getrandbits(48), rng.choice((None, None, *solvers)))
    model = parse(to_text(with_objective(model, rng)))
    return model, None if rng.random() < 0.4 else options._replace(target=None, library=None)


def verdict_on(text, options=None):
    return verdict(parse(text), options)


def verdict_on_case(seed):
    """Leaves out the solvers' own predicates, since asking for those takes seconds."""
    return verdict(*random_statement_case(seed, ()))


def solutions_of(text, options=None):
    found, is_complete = listed(statement_of(parse(text), options))
    assert is_complete
    return found


def outline(text, options=None):
    """The proto's text on one line, the cut, the last solution, and the modules that this took."""
    statement = statement_of(parse(text), options)
    found = run(statement.proto)[1]
    best = dict(shown(statement, found[-1])) if found else None
    return " ".join(str(statement.proto).split()), statement.cut, best, set(sys.modules)


def doubts(text, widest):
    statement = state(rebuild(parse(text), CP_SAT.largest_integer), widest)
    return statement.cut, statement.is_wide


def values_by_reference(text):
    """Of every int and bool variable, in the one solution found."""
    statement = statement_of(model := parse(text))
    problem, (solution,) = statement.problem, run(statement.proto)[1]
    return {each.name: statement.value(problem.sources[each], solution) for each in model.variables}
