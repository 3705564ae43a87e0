import math
import re
from itertools import product
from random import Random

import pytest

from fznopt.engine.course import PINNED, REPAIR, Course
from tests.support.effort import samples
from tests.support.portfolios import SOLVERS, run_solve
from tests.support.replans import random_replan

pytestmark = pytest.mark.sampled

# The first level's optimum comes at once, but not its proof.
ENDLESS = """include "experimental.mzn"; array [1..40] of var 1..50: x; var 0..9: y;
constraint forall (i, j in 1..40 where i < j) (x[i] != x[j]);
solve :: int_search(x ++ [y], input_order, indomain_min)
    :: goal_hierarchy([min_goal(max(x)), max_goal(y)]) satisfy;"""


@pytest.mark.parametrize(("seed", "solver"), [*enumerate(("auto", *SOLVERS))])
def test_the_levels_are_optimised_in_order(model, seed, solver):
    rng = Random(seed)
    rows = [[rng.randint(-1, 1) for _ in range(4)] for _ in range(2)] + [[1, 5, 25, 125]]
    first, second, last = (" + ".join(f"{a} * x[{i}]" for i, a in enumerate(row, 1)) for row in rows)
    goals = f"sat_goal(x[1] > x[2]), max_goal({first}), min_goal(7), int_min_goal({second})"
    path = model(
        f"""include "experimental.mzn"; array [1..4] of var 0..4: x; constraint sum(x) = 9;
        solve :: goal_hierarchy([{goals}]) maximize {last};"""
    )

    def costs(x):
        return x[0] <= x[1], *(s * sum(a * v for a, v in zip(row, x)) for s, row in zip((-1, 1, -1), rows))

    done = run_solve(path, "--solver", solver, "-i")
    found = [costs([*map(int, each.split(","))]) for each in re.findall(r"x = \[(.*)\]", done.stdout)]
    assert found == sorted(set(found), reverse=True) and done.stdout.endswith("==========\n"), done
    assert found[-1] == min(costs(x) for x in product(range(5), repeat=4) if sum(x) == 9)


@pytest.mark.parametrize("seed", range(samples(12)))
def test_random_goals_and_starts(seed):
    assert random_replan(seed, SOLVERS)[0] is None


@pytest.mark.parametrize("solver", ["gecode", "highs"])
def test_a_level_may_be_a_float(model, solver):
    text = """include "experimental.mzn"; var 0.0..9.0: f; var 0..5: n;
        constraint 3 * f + n >= 6 /\\ 3 * f >= 4;
        solve :: goal_hierarchy([min_goal(f), min_goal(n)]) satisfy;"""
    printed = run_solve(model(text), "--solver", solver).stdout
    assert re.fullmatch(r"f = 1\.3333\d*;\nn = 2;\n-+\n=+\n", printed), printed


def test_under_a_time_limit_every_level_gets_time(model):
    printed = run_solve(model(ENDLESS), "--solver", "gecode", "--fznopt-level", 0, "-t", 2000, "-s").stdout
    assert "y = 9;" in printed and "=====" not in printed and "fznoptLevel1Proved=0" in printed


def test_time_that_the_last_level_leaves_goes_back_to_the_first():
    course = Course(2, has_start=False)
    assert course.deadline(0, None, 10, 0) == math.inf and course.deadline(0, 1, 10, 0) == 5
    course.close([9, 9], is_done=False, is_proved=False)
    assert course.advance(True) and course.stage == 1
    course.close([9, 2], is_done=True, is_proved=True)
    assert course.advance(True) and (course.stage, course.proved) == (0, 0)
    assert course.deadline(6, 6, 10, 0) == 10 and course.deadline(6, 7, 10, 0) == 8
    course.close([8, 5], is_done=True, is_proved=True)
    assert course.proved == 1 and course.advance(True) and course.stage == 1


def test_a_solution_that_is_better_at_an_earlier_level_overtakes():
    course = Course(2, has_start=False)
    course.close([9, 9], is_done=False, is_proved=False)
    course.advance(True)
    assert course.is_overtaken_by([8, 20]) and not course.is_overtaken_by([9, 1])


def test_a_start_that_fails_is_repaired_once():
    course = Course(1, has_start=True)
    assert course.stage == PINNED and course.advance(False) and course.stage == REPAIR
    assert not course.advance(False)
