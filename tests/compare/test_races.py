"""Measuring the race from outside."""

import json
import os
from pathlib import Path

import pytest

from fznopt.compare.results import Settings, read_results


def header(compare):
    return json.loads(compare.results.read_text().splitlines()[0])


def test_a_race_runs_through_the_wrapper_on_the_wall_clock(compare, flat_files, script):
    # By its own clock this solver takes no time.
    slow = script('sleep 0.3; exec fzn-gecode "$@"', "fzn-gecode")
    compare(flat_files, "-c", "gecode+race", "--executable", f"gecode={slow}", "-t", 20)
    runs = compare.runs()
    assert sorted((run.objective, run.status) for run in runs) == [(2, "optimal")] * 2 + [(7, "optimal")] * 2
    assert all(run.solve_time >= 0.3 and run.fznopt_time == 0 for run in runs)
    assert all((run.nodes is None) == (run.configuration == "gecode+race") for run in runs)
    assert (header(compare)["version"], header(compare)["clock"]) == (4, "wall")


def test_a_race_cannot_join_runs_on_the_solvers_clock(compare, flat_files):
    compare(flat_files, "-c", "gecode+fznopt", "-t", 5)
    assert (header(compare)["version"], header(compare)["clock"]) == (4, "solver")
    assert "wall clock" in compare(flat_files, "-c", "gecode+race", "-t", 5, code=1).stderr


def test_pinning_holds_a_solver_to_one_core(compare, flat_files, script):
    telling = script('nproc >> "$0.log"; exec fzn-gecode "$@"')
    compare(flat_files, "-c", "x", "--executable", f"x={telling}", "--pin")
    assert Path(f"{telling}.log").read_text().split() == ["1", "1"]


def test_cores_are_stored(compare, flat_files):
    compare(flat_files, "-c", "gecode+race --no-race", "--cores", 2)
    assert read_results(compare.results).settings.cores == 2
    assert {run.status for run in compare.runs()} == {"optimal"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--clock", "solver"], "needs --clock wall"),
        (["--pin", "-j", os.cpu_count() + 1], "cores are needed"),
    ],
)
def test_settings_that_cannot_hold_are_refused(compare, flat_files, arguments, message):
    assert message in compare(flat_files, "-c", "gecode+race", *arguments, code=1).stderr


def test_version_2_opens():
    results = read_results(Path(__file__).with_name("results-v2.jsonl"))
    assert results.settings == Settings(5.0, "free", "wall", 2)
    assert [each.races for each in results.configurations.values()] == [False, True]
    run = results.runs["golomb/golomb.mzn+7.dzn", "gecode+race", 0]
    assert (run.status, run.objective, len(results.runs)) == ("optimal", 25, 4)
