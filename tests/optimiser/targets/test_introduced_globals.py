"""The modeller never asked for the propagators that fznopt brings in, so each is put to the real solvers."""

import pytest

import fznopt
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.targets.spellings import STANDARD
from fznopt.optimiser.targets.target import target_for
from tests.support.contract import expected_solutions, solver_difference
from tests.support.effort import samples
from tests.support.recoverable import SHAPES, cardinality, recoverable_case
from tests.support.solvers import OLD_GECODE, SOLVERS, library_of

SEEDS = range(40)
EACH_SOLVER = (*SOLVERS, OLD_GECODE)


def optimised(seed, solver, shape):
    """Every other case has the solver's library, and the rest make do with its profile."""
    model, options = recoverable_case(seed, solver.partition("-")[0], shape)
    options = options._replace(library=library_of(solver) if seed % 2 else None)
    return model, fznopt.optimise(model, options).model, target_for(model, options)


def additions(before, after):
    """The predicates beyond the standard ones, and the annotations, that the input did not have."""
    old, new = (
        {word for item in model.constraints for word in (item.name, *item.annotations)}
        for model in (before, after)
    )
    return new - old - STANDARD.keys()


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
@pytest.mark.parametrize("solver", EACH_SOLVER)
def test_the_solver_finds_exactly_the_models_solutions(solver, shape):
    for seed in SEEDS[: samples(len(SEEDS))]:
        model, result, _ = optimised(seed, solver, shape)
        if solver == OLD_GECODE and any(item.name.endswith("element2d") for item in model.constraints):
            continue  # only 6.4 reads this input
        breach = solver_difference(result, expected_solutions(model), solver)
        assert not breach, f"seed {seed}: {breach}\n{to_text(result)}"


@pytest.mark.parametrize("solver", EACH_SOLVER)
def test_those_cases_reach_everything_that_fznopt_can_introduce(solver):
    reached, possible = set(), {"domain"}
    for shape in SHAPES:
        for seed in SEEDS:
            model, result, target = optimised(seed, solver, shape)
            hooks = {spelling.name: hook for hook, spelling in target.spellings.items()}
            reached |= {hooks.get(word, word) for word in additions(model, result)}
            possible |= target.spellings.keys()
            possible |= target.reads & {"bool_clause_reif", "array_bool_xor", "bool_sum_eq", "bool_sum_le"}
            possible |= {f"bool_lin_{r}{suffix}" for suffix in target.weighted_sums for r in ("eq", "le")}
    assert possible <= reached


def test_those_cases_would_show_gecodes_fault_in_domain_consistent_cardinality():
    def is_wrong(seed):
        model, result, _ = optimised(seed, "gecode", cardinality)
        for constraint in result.constraints:
            constraint.annotations = ("domain",) * ("cardinality" in constraint.name)
        return solver_difference(result, expected_solutions(model), "gecode")

    assert any(map(is_wrong, SEEDS))
