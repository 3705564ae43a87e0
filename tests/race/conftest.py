import pytest

from tests.support.races import stand_in

WEIGHTS, VALUES = [3, 4, 5, 6, 7, 8, 9, 10], [4, 5, 7, 8, 9, 12, 13, 14]
# The repeated constraint makes the optimised file notably smaller, so that it gets a runner.
KNAPSACK = f"""
{"".join(f"var 0..1: t{i};" for i in range(8))}
var 0..72: gain :: is_defined_var;
array [1..8] of var int: take :: output_array([1..8]) = [{",".join(f"t{i}" for i in range(8))}];
{f"constraint int_lin_le({WEIGHTS}, take, 23);" * 6}
constraint int_lin_eq({[*VALUES, -1]}, [{",".join(f"t{i}" for i in range(8))}, gain], 0) :: defines_var(gain);
solve :: int_search(take, input_order, indomain_min, complete) maximize gain;
"""


@pytest.fixture
def knapsack(tmp_path):
    """Its optimum is 33, and the objective is not an output. The unbounded variable keeps SAT out."""
    path = tmp_path / "knap sack.fzn"
    path.write_text(f"var int: spare :: output_var;{KNAPSACK}")
    return path


@pytest.fixture
def bounded_knapsack(tmp_path):
    path = tmp_path / "bounded.fzn"
    path.write_text(KNAPSACK)
    return path


@pytest.fixture
def packings(tmp_path):
    """The knapsack without its objective."""
    path = tmp_path / "packings.fzn"
    path.write_text(KNAPSACK.replace("maximize gain", "satisfy"))
    return path


@pytest.fixture
def gains():
    return lambda outcome: [sum(map(int.__mul__, VALUES, each["take"])) for each in outcome.solutions]


@pytest.fixture
def gecode(tmp_path):
    return lambda **behaviour: stand_in(tmp_path, "gecode", **behaviour)


@pytest.fixture(params=["gecode", "chuffed"])
def solver(request, tmp_path):
    return lambda **behaviour: stand_in(tmp_path, request.param, **behaviour)
