import json
import shutil

import pytest

from fznopt.options import Options
from tests.support.races import stand_in
from tests.support.simulation import simulate
from tests.support.solvers import library_of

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


PACKING = """
enum Item = {Map, Rope, Tent, Stove};
array[Item] of int: weight = [3, 4, 5, 6];
array[Item] of int: worth = [4, 5, 8, 9];
int: room;
array[Item, 1..1] of var bool: take;
constraint sum(i in Item)(weight[i] * take[i, 1]) <= room;
solve :: bool_search(take, input_order, indomain_min) maximize sum(i in Item)(worth[i] * take[i, 1]);
output ["packed \\([i | i in Item where fix(take[i, 1])])\\n"];
"""
# The first solution comes at once, and the proof needs pigeonholes that no solver here counts.
ENDLESS = """
array[1..40] of var 1..41: hole;
constraint forall(i, j in 1..40 where i < j)(hole[i] < hole[j] \\/ hole[i] * hole[i] > hole[j] * hole[j]);
solve :: int_search(hole, input_order, indomain_min) minimize max(hole);
output ["top \\(max(hole))\\n"];
"""


@pytest.fixture
def model(tmp_path):
    def save(text, name="my model.mzn"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.fixture
def packing(model):
    """The best is Tent and Stove, worth 17."""
    return model(PACKING), model("room = 11;", "room.dzn")


@pytest.fixture
def endless_model(model):
    return model(ENDLESS)


@pytest.fixture
def extra_solver(tmp_path, monkeypatch):
    """Registers real Chuffed under another name, behind a shell command in which `real` stands for it."""
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))

    def register(name, command):
        script = tmp_path / name
        script.write_text(f'#!/bin/sh\nreal() {{ "{shutil.which("fzn-chuffed")}" "$@"; }}\n{command}\n')
        script.chmod(0o755)
        config = {"id": name, "name": name, "version": "1", "executable": str(script), "stdFlags": ["-a"]}
        (tmp_path / f"{name}.msc").write_text(json.dumps({**config, "mznlib": library_of("chuffed")}))

    return register


@pytest.fixture
def simulated(capsys):
    return lambda path, solver, *flags, script=None, **options: simulate(
        path, solver, flags, script or {}, capsys, Options(**options)
    )
