"""The line of progress, and the bound on the objective."""

import os
import pty
import subprocess

import pytest

from fznopt import Options, optimise, read
from fznopt.engine.workers.optimiser import deliver
from fznopt.flatzinc.outline import Outline
from tests.support.races import calls, dripping, run_race


def test_the_sat_solver_gives_the_bound(bounded_knapsack):
    done = subprocess.run(
        ["fznopt", "solve", "--solver=sat", "-s", "-v", bounded_knapsack], capture_output=True, text=True
    )
    assert "objectiveBound=33\n" in done.stdout and "best 33, bound 33, gap 0.0%, found by sat" in done.stderr


def test_verbose_ends_with_a_line_and_is_kept_from_gecode(gecode, knapsack):
    script = gecode()
    outcome = run_race(script, "-v", knapsack)
    assert "best 33, bound 33, gap 0.0%, found by " in outcome.stderr.splitlines()[-1]
    assert all("-v" not in words for words in calls(script))


@pytest.mark.parametrize("is_terminal", [True, False])
def test_solve_shows_progress_only_on_a_terminal(gecode, knapsack, is_terminal):
    script = gecode(original=dripping(0.4), others=dripping(0.4))
    ours, theirs = pty.openpty() if is_terminal else os.pipe()
    command = ["fznopt", "solve", "--solver", script, knapsack]
    printed = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, text=True).stdout
    os.write(theirs, b".")
    assert (b"found by" in os.read(ours, 1 << 16)) == is_terminal
    assert printed.endswith("==========\n") and "found by" not in printed
    os.close(ours), os.close(theirs)


@pytest.mark.parametrize(
    ("domain", "least"),
    [("-3..9", -3), ("{4, 2,7}", 2), ("int", None), ("0x1..20", None), ("010..12", None), ("1.0..2.0", 1.0)],
)
def test_a_declared_bound_counts_only_if_every_solver_reads_it_alike(domain, least):
    outline = Outline(f"var {domain}: x;\nsolve minimize x;".encode())
    assert outline.least_cost == (float("-inf") if least is None else least)


def test_the_race_takes_a_gain_that_is_too_small_for_a_run_by_itself(tmp_path):
    lines = [f"var 1..90: x{i} :: output_var;" for i in range(61)]
    lines += [f"constraint int_ne(x{i},x{i + 1});" for i in (0, *range(60))]
    source = tmp_path / "in.fzn"
    source.write_text("\n".join([*lines, "solve satisfy;"]))
    assert "too small a gain" in optimise(read(source)).report.kept_because
    is_changed, *_ = deliver(
        str(source), str(tmp_path / "out.fzn"), None, tuple(Options()), True, False, False
    )
    assert is_changed and len(read(tmp_path / "out.fzn").constraints) == 60
