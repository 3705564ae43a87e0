"""`fzn-fznopt` started directly, as the driver starts it."""

import os
import shlex
import signal
import subprocess

import pytest

from tests.support.processes import processes_using
from tests.support.solvers import parse_output, solve

MODEL = """
var 1..3: x :: output_var;
var 1..3: y :: output_var;
constraint int_lt(x, y);
constraint int_lt(x, y);
solve satisfy;
"""


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "a model.fzn"
    path.write_text(MODEL)
    return path


@pytest.fixture
def received(tmp_path, model):
    """Returns the words that a solver gets from the wrapper, without the file."""

    def run(*flags):
        done = wrapper("--strict", "--backend-solver", "printf", "--backend-arg=%s\\n", *flags, model)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[:-1]

    return run


def wrapper(*arguments):
    return subprocess.run(["fzn-fznopt", *arguments], capture_output=True, text=True, timeout=60)


def start(*arguments):
    command = ["fzn-fznopt", "--strict", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)


def test_solves_the_optimised_file_and_adds_figures(model, temporary):
    done = wrapper("--strict", "-a", "-s", model)
    outcome = parse_output(done.stdout, done.stderr, done.returncode)
    assert (outcome.status, outcome.solution_set) == ("complete", solve(model).solution_set)
    figures = outcome.statistics
    assert figures["fznoptApplied"] == 1 and "nodes" in figures
    assert figures["fznoptConstraintsAfter"] < figures["fznoptConstraintsBefore"] == 2
    assert not list(temporary.iterdir())


def test_prints_nothing_of_its_own_without_the_statistics_flag(model):
    plain = subprocess.run(["fzn-gecode", "-a", model], capture_output=True, text=True)
    wrapped = wrapper("--strict", "--backend-solver", "gecode", "-O0", "-a", model)
    assert (wrapped.stdout, wrapped.stderr) == (plain.stdout, "")


def test_solver_flags_pass_through(received):
    theirs = shlex.split("-a -f -i -v -n 2 -p 2 -r -7 -node 5 -a-d 3 --own 'a b'")
    ours = "--disable", "shave", "-O", "1"
    assert received("-O3", *theirs[:3], *ours, *theirs[3:], "--extract=all") == theirs


def test_a_flag_that_both_have_can_be_left_to_the_solver(received):
    assert received("--backend-owns=--heuristic", "--heuristic", "greedy") == ["--heuristic", "greedy"]


def test_our_time_comes_off_the_limit(received):
    flag, remaining = received("-t", "600000")
    assert flag == "-t" and 480000 < int(remaining) < 600000
    assert received("-t", "0") == ["-t", "0"]


def test_a_limit_too_short_to_optimise_still_solves_and_never_becomes_unlimited(model, received):
    assert received("-t", "1") == ["-t", "1"]
    done = wrapper("--strict", "-s", "-t", "1", model)
    assert done.returncode == 0 and parse_output(done.stdout).statistics["fznoptApplied"] == 0


def test_a_failure_warns_and_solves_the_original(model):
    done = wrapper("--no-race", "--enable", "no-such-pass", "-a", model)
    assert "warning" in done.stderr and "no-such-pass" in done.stderr
    assert parse_output(done.stdout, code=done.returncode).solution_set == solve(model).solution_set


def test_strict_makes_a_failure_an_error(model, temporary):
    model.write_text("var 1..3: x\nsolve satisfy;")
    done = wrapper("--strict", model)
    assert (done.returncode, done.stdout) == (1, "")
    assert "a model.fzn:" in done.stderr and "Traceback" not in done.stderr
    assert not list(temporary.iterdir())


def test_the_solvers_exit_code_is_kept(model):
    assert (
        wrapper("--backend-solver", "sh", "--backend-arg=-c", "--backend-arg=exit 7", model).returncode == 7
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--backend-solver", "no-such-solver"], "no FlatZinc solver 'no-such-solver'"),
        (["--backend-solver", "fznopt"], "not fzn-fznopt itself"),
        (["-t", "soon"], "-t needs a whole number"),
        (["-t"], "-t needs a whole number"),
        (["-O9"], "needs one of 0, 1, 2, 3"),
    ],
)
def test_bad_flags_get_a_message(model, flags, message):
    done = wrapper(*flags, model)
    assert done.returncode and message in done.stderr and "Traceback" not in done.stderr


def test_a_missing_file_gets_a_message(tmp_path):
    assert "must be a FlatZinc file" in wrapper("-a").stderr
    done = wrapper(tmp_path / "absent.fzn")
    assert done.returncode == 1 and "absent.fzn: No such file" in done.stderr


def test_the_environment_can_name_the_backend(model, monkeypatch):
    monkeypatch.setenv("FZNOPT_BACKEND_SOLVER", "chuffed")
    assert "backjumps" in parse_output(wrapper("--strict", "-s", model).stdout).statistics


@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_solutions_stream_and_a_signal_leaves_nothing_behind(endless, temporary, number, send, wait_until):
    process = start("-O0", "-a", endless)
    try:
        assert process.stdout.readline() == "holes = 30;\n"
        assert list(temporary.iterdir()) and processes_using(temporary)
    finally:
        send(process.pid, number)
    process.communicate(timeout=60)
    if number == signal.SIGKILL:  # the janitor outlives a killed wrapper
        wait_until(lambda: not processes_using(temporary))
    assert not list(temporary.iterdir()) and not processes_using(temporary)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_optimising_leaves_nothing_behind(tmp_path, temporary, number):
    pipe = tmp_path / "pipe.fzn"
    os.mkfifo(pipe)
    process = start("--backend-solver", "gecode", pipe)
    with open(pipe, "w"):
        assert list(temporary.iterdir())
        process.send_signal(number)
    assert process.communicate(timeout=60)[0] == "" and process.returncode
    assert not list(temporary.iterdir()) and not processes_using(temporary)
