"""The embedded solvers as jobs."""

import os
import shutil
import subprocess

import pytest

from fznopt.engine.jobs import worker_command
from fznopt.engine.workers.order import Order
from fznopt.options import Options
from tests.support.portfolios import run_solve, solve_auto
from tests.support.races import NEVER, run_race
from tests.support.solvers import parse_output


def test_it_can_win_a_free_search(solver, bounded_knapsack, gains):
    outcome = run_race(solver(original=NEVER, others=NEVER), "-f", "-s", bounded_knapsack)
    assert (outcome.status, gains(outcome), outcome.stderr) == ("complete", [33], "")
    assert outcome.statistics["fznoptWinner"] == "sat" and outcome.statistics["objectiveBound"] == 33


@pytest.mark.parametrize(("least", "status"), [(33, "satisfied"), (34, "unsatisfiable")])
def test_it_decides_satisfiability(gecode, packings, least, status):
    packings.write_text(packings.read_text().replace("0..72", f"{least}..72"))
    outcome = run_race(gecode(original=NEVER, others=NEVER), "-f", packings)
    assert (outcome.status, len(outcome.solutions)) == (status, least == 33) and "%" not in outcome.stdout


@pytest.mark.parametrize("worker", [("sat", 10**6), ("cp_sat", 1, 1), ("cp_sat", 1, 2)], ids=str)
@pytest.mark.parametrize(("cost", "expected"), [(-32, [33]), (-34, [])])
def test_a_worker_looks_for_nothing_worse_than_the_news(
    bounded_knapsack, tmp_path, gains, worker, cost, expected
):
    news = tmp_path / "news"
    news.write_text(f"{cost}\n")
    order = Order(str(bounded_knapsack), "", str(news), tuple(Options()), 0, True, False, False)
    command = worker_command(worker[0], tuple(order), *worker[1:])
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    found = gains(parse_output(printed))
    assert found[-1:] == expected and all(each >= -cost for each in found) and "==========" in printed


def test_the_embedded_solvers_share_one_compilation(packing, tmp_path, monkeypatch):
    counting = tmp_path / "minizinc"
    counting.write_text(f'#!/bin/sh\necho "$1" >> "$0.calls"\nexec "{shutil.which("minizinc")}" "$@"\n')
    counting.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    done = solve_auto(*packing, "-p", 4, solvers="embedded-cp-sat,sat")
    assert done.stdout == "packed [Tent, Stove]\n----------\n==========\n"
    assert (tmp_path / "minizinc.calls").read_text().split().count("--solver") == 1


def test_flatzinc_is_solved_with_no_solver_installed(bounded_knapsack, gains):
    done = run_solve(
        bounded_knapsack, "--solver", "cp-sat", "-s", env={"PATH": os.path.dirname(shutil.which("fznopt"))}
    )
    outcome = parse_output(done.stdout)
    assert (outcome.status, gains(outcome), outcome.statistics["fznoptSolver"]) == (
        "complete",
        [33],
        "embedded-cp-sat",
    )


def test_cp_sat_lists_each_solution_once(packings):
    listed = [
        parse_output(run_solve(packings, "-a", "--solver", name).stdout) for name in ("cp-sat", "gecode")
    ]
    ours, theirs = (sorted(each["take"] for each in outcome.solutions) for outcome in listed)
    assert ours == theirs and len(ours) > 50 and listed[0].status == "complete"
