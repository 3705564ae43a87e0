import subprocess

import pytest

from fznopt.compare.objective import Objective, expose_objective
from fznopt.compare.trace import Trace

COST = Objective("minimize", "cost")


def traced(*chunks):
    trace = Trace(COST)
    for seconds, text in chunks:
        trace.take(seconds, text.encode())
    return trace


def test_start_up_is_taken_off_arrival_times():
    trace = traced(
        (3.0, "cost = 9;\ncost2 = 1;\n----------\n"),
        (3.5, "cost = -2;\n----------\n"),
        (4.0, "==========\n%%%mzn-stat: initTime=0.25\n%%%mzn-stat: solveTime=1.25\n%%%mzn-stat: nodes=7\n"),
    )
    assert trace.solutions() == ((0.5, 9), (1.0, -2))
    assert (trace.status, trace.nodes, trace.solve_time(4.2)) == ("optimal", 7, 1.5)


def test_a_time_printed_with_a_solution_wins_over_its_arrival():
    trace = traced((5.0, "cost = 1.5e1;\n%%%mzn-stat: time=0.5\n%%%mzn-stat-end\n----------\n"))
    assert trace.solutions() == ((0.5, 15.0),)
    assert trace.solve_time(7.0) == 2.5


def test_a_clock_in_another_unit_is_ignored():
    trace = traced((2.0, "cost = 1;\n%%%mzn-stat: time=1900\n----------\n==========\n"))
    assert (trace.solutions(), trace.solve_time(2.1)) == (((2.0, 1),), 2.1)


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("var 1..9: yy;\nvar 2..5: y :: var_is_introduced;\nsolve maximize y;\n", 5),
        (
            "var 2..5: y :: output_var;\nsolve :: seq_search([]) minimize y;",
            2,
        ),
        ("var 3..5: x;\nvar int: y = x;\nsolve minimize y;\n", 3),
        ("var 4..5: x; array [1..1] of var int: a = [x]; solve minimize a[1];", 4),
        ("var 2..5: x;\nvar 6..8: y;\nsolve maximize y; % solve minimize x;\n", 8),
        ("var 2..5: x :: output_var;\nsolve minimize 11;\n", 11),
    ],
)
def test_gecode_prints_an_exposed_objective(tmp_path, text, optimum):
    path = tmp_path / "model.fzn"
    path.write_text(text)
    trace = Trace(expose_objective(path))
    trace.take(1.0, subprocess.run(["fzn-gecode", str(path)], capture_output=True, check=True).stdout)
    assert (trace.status, trace.solutions()[-1][1]) == ("optimal", optimum)
