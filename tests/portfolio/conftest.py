import json
import shutil

import pytest

from tests.support.solvers import library_of

KNAPSACK = """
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
def knapsack(model):
    """The best is Tent and Stove, worth 17."""
    return model(KNAPSACK), model("room = 11;", "room.dzn")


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
