"""The embedded SAT solver in the race."""

import subprocess

import pytest

from fznopt.engine.jobs import worker_command
from fznopt.options import Options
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


@pytest.mark.parametrize(("cost", "expected"), [(-33, [33]), (-34, [])])
def test_it_obeys_the_last_whole_bound(bounded_knapsack, tmp_path, gains, cost, expected):
    bounds = tmp_path / "bounds.txt"
    bounds.write_text(f"-5\n{cost}\n-9")
    order = str(bounded_knapsack), "", str(bounds), tuple(Options()), 10**6, 0, True, False, False
    printed = subprocess.run(worker_command("sat", *order), capture_output=True, text=True).stdout
    assert gains(parse_output(printed)) == expected and "==========" in printed
