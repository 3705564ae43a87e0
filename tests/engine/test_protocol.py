"""The wrapper behaves as the solver would under MiniZinc."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.races import NEVER, SOLVE, calls, run_race, stand_in
from tests.support.solvers import library_of, parse_output, solve


def started(script, *words):
    command = ["fzn-fznopt", "--backend-solver", script, *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def script_at(path, text):
    path.write_text(text)
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("chuffed", ["--n-of-solutions", 3]),
        ("chuffed", ["-n3"]),
        ("gecode", ["--a"]),
        ("gecode", ["--n", 3]),
        ("gecode", ["-a", "false"]),
    ],
)
def test_a_solvers_own_spelling_gives_as_many_solutions_as_without_fznopt(packings, name, flags):
    wrapped, plain = run_race(name, *flags, packings), solve(packings, name, flags)
    assert (wrapped.status, len(wrapped.solutions)) == (plain.status, len(plain.solutions))


@pytest.mark.parametrize("flags", [["-a-o"], ["-n-o", 2]])
def test_every_optimal_solution_comes_through(tmp_path, flags):
    """No solver here has these flags. Gecode lists the solutions of the file, which all cost the same."""
    listing = 'for FILE; do :; done; sed "s/minimize c/satisfy/" "$FILE" > "$0.fzn"; fzn-gecode -a "$0.fzn"'
    path = tmp_path / "ties.fzn"
    path.write_text("var 1..2: x :: output_var; var 5..5: c :: output_var; solve minimize c;")
    outcome = run_race(script_at(tmp_path / "fzn-other", f"#!/bin/sh\n{listing}"), *flags, path)
    assert outcome.solutions == [{"x": 1, "c": 5}, {"x": 2, "c": 5}]


@pytest.mark.parametrize(
    ("name", "flags", "races"),
    [
        ("gecode", ["--restart", "luby", "-nogoods", "true", "--c-d", 3], True),
        ("gecode", ["-node", 1000], False),
        ("chuffed", ["--no-finesse", "--lazy", "on", "-v", "--sat-polarity", 1], True),
        ("chuffed", ["--rnd-seed", 4], False),
    ],
)
def test_only_flags_that_are_known_to_tune_the_search_leave_a_race(knapsack, gains, name, flags, races):
    outcome = run_race(name, "-s", *flags, knapsack)
    assert gains(outcome) == [33] and ("fznoptWinner" in outcome.statistics) == races


@pytest.mark.parametrize(("name", "heard"), [("other", "TERM"), ("gecode", "INT")])
def test_a_slow_solvers_last_solution_survives_sigterm(tmp_path, packings, wait_until, name, heard):
    last_words = f"sleep 0.3; fzn-gecode '{packings}'; exit"
    text = f'#!/bin/sh\ntrap "{last_words}" {heard}\ntouch "$0.ready"\nwhile :; do sleep 0.05; done'
    (tmp_path / "bin").mkdir()
    script = script_at(
        tmp_path / "bin" / f"fzn-{name}", text.replace("fzn-gecode", shutil.which("fzn-gecode"))
    )
    process = started(script, "-O0", packings)
    wait_until(Path(f"{script}.ready").exists)
    process.terminate()
    assert parse_output(process.communicate(timeout=60)[0]).solutions == solve(packings, flags=()).solutions


@pytest.mark.parametrize("flags", [[], ["-n", 3]])
def test_a_satisfaction_race_on_chuffed_keeps_its_statistics(tmp_path, packings, flags):
    """The original wins once another has started, and its statistics are slow to come."""
    late = 'while read -r line; do case "$line" in *stat:*nodes*) sleep 0.3;; esac; echo "$line"; done'
    original = f'until [ -e "$0.other" ]; do sleep 0.05; done; {SOLVE} | {late}'
    script = stand_in(tmp_path, "chuffed", original, f'touch "$0.other"; {NEVER}')
    outcome = run_race(script, "-s", "-p", 2, *flags, packings)
    assert (
        outcome.statistics["fznoptRunners"] > 1 and "backjumps" in outcome.statistics and not outcome.stderr
    )


def test_stopping_chuffed_makes_no_noise(tmp_path, endless, wait_until):
    script = stand_in(tmp_path, "chuffed", f"exec {SOLVE}")
    process = started(script, "-s", "-a", endless)
    assert "holes = 30" in next(line for line in process.stdout if not line.startswith("%"))
    process.terminate()
    assert process.communicate(timeout=60)[1] == ""


@pytest.mark.parametrize("flags", [[], ["-f"]])
def test_a_solvers_error_names_the_line_of_the_users_file(tmp_path, flags):
    path = tmp_path / "odd.fzn"
    path.write_text(
        "var 1..9: x :: output_var;\nvar 1..9: y;\nconstraint int_le(x,y);\nconstraint int_le(x,z);\n"
        "solve :: int_search([y],input_order,indomain_min,complete) minimize x;\n"
    )
    assert "in line no. 4" in run_race("gecode", *flags, path).stderr


@pytest.mark.parametrize("flags", [[], ["--no-race"]])
def test_a_solver_script_needs_no_first_line(tmp_path, knapsack, gains, flags):
    script = script_at(tmp_path / "solver", 'exec fzn-gecode "$@"\n')
    assert gains(run_race(script, *flags, knapsack)) == [33]
    assert not subprocess.run(["fznopt", "verify", knapsack, knapsack, "--solver", script]).returncode


def test_emptying_the_temporary_folder_loses_no_solution(gecode, endless, temporary, wait_until):
    script = gecode(original=f'{SOLVE} | tee "$0.out"')
    process = started(script, "-f", "-t", 5000, "-O0", "--solver-library", library_of("gecode"), endless)
    printed = Path(f"{script}.out")
    wait_until(lambda: printed.exists() and "-----" in printed.read_text() and len(calls(script)) > 2)
    while process.poll() is None:
        for folder in temporary.iterdir():
            shutil.rmtree(folder, ignore_errors=True)
    printed, errors = process.communicate()
    assert process.returncode == 0 and "holes = 30;" in printed and "Traceback" not in errors


@pytest.mark.parametrize("command", ["fznopt", "fzn-fznopt"])
@pytest.mark.parametrize("module", ["fznopt.errors", "fznopt.options", "fznopt.flatzinc.model"])
def test_ctrl_c_while_starting_prints_no_traceback(tmp_path, knapsack, command, module):
    hook = f"lambda event, args: event == 'import' and args[0] == {module!r} and os.kill(os.getpid(), 2)"
    (tmp_path / "sitecustomize.py").write_text(f"import os, sys; sys.addaudithook({hook})")
    paths = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    done = subprocess.run([command, knapsack], capture_output=True, env={**os.environ, "PYTHONPATH": paths})
    assert done.returncode in (130, -signal.SIGINT) and done.stderr == b""


def test_an_exit_code_of_windows_does_not_overflow():
    program = "from fznopt.system.spawn import exit_now; exit_now(0xC0000005)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (done.returncode, done.stderr) == (5, b"")
