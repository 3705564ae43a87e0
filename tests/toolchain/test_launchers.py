"""The launchers around the WebAssembly MiniZinc, and the tests' solver runner."""

import signal
import subprocess

import pytest

from tests.support.solvers import SCRIPTS, SOLVERS, parse_output, solve

CHUFFED = SCRIPTS / "fzn-chuffed"
DECLARATIONS = """
var 1..4: x :: output_var;
var bool: b :: output_var;
array [1..2] of var int: a :: output_array([0..0, 1..2]) = [x, -7];
constraint int_eq_reif(x, 2, b);
"""
SATISFY = DECLARATIONS + "solve satisfy;"
# Chuffed tries an objective's best value first, whatever the annotation says, so the objective is not x.
MAXIMISE = f"""var 1..16: square; {DECLARATIONS} constraint int_times(x, x, square);
solve :: int_search([x], input_order, indomain_min, complete) maximize square;"""


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("text", "flags", "status", "count"),
    [
        (SATISFY, [], "satisfied", 1),
        (SATISFY, ["-a"], "complete", 4),
        (SATISFY, ["-n", 2], "satisfied", 2),
        (MAXIMISE, [], "complete", 1),
        (MAXIMISE, ["-a"], "complete", 4),
        (MAXIMISE, ["-n", 2], "satisfied", 2),
        (DECLARATIONS + "constraint int_lt(x, 1); solve satisfy;", ["-a"], "unsatisfiable", 0),
    ],
    ids=["first", "all", "two", "best", "improving", "two improving", "none"],
)
def test_both_solvers_speak_the_same_protocol(solver, text, flags, status, count):
    outcome = solve(text, solver, flags)
    assert (outcome.status, len(outcome.solutions)) == (status, count)
    for found in outcome.solutions:
        assert found == {"x": found["x"], "b": found["x"] == 2, "a": (found["x"], -7)}


def test_each_solution_carries_chuffeds_clock():
    outcome = solve(MAXIMISE, "chuffed", ["-i", "-r", 3])
    assert outcome.stdout.count("\n%%%mzn-stat-end\n----------\n") == 4
    assert {"nodes", "initTime", "solveTime"} <= outcome.statistics.keys()
    assert outcome.statistics["randomSeed"] == 3


def test_chuffed_gets_the_file_as_it_is():
    def propagators(copies):
        text = "var 1..9: x; var 1..9: y; var 1..9: z;" + "constraint int_times(x, y, z);" * copies
        return solve(text + "solve satisfy;", "chuffed", []).statistics["propagators"]

    assert propagators(3) > propagators(2) > propagators(1)


def test_the_batch_outlives_aborts_errors_and_hangs(endless):
    aborted = solve("var 1..3: x; constraint int_mod(x, 2, 1); solve satisfy;", "chuffed", check=False)
    assert aborted.status == "error" and "Not yet supported" in aborted.stderr
    with pytest.raises(AssertionError, match="no_such_predicate"):
        solve("var 1..3: x; constraint no_such_predicate(x); solve satisfy;", "chuffed")
    assert solve(endless, "chuffed", timeout=0.5, check=False).status == "error"
    assert solve(endless, "chuffed", ["-t", 1000]).status in ("satisfied", "unknown")
    assert len(solve(SATISFY, "chuffed").solutions) == 4


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_solutions_stream_and_a_signal_ends_the_search(endless, number):
    process = subprocess.Popen([CHUFFED, "-i", endless], stdout=subprocess.PIPE, text=True)
    first = process.stdout.readline()
    process.send_signal(number)
    assert first + process.stdout.read() == "holes = 30;\n----------\n"
    assert process.wait(timeout=60) == 0


def test_a_missing_file_gets_a_message(tmp_path):
    done = subprocess.run([CHUFFED, tmp_path / "absent.fzn"], capture_output=True, text=True)
    assert done.returncode == 1 and "absent.fzn" in done.stderr


def test_wasm_minizinc_compiles_and_solves_local_files(tmp_path):
    folder = tmp_path / "my models"
    folder.mkdir()
    (folder / "main.mzn").write_text(
        'include "globals.mzn"; include "part.mzn"; constraint all_different(x);'
    )
    (folder / "part.mzn").write_text("int: n; array[1..n] of var 1..n: x;")
    (tmp_path / "data.dzn").write_text("n = 3;")

    def run(*arguments):
        command = [SCRIPTS / "wasm-minizinc", "--solver", "gecode", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    run("-c", "my models/main.mzn", tmp_path / "data.dzn", "--fzn", "out.fzn", "--ozn", "out.ozn")
    assert "gecode_all_different_int" in (tmp_path / "out.fzn").read_text()
    assert "output" in (tmp_path / "out.ozn").read_text()
    assert len(parse_output(run("-a", "out.fzn")).solution_set) == 6
