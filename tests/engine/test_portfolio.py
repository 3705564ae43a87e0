"""From outside, a portfolio is one solver."""

import json
import re
import signal
import subprocess

import pytest

from tests.support.effort import samples
from tests.support.portfolios import random_portfolio, solve_auto
from tests.support.processes import processes_using

BEST = "packed [Tent, Stove]\n----------\n==========\n"


@pytest.mark.parametrize("solvers", ["", "gecode", "sat", "cp-sat", "highs", "coin-bc"])
def test_each_solver_prints_the_models_own_output(packing, temporary, solvers):
    done = solve_auto(*packing, solvers=solvers)
    assert (done.stdout, done.stderr, done.returncode) == (BEST, "", 0)
    assert not list(temporary.iterdir()) and not processes_using(temporary)


def test_an_old_minizinc_and_gecodes_repaired_library(debian_12, model):
    path = model(
        'include "globals.mzn"; array[1..3] of var 1..3: x; constraint alldifferent(x); solve maximize x[1];'
    )
    assert solve_auto(path, solvers="gecode").stdout.endswith("----------\n==========\n")


def test_solutions_of_several_solvers_come_in_order_and_are_counted(packing, extra_solver):
    extra_solver("early", 'real "$@" | sed "/^----/q"; sleep 60')
    extra_solver("late", 'sleep 2; real "$@"')
    flags = "-a", "-s", "-p", 2, "--json-stream", "--output-mode", "json", "--output-objective"
    done = solve_auto(*packing, *flags, solvers="early,late")
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    worths = [each["output"]["json"]["_objective"] for each in messages if each["type"] == "solution"]
    assert worths == sorted(set(worths)) and (worths[0], worths[-1]) == (0, 17)
    assert [each["status"] for each in messages if each["type"] == "status"] == ["OPTIMAL_SOLUTION"]
    statistics = [item for each in messages for item in each.get("statistics", {}).items()]
    assert {("fznoptSolver", "late"), ("nSolutions", len(worths)), ("objectiveBound", 17)} < set(statistics)
    assert [name for name, _ in statistics].count("flatTime") == 1 and "relay" not in done.stdout


def test_a_slow_output_item_skips_solutions(model, extra_solver):
    extra_solver("climber", 'real "$@" | while read -r line; do echo "$line"; sleep 0.001; done')
    path = model(
        "var 1..200: x; solve :: int_search([x], input_order, indomain_min) maximize x * x;"
        'output ["top \\(x) \\(sum(i in 1..300000)(i * fix(x) mod 7))\\n"];'
    )
    printed = solve_auto(path, "-a", "-s", solvers="climber").stdout
    tops = [int(top) for top in re.findall(r"top (\d+)", printed)]
    assert tops[-1] == 200 and len(tops) < 100 and "==========" in printed
    assert f"nSolutions={len(tops)}\n" in printed


def test_a_checker_an_output_file_and_standard_input(packing, model, tmp_path):
    checker = model('int: room; output ["checked \\(room)\\n"];', "check.mzc.mzn")
    path, data = packing
    done = solve_auto("--input-from-stdin", data, checker, "-o", tmp_path / "out", input=path.read_text())
    printed = (tmp_path / "out").read_text()
    assert done.stdout == "" and "checked 11" in printed and printed.endswith(BEST)


def test_all_solutions_are_listed_once(model):
    path = model('var 1..3: x; var 1..3: y; constraint x < y; output ["\\(x)\\(y)\\n"];')
    lines = solve_auto(path, "-a").stdout.split()
    assert sorted(lines[:-1:2]) == ["12", "13", "23"] and lines[-1] == "=========="


def test_random_data_is_the_same_for_every_solver(model, extra_solver, tmp_path):
    for name in "first", "second":
        extra_solver(
            name, 'for file; do :; done; grep " x" "$file" | grep -o "[0-9]*[.][.]" > "$0.low"; sleep 60'
        )
    path = model("var uniform(1, 100000) + uniform(1, 100000)..900000: x; solve minimize x;")
    assert solve_auto(path, "-t", 4000, "-p", 2, solvers="first,second").stdout == "=====UNKNOWN=====\n"
    assert (tmp_path / "first.low").read_text() == (tmp_path / "second.low").read_text() != ""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_nothing_behind(endless_model, temporary, wait_until, number):
    command = ["fznopt", "solve", "--solver", "auto", "--progress", endless_model]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert any("best" in line for line in process.stderr)
    process.send_signal(number)
    printed = process.communicate(timeout=60)[0]
    assert printed == ("top 40\n----------\n" if number == signal.SIGINT else "")
    wait_until(lambda: not list(temporary.iterdir()) and not processes_using(temporary))


def test_a_time_limit_that_ends_the_compilation(endless_model):
    done = solve_auto(endless_model, "--time-limit", 1, "--json-stream")
    assert (json.loads(done.stdout), done.returncode) == ({"type": "status", "status": "UNKNOWN"}, 0)


def test_minizincs_error_is_shown_once(model):
    done = solve_auto(model("var 1..3: x; constraint x = y;"))
    assert done.returncode == 1 and done.stderr.count("undefined identifier `y") == 1


@pytest.mark.parametrize("seed", range(samples(24)))
def test_random_models(seed):
    breach, _ = random_portfolio(seed)
    assert not breach, breach.detail
