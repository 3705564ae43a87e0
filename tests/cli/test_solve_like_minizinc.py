"""`fznopt solve` in the place of `minizinc`."""

import json
import re
import signal
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.sampled

MODEL = """
int: n;
array[1..n] of var 1..5: x;
constraint forall(i in 2..n)(x[i - 1] < x[i]);
solve :: int_search(x, input_order, indomain_min) maximize sum(x);
"""
ENDLESS = """
array[1..30] of var 1..30: p;
var int: holes = max(p);
constraint forall(i, j in 1..30 where i < j)(p[i] != p[j]);
solve :: int_search(p, input_order, indomain_min) minimize holes;
output ["holes = \\(holes)\\n"];
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, temporary):
    monkeypatch.chdir(tmp_path)
    Path("model.mzn").write_text(MODEL)
    Path("three.dzn").write_text("n = 3;")
    Path("flags.mpc").write_text('{"output-mode": "json"}')
    yield
    assert not list(temporary.iterdir())


def run(*words):
    return subprocess.run(words, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    "words",
    [
        "--output-mode json model.mzn three.dzn",
        "model.mzn --json-stream three.dzn --output-mode dzn",
        "--output-objective --model model.mzn --data three.dzn --output-mode dzn",
        "--parallel 2 --seed 3 -Dn=3 model.mzn --output-time",
        "model.mzn three.dzn --soln-sep -a --search-complete-msg -O3 -n-i -O4",
        "model.mzn three.dzn --param-file flags.mpc --intermediate-solutions --restart none -Werror",
        "model.mzn three.dzn --fzn-flags -a --solver-time-limit 60000",
        "model.mzn three.dzn -o answer.json",
    ],
)
def test_it_prints_what_minizinc_does(words):
    def answer(*command):
        done = run(*command, "--solver", "gecode", *words.split())
        written = Path("answer.json").read_text() if "-o" in words.split() else ""
        Path("answer.json").unlink(missing_ok=True)
        return done.returncode, re.sub(r"elapsed: .*", "", done.stdout + written)

    plain = answer("minizinc")
    assert answer("fznopt", "solve") == plain and plain[0] == 0 and "3, 4, 5" in plain[1]


def test_minizincs_flags_also_go_with_the_sat_solver_and_with_flatzinc():
    flags = "--json-stream", "--parallel", "2", "--no-race"
    run("fznopt", "model.mzn", "three.dzn", "-o", "flat.fzn")
    for inputs in ("model.mzn", "three.dzn", "--solver", "sat"), ("flat.fzn", "--solver", "gecode"):
        last = run("fznopt", "solve", *inputs, *flags).stdout.splitlines()[-1]
        assert json.loads(last)["status"] == "OPTIMAL_SOLUTION"


@pytest.mark.parametrize("inputs", [("model.mzn", "three.dzn"), ("flat.fzn",)])
def test_no_race(inputs):
    run("fznopt", "model.mzn", "three.dzn", "-o", "flat.fzn")
    printed = run("fznopt", "solve", *inputs, "--solver", "gecode", "-s", "--no-race").stdout
    assert "fznoptApplied=1" in printed and "fznoptWinner" not in printed


def test_mistakes_are_named_and_lose_nothing():
    done = run("fznopt", "solve", "model.mzn", "three.dzn", "--no-such-flag")
    assert done.returncode and "--no-such-flag" in done.stderr
    done = run("fznopt", "solve", "model.mzn", "three.dzn", "-o", "model.mzn")
    assert done.returncode and Path("model.mzn").read_text() == MODEL


@pytest.mark.parametrize("solver", ["gecode", "sat", "auto"])
@pytest.mark.parametrize("flag", ["--time-limit", "-t"])
def test_a_time_limit_is_in_milliseconds(solver, flag):
    Path("endless.mzn").write_text(  # the least autocorrelation of 70 bits is far out of reach
        "array[1..70] of var bool: b;"
        "solve minimize sum(k in 1..69)(abs(sum(i in 1..70 - k)(2 * (b[i] = b[i + k]) - 1)));"
    )
    done = run("fznopt", "solve", "endless.mzn", "--solver", solver, flag, "1500")
    assert done.returncode == 0 and done.stdout.endswith(("----------\n", "=====UNKNOWN=====\n"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_its_process_alone_prints_the_best_solution(number):
    Path("endless.mzn").write_text(ENDLESS)
    command = ["fznopt", "solve", "endless.mzn", "--solver", "gecode", "--progress", "--fznopt-level", "0"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert any("best 30" in line for line in process.stderr)
    process.send_signal(number)
    assert process.communicate(timeout=60)[0] == "holes = 30\n----------\n"
