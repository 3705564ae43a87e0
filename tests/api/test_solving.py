import asyncio
import enum
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import minizinc
import numpy
import pytest
from jupyter_client.manager import run_kernel
from minizinc import Status

import fznopt
from tests.engine.test_stops import market_split
from tests.support.processes import processes_that_stay

PICK = """enum Item; array [Item] of int: worth; int: room;
array [Item] of var bool: take; var set of Item: bag;
constraint forall (i in Item) (take[i] = (i in bag)) /\\ sum(take) <= room;
solve maximize sum (i in Item) (worth[i] * take[i]);"""
Item = enum.Enum("Item", "Map Rope Tent")
DATA = {"Item": Item, "worth": numpy.array([3, 1, 2]), "room": numpy.int64(2)}
ENDLESS = market_split("int")


def test_text_with_numpy_data_gives_minizinc_pythons_types():
    result = fznopt.solve(PICK, data=DATA, time_limit=timedelta(minutes=1))
    assert (result.status, result.objective, result.bound) == (Status.OPTIMAL_SOLUTION, 5, 5)
    assert result["bag"] == {Item.Map, Item.Tent} and result["take"] == [True, False, True]


def test_a_minizinc_model_and_a_path_in_a_thread_under_an_event_loop(tmp_path):
    model = minizinc.Model()
    model.add_string(PICK)
    model["Item"], model["room"] = Item, 1
    (tmp_path / "worth.dzn").write_text("worth = [1, 7, 2];")

    async def solve():
        return fznopt.solve(model, tmp_path / "worth.dzn", solver="chuffed")

    with ThreadPoolExecutor() as pool:
        assert pool.submit(asyncio.run, solve()).result()["bag"] == {Item.Rope}


def test_a_result_is_a_start():
    monday = fznopt.solve(PICK, data=DATA, solver="chuffed")
    tuesday = fznopt.solve(
        PICK,
        data=DATA | {"room": 1, "worth": [3, 9, 2]},
        solver="chuffed",
        start_from=monday,
        stay_close=True,
    )
    assert (tuesday.status, tuesday.objective, tuesday.statistics["fznoptKept"]) == (
        Status.OPTIMAL_SOLUTION,
        3,
        2,
    )
    assert tuesday.changes == ["take[Tent]: true -> false", "bag: {Map,Tent} -> {Map}"]


def test_no_solution_is_a_status_and_a_bad_model_an_error():
    with pytest.warns(UserWarning, match="inconsistency"):
        assert fznopt.solve("var 1..2: x; constraint x > 2;").status == Status.UNSATISFIABLE
    with pytest.raises(fznopt.FznoptError, match=r"model.mzn:2:12: type error: undefined identifier `y'"):
        fznopt.solve("var 1..2: x;\nconstraint y > 2;")


def test_solutions_improve_until_a_rule_ends_them():
    results = list(fznopt.solutions(ENDLESS, solver="gecode", stop_at=1500))
    objectives = [each.objective for each in results]
    assert objectives == sorted(objectives, reverse=True) and objectives[0] > 1500 >= objectives[-1]
    assert (results[-1].status, results[-1].statistics["fznoptStoppedBy"]) == (Status.SATISFIED, "--stop-at")


def test_leaving_the_loop_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    for result in fznopt.solutions(ENDLESS):
        assert result.status == Status.SATISFIED and os.listdir(tmp_path)
        break
    assert not processes_that_stay(tmp_path) and not os.listdir(tmp_path)


def test_an_interrupt_returns_the_best_so_far():
    script = f"""import fznopt, os, threading
from fznopt.api.solving import _Listener
hear = _Listener.hear
def interrupting(self, line):
    if b'"progress"' in line and b'"objective": null' not in line and not hasattr(self, "is_armed"):
        self.is_armed = threading.Timer(0.1, os.kill, (os.getpid(), {signal.SIGINT})).start()
    return hear(self, line)
_Listener.hear = interrupting
result = fznopt.solve({ENDLESS!r}, solver="gecode")
print(result.status, result["cost"] == result.objective)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert done.stdout == "SATISFIED True\n", done


def test_a_notebook_shows_the_values_and_a_plot():
    model = "enum E = {'<b>'}; var E: e; var 1..9: x; solve maximize x;"
    shown = []
    with run_kernel() as kernel:
        kernel.execute_interactive(
            f"import fznopt; fznopt.solve({model!r}, solver='gecode')", output_hook=shown.append, timeout=60
        )
    (page,) = [each["content"]["data"]["text/html"] for each in shown if each["msg_type"] == "execute_result"]
    assert (
        "<th>x</th>" in page
        and "&lt;b&gt;" in page
        and "<svg" in page
        and "bound" in page.partition("<svg")[2]
    )
