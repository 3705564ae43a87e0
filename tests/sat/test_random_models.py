"""Whole models, through the optimiser and the polarity analysis."""

import os
from itertools import combinations
from random import Random

import pytest

from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.refusals import Refusal
from fznopt.options import Options
from fznopt.sat.solving.search import Search
from fznopt.sat.translation import bounds
from fznopt.verify.enumerate import solutions
from fznopt.verify.evaluator import CannotEvaluate
from fznopt.verify.outputs import OBJECTIVE
from tests.support import reformulable
from tests.support.effort import samples
from tests.support.random_models import random_model, random_options
from tests.support.sat import TEST_STYLES, UNOPTIMISED, encoded_solutions, layout_of
from tests.support.solvers import parse_output

MODELS = int(os.environ.get("FZNOPT_SAT_MODELS", samples(60)))


def check_search(model, options, style, expected):
    search = Search(layout_of(model, options, style))
    found = list(search.solutions())
    search.close()
    shown = [parse_output(solution.text).solutions[0] for solution in found]
    if model.solve.goal == "satisfy":
        assert len(shown) == len(expected)
        assert {tuple(sorted(values.items())) for values in shown} == expected
        return
    reached = [solution.objective for solution in found]
    assert reached == sorted(set(reached), reverse=model.solve.goal == "minimize")
    assert {tuple(sorted({**s, OBJECTIVE: value}.items())) for s, value in zip(shown, reached)} <= expected
    possible = sorted({dict(solution)[OBJECTIVE] for solution in expected})
    assert reached[-1:] == (possible[:1] if model.solve.goal == "minimize" else possible[-1:])


@pytest.mark.parametrize("optimised", [False, True])
@pytest.mark.parametrize("style", TEST_STYLES)
def test_no_solution_is_gained_or_lost(style, optimised, monkeypatch):
    checked = 0
    for seed in range(MODELS):
        monkeypatch.setattr(bounds, "_NARROW", 2 if seed % 2 else 64)
        rng = Random(f"{style} {optimised} {seed}")
        model = parse(to_text(random_model(rng)))
        options = random_options(rng) if optimised else UNOPTIMISED
        try:
            expected = solutions(model, node_limit=20_000)
            found = encoded_solutions(model, options, TEST_STYLES[style])
        except (CannotEvaluate, Refusal):
            continue
        assert found == expected, f"seed {seed}, {options}\n{to_text(model)}"
        check_search(model, options, TEST_STYLES[style], expected)
        checked += 1
    assert checked > MODELS // 2


@pytest.mark.parametrize("shape", ["exactly_one", "priced_values", "independent_set", "knapsack", "bins"])
def test_sums_by_their_groups(shape):
    for seed in range(12):
        model, options = reformulable.reformulable_case(seed, "chuffed", getattr(reformulable, shape))
        options, style = options._replace(target=None), list(TEST_STYLES.values())[seed % 4]
        expected = solutions(model)
        assert encoded_solutions(model, options, style) == expected, f"seed {seed}\n{to_text(model)}"
        check_search(model, options, style, expected)


def test_a_sum_over_exclusive_literals_takes_fewer_clauses():
    groups = [[f"x{group}_{member}" for member in range(8)] for group in range(6)]
    names = [name for group in groups for name in group]
    lines = [f"var bool: {name} :: output_var;" for name in names]
    lines += [f"constraint bool_clause([],[{x},{y}]);" for group in groups for x, y in combinations(group, 2)]
    lines.append(f"constraint bool_lin_le({[1 + place % 8 for place in range(48)]},[{','.join(names)}],30);")
    model = parse("\n".join([*lines, "solve satisfy;"]))
    grouped, plain = (layout_of(model, Options(disable=off)).estimate for off in ((), ("choices",)))
    assert 2 * grouped < plain
