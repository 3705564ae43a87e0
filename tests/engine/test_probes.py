import math
from itertools import combinations

import pytest

from fznopt.engine.searches import bolder_bound
from tests.support.races import run_race

PIGEONS = [f"p{i}" for i in range(15)]


def trap(path, goal, reward):
    """While `stay` is 1, the second solution needs 15 pigeons in 14 holes. Leaving gains `reward`."""
    sign = 1 if goal == "minimize" else -1
    path.write_text(
        "".join(f"var 1..15: {each};\n" for each in PIGEONS)
        + "var 0..1: stay :: output_var; var 14..15: holes :: output_var; var -999..999: goal;\n"
        + "".join(f"constraint int_ne({a},{b});\n" for a, b in combinations(PIGEONS, 2))
        + "".join(f"constraint int_lin_le([1,-1,1],[{each},holes,stay],1);\n" for each in PIGEONS)
        + f"constraint int_lin_eq([1,{reward},{-sign}],[holes,stay,goal],0);\n"
        + f"solve :: int_search([stay,holes,{','.join(PIGEONS)}],input_order,indomain_max,complete)"
        + f" {goal} goal;"
    )
    return path


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_a_bolder_bound_gets_a_fixed_search_out_of_a_trap(gecode, tmp_path, goal):
    """The first bolder bound has no solution, which must not end the race."""
    outcome = run_race(gecode(), "-O0", "-a", "-s", trap(tmp_path / "trap.fzn", goal, 400))
    assert outcome.solutions[0] == {"stay": 1, "holes": 15}
    assert outcome.solutions[-1] == {"stay": 0, "holes": 14}
    assert "==========" in outcome.stdout and not outcome.stderr


def test_steps_shrink_without_an_answer_and_then_start_again():
    assert [bolder_bound(116, 100, unanswered) for unanswered in range(5)] == [108, 112, 114, 108, 112]


@pytest.mark.parametrize(
    ("cost", "floor", "expected"),
    [
        (math.inf, 0, math.inf),
        (3, 0, math.inf),
        (3, 9, math.inf),
        (4, 0, 2),
        (80, -math.inf, 40),
        (-80, -math.inf, -120),
    ],
)
def test_the_first_bound(cost, floor, expected):
    assert bolder_bound(cost, floor, 0) == expected
