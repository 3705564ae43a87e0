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
from tests.support.races import NEVER, SOLVE, calls, run_race
from tests.support.solvers import parse_output

FIRST_SOLUTION = f"{SOLVE} | sed '/^-----/q'"
CRASH = "echo out of cheese >&2; exit 9"
WRAPPER = ["fzn-fznopt"]
# The way of systems that have no posix_spawn, no process groups and no fork.
PORTABLE_WRAPPER = [
    sys.executable,
    "-c",
    "import os; del os.fork, os.posix_spawn, os.killpg; from fznopt.cli.wrapper import run; run()",
]


def test_a_failed_optimiser_is_one_warning(gecode, knapsack, gains):
    outcome = run_race(gecode(original=f"sleep 2; {SOLVE}"), "--enable", "no-such-pass", knapsack)
    assert (outcome.status, gains(outcome)) == ("complete", [33])
    assert outcome.stderr.count("warning") == 1 and "no-such-pass" in outcome.stderr


def test_failed_runners_are_one_warning(gecode, knapsack, gains):
    script = gecode(original=f"sleep 1; {SOLVE}", others=CRASH)
    outcome = run_race(script, "-f", knapsack)
    assert (outcome.status, gains(outcome)) == ("complete", [33]) and len(calls(script)) > 2
    assert outcome.stderr.count("warning") == 1 and "out of cheese" in outcome.stderr


def test_the_others_go_on_if_the_original_fails(solver, knapsack, gains):
    outcome = run_race(solver(original=f"{FIRST_SOLUTION}; {CRASH}"), knapsack)
    assert (outcome.status, gains(outcome)) == ("complete", [33]) and outcome.stderr.count("warning") == 1


@pytest.mark.parametrize("wait", [0, 2])
def test_an_unchanged_file_stands_in_whenever_the_original_fails(gecode, tmp_path, wait):
    path = tmp_path / "plain.fzn"
    path.write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    outcome = run_race(gecode(original=f"sleep {wait}; {CRASH}"), "-a", path)
    assert (outcome.status, len(outcome.solutions)) == ("complete", 3)


def test_if_all_fail_the_exit_code_is_the_originals(gecode, knapsack):
    command = [*WRAPPER, "--backend-solver", gecode(original=CRASH, others="exit 3"), knapsack]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (9, "") and "out of cheese" in done.stderr


def test_endless_output_fails_the_runner_and_not_the_race(gecode, knapsack, gains):
    outcome = run_race(gecode(original=f"sleep 1; {SOLVE}", others="cat /dev/zero"), knapsack)
    assert (outcome.status, gains(outcome)) == ("complete", [33]) and "without ending" in outcome.stderr


def test_little_memory_means_no_more_runners(gecode, knapsack, gains, monkeypatch):
    monkeypatch.setenv("FZNOPT_RACE_MEMORY_MB", "0")
    script = gecode(original=f"sleep 1; {SOLVE}")
    outcome = run_race(script, "-f", knapsack)
    assert (outcome.status, gains(outcome), len(calls(script))) == ("complete", [33], 1)


def test_a_full_disk_means_a_single_run_on_the_original(knapsack, gains):
    command = ["sh", "-c", 'ulimit -f 0; exec "$@"', "sh", *WRAPPER, "--backend-solver", "gecode", knapsack]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert gains(parse_output(done.stdout, code=done.returncode)) == [33] and "warning" in done.stderr


def start(script, path, *flags, wrapper=WRAPPER):
    """Returns once a runner is paused.

    The unbounded variable keeps the SAT solver out, and breaking the symmetry would leave nothing to search.
    """
    path.write_text(f"var int: spare :: output_var;\n{path.read_text()}")
    command = [*wrapper, "--backend-solver", script, "-f", "--disable", "symmetry", *flags, path]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)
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
    process = start(gecode(), endless, wrapper=wrapper)
    try:
        assert psutil.STATUS_STOPPED in runner_states(process) and list(temporary.iterdir())
    finally:
        os.killpg(process.pid, number)
    printed = process.communicate(timeout=60)[0]
    assert [each["holes"] for each in parse_output(printed).solutions] == [30] * (number != signal.SIGKILL)
    if number == signal.SIGKILL:  # the janitor outlives a killed wrapper
        wait_until(lambda: not processes_using(temporary))
    assert not list(temporary.iterdir()) and not processes_using(temporary)


@pytest.mark.parametrize(("flags", "cores"), [([], 1), (["-p", "2"], 2)])
def test_runners_take_turns(gecode, endless, flags, cores):
    process = start(gecode(original=NEVER, others=NEVER), endless, *flags)
    try:
        awake = []
        for _ in range(21):
            awake.append(sum(state != psutil.STATUS_STOPPED for state in runner_states(process)))
            time.sleep(0.03)
    finally:
        process.terminate()
    assert parse_output(process.communicate(timeout=60)[0]).status == "unknown"
    assert max(awake) >= 1 and sorted(awake)[10] <= cores  # a look can fall into a change of turn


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
