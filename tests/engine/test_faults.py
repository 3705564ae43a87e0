"""Runners that fail, lie or flood, and signals to the wrapper."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from tests.support.processes import processes_using
from tests.support.races import SOLVE, calls, run_race
from tests.support.solvers import parse_output

FIRST_SOLUTION = f"{SOLVE} | sed '/^-----/q'"
CRASH = "echo out of cheese >&2; exit 9"
IS_ALIVE = 'grep -qs "^State:.[RST]" /proc/$(cat "$0.other")/status'
AFTER_THE_OTHER = f'until [ -s "$0.other" ] && ! {IS_ALIVE}; do sleep 0.05; done'
WRAPPER = ["fzn-fznopt"]
# The way of systems that have no posix_spawn, no process groups and no fork.
PORTABLE_WRAPPER = [
    sys.executable,
    "-c",
    "import os; del os.fork, os.posix_spawn, os.killpg; from fznopt.cli.wrapper import run; run()",
]


def test_the_others_go_on_if_the_original_fails(solver, knapsack, gains):
    outcome = run_race(
        solver(original=f"{FIRST_SOLUTION}; {CRASH}", others=f"sleep 1; {SOLVE}"), "-p", 2, knapsack
    )
    assert (outcome.status, gains(outcome)) == ("complete", [33]) and outcome.stderr.count("warning") == 1


def test_if_all_fail_the_exit_code_is_the_originals(gecode, knapsack):
    command = [*WRAPPER, "--backend-solver", gecode(original=CRASH, others="exit 3"), knapsack]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (9, "") and "out of cheese" in done.stderr


def test_endless_output_fails_the_runner_and_not_the_race(gecode, knapsack, gains):
    outcome = run_race(
        gecode(original=f"{AFTER_THE_OTHER}; {SOLVE}", others='cat /dev/zero & echo $! > "$0.other"; wait'),
        knapsack,
    )
    assert (outcome.status, gains(outcome)) == ("complete", [33]) and "without ending" in outcome.stderr


def test_a_full_disk_means_a_single_run_on_the_original(bounded_knapsack, gains):
    knapsack = bounded_knapsack
    command = ["sh", "-c", 'ulimit -f 0; exec "$@"', "sh", *WRAPPER, "--backend-solver", "gecode", knapsack]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert gains(parse_output(done.stdout, code=done.returncode)) == [33] and "warning" in done.stderr


def start(script, path, *flags, wrapper=WRAPPER):
    """Returns once a runner is paused.

    The unbounded variable keeps the SAT solver out, and breaking the symmetry would leave nothing to search.
    """
    path.write_text(f"var int: spare :: output_var;\n{path.read_text()}")
    command = [*wrapper, "--backend-solver", script, "-f", "--disable", "symmetry", *flags, path]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    deadline = time.monotonic() + 60
    while not (script.with_name("fzn-gecode.calls").exists() and len(calls(script)) > 3):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return process


def runner_states(process):
    states = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.NoSuchProcess):  # a child may end after it is listed
            if child.name() == "fzn-gecode":
                states.append(child.status())
    return states


@pytest.mark.parametrize("wrapper", [WRAPPER, PORTABLE_WRAPPER], ids=["usual", "portable"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_prints_the_best_and_leaves_nothing_behind(
    gecode, endless, temporary, number, wrapper, wait_until
):
    process = start(gecode(), endless, "--progress", wrapper=wrapper)
    try:
        assert any("best 30" in line for line in process.stderr)
        wait_until(lambda: psutil.STATUS_STOPPED in runner_states(process))
        assert list(temporary.iterdir())
    finally:
        os.killpg(process.pid, number)
    printed = process.communicate(timeout=60)[0]
    assert [each["holes"] for each in parse_output(printed).solutions] == [30] * (number != signal.SIGKILL)
    if number == signal.SIGKILL:  # the janitor outlives a killed wrapper
        wait_until(lambda: not processes_using(temporary))
    assert not list(temporary.iterdir()) and not processes_using(temporary)


def test_a_reader_that_leaves_ends_the_race(gecode, tmp_path, temporary):
    path = tmp_path / "many.fzn"
    path.write_text("".join(f"var 0..9: x{i} :: output_var;\n" for i in range(20)) + "solve satisfy;")
    command = [*WRAPPER, "--backend-solver", gecode(), "-a", path]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.readline()
    process.stdout.close()
    assert b"Traceback" not in process.stderr.read()
    process.wait(60)
    assert not list(temporary.iterdir()) and not processes_using(temporary)
