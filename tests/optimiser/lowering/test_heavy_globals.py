"""A heavy global is a node like any other: a pass can give it new arguments."""

from random import Random

import pytest

from fznopt import Options
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.kinds.catalogue import names_of
from fznopt.optimiser.lowering.lower import lower
from fznopt.optimiser.pipeline import optimise_problem, repaired
from fznopt.optimiser.targets.target import target_for
from fznopt.terms.nodes import EQ, Heavy, Sum
from fznopt.terms.predicates import plain_name
from tests.support.contract import TooLarge, expected_solutions, solver_difference
from tests.support.lone_constraints import lone_constraint, predicates_of
from tests.support.solvers import SOLVERS


def copy_of_variable(problem, ref):
    if problem.is_fixed(ref):
        return ref
    copy = problem.new_variable(problem.domains[ref])
    problem.add(Sum(EQ, (ref, copy), (1, -1)), 0)
    return copy


@pytest.mark.parametrize("solver", SOLVERS)
def test_one_over_copies_of_its_variables_has_the_same_solutions(solver):
    rewritten, options = set(), Options(level=0, target=solver)
    predicates = [each for each in predicates_of(solver) if plain_name(each[0]) in names_of(Heavy)]
    for seed in range(6 * len(predicates)):
        model = lone_constraint(Random(seed), *predicates[seed % len(predicates)])
        try:
            expected = expected_solutions(model)
        except TooLarge:
            continue
        target = target_for(model, options)
        problem, report = optimise_problem(model, options, target)
        for node in problem.live_of(Heavy) if expected else ():
            problem.rewrite_args(node, tuple(copy_of_variable(problem, ref) for ref in node.args))
            result = parse(to_text(repaired(lower(problem, target, False), target, report).model))
            assert solver_difference(result, expected, solver) is None, seed
            assert to_text(result).count("int_lin_eq") + to_text(result).count("int_eq") >= len(
                {ref for ref in node.args if not problem.is_fixed(ref)}
            )
            rewritten.add(type(node).__name__)
    assert rewritten >= {"Cumulative", "Circuit", "Regular", "Disjunctive"}
