"""The solver that the user chose runs, with the user's defaults and with the files that it asked for."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import fznopt
from tests.support.solvers import DEBIAN_12, need, parse_output

CASES = Path(__file__).parents[1] / "cases"
PLAIN = "var 1..3: x; var 1..3: y; constraint x < y; solve satisfy;"
CLIQUE = "array [1..5] of var 1..5: x; constraint forall(i, j in 1..5 where i < j)(x[i] != x[j]);"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    (tmp_path / ".minizinc" / "solvers").mkdir(parents=True)
    return tmp_path / ".minizinc"


def register(home, name, script, **fields):
    program = home / f"fzn-{name}"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    config = {"id": f"org.example.{name}", "name": name, "version": "1", "executable": str(program), **fields}
    (home / "solvers" / f"{name}.msc").write_text(json.dumps(config))


def install():
    subprocess.run(["fznopt", "install-solvers"], check=True, capture_output=True)


def drive(home, text, *flags):
    (home / "model.mzn").write_text(text)
    done = subprocess.run(["minizinc", *flags, home / "model.mzn"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize(
    ("choice", "statistic"),
    [
        ("chuffed", "backjumps"),
        ("org.chuffed.chuffed", "backjumps"),
        ("lcg", "backjumps"),
        ("gecode", "peakDepth"),
    ],
)
def test_fzn_cmd_runs_the_chosen_solver_on_a_file_that_does_not_show_it(home, choice, statistic):
    done = drive(home, PLAIN, "--solver", choice, "--fzn-cmd", "fzn-fznopt", "-s")
    figures = parse_output(done.stdout).statistics
    assert statistic in figures and ("backjumps" in figures) == (statistic == "backjumps")
    assert "fznoptWinner" in figures and "guess" not in done.stderr


def test_fzn_cmd_gives_the_chosen_solver_its_own_arguments_once(home, each_minizinc):
    register(home, "listed", "", executable=["/bin/echo", "%", "first"])
    done = drive(home, PLAIN, "--solver", "listed", "--fzn-cmd", "fzn-fznopt")
    assert done.stdout.startswith("% first /")


def test_a_guess_is_announced(tmp_path):
    done = subprocess.run(["fzn-fznopt", CASES / "std-clause.fzn"], capture_output=True, text=True)
    assert "fzn-gecode on a guess" in done.stderr and parse_output(done.stdout).solutions


@pytest.mark.parametrize(
    "route", [["--solver", "fznopt-other"], ["--solver", "other", "--fzn-cmd", "fzn-fznopt"]]
)
def test_another_solver_gets_what_its_library_declares(home, route):
    (home / "library").mkdir()
    (home / "library" / "fzn_all_different_int.mzn").write_text(
        "predicate other_distinct(array [int] of var int: x);\n"
        "predicate fzn_all_different_int(array [int] of var int: x) = other_distinct(x);\n"
    )
    script = f'cp "$2" {home}/seen.fzn; sed -i s/other_distinct/all_different_int/ "$2"; exec fzn-gecode "$@"'
    register(home, "other", script, mznlib=str(home / "library"), stdFlags=["-a"])
    install()
    assert drive(home, CLIQUE, *route, "--fzn-flags", "--no-race", "-a").stdout.count("-" * 10) == 120
    assert [item.name for item in fznopt.read(home / "seen.fzn").constraints] == ["other_distinct"]


def test_configurations_from_the_current_minizinc_suit_debian_12s(home):
    install()
    old = need(DEBIAN_12) / "minizinc"
    listed = subprocess.run([old, "--solvers"], capture_output=True, text=True)
    assert listed.stderr == "" and "org.fznopt.fznopt-chuffed" in listed.stdout
    (home / "model.mzn").write_text(PLAIN)
    done = subprocess.run([old, "--solver", "fznopt-sat", home / "model.mzn"], capture_output=True, text=True)
    assert done.stderr == "" and "-" * 10 in done.stdout


@pytest.mark.parametrize(
    "flags", [[], ["--fzn-flags", "--enable no-such-pass"]], ids=["optimised", "original"]
)
def test_a_solver_that_reads_json_gets_it_with_no_newer_key(home, flags):
    register(home, "jsonic", f'cp "$1" {home}/seen.json; echo =====UNKNOWN=====', inputType="JSON")
    install()
    assert "inputType" not in (home / "solvers" / "fznopt-jsonic.msc").read_text()
    drive(home, PLAIN, "--solver", "fznopt-jsonic", *flags)
    assert json.loads((home / "seen.json").read_text())["output"] == ["x", "y"]


def prefer(home, *entries):
    (home / "Preferences.json").write_text(json.dumps({"solverDefaults": entries}))


def test_gecodes_defaults_reach_its_twin_even_if_set_later(home, each_minizinc):
    install()
    prefer(home, ["org.gecode.gecode", "--num-solutions", "7"], ["org.chuffed.chuffed", "-n", "2"])
    for solver in "gecode", "fznopt-gecode":
        assert drive(home, CLIQUE, "--solver", solver).stdout.count("-" * 10) == 7
    assert drive(home, CLIQUE, "--solver", "fznopt-gecode", "-n", "3").stdout.count("-" * 10) == 3


def test_each_kind_of_default_is_passed_on_or_named(home):
    extra = [["--depth", "", "int", "1"], ["--eager", "", "bool", "false"]]
    register(home, "echoing", 'echo "% $*"', stdFlags=["-p"], extraFlags=extra)
    install()
    flags = ["--depth", "4"], ["--eager", ""], ["-p", "2"], ["-f", ""], ["--fzn-flags", "-x 1"], ["-DK=3", ""]
    prefer(home, *(["org.example.echoing", *flag] for flag in flags))
    done = drive(home, PLAIN, "--solver", "fznopt-echoing")
    assert done.stdout.startswith("% -p 2 --depth 4 --eager -x 1 /") and "-DK=3" in done.stderr
    prefer(home, ["org.example.echoing", "-DK=3", ""], ["org.fznopt.fznopt-echoing", "-DK=3", ""])
    assert drive(home, "int: K;" + PLAIN, "--solver", "fznopt-echoing").stderr == ""


def test_a_solver_that_needs_paths_gets_the_optimised_file_and_its_paths(home, each_minizinc):
    script = f'cp "$1" {home}/seen.fzn; [ "$2" = --paths ] && cp "$3" {home}/seen.paths; exec fzn-gecode "$1"'
    register(home, "tracing", script, needsPathsFile=True)
    install()
    text = (
        "var 1..9: x; var 1..9: y; var 1..9: z;\nconstraint x + y <= 30 - z;\nconstraint x + y + z <= 26;\n"
    )
    done = drive(home, text + "constraint x + y + z <= 10;\nconstraint x != y;", "--solver", "fznopt-tracing")
    assert "source paths" in done.stderr and "-" * 10 in done.stdout
    assert len(fznopt.read(home / "seen.fzn").constraints) == 2
    rows = [line.split("\t") for line in (home / "seen.paths").read_text().splitlines()]
    lines = [(name, path.split("|")[1]) for name, _, path in rows]
    assert lines == [("x", "1"), ("y", "1"), ("z", "1"), ("0", "4"), ("1", "5")]


def test_verify_checks_a_file_with_the_solver_that_it_was_compiled_for(tmp_path):
    source = shutil.copy(CASES / "array-maximum.mzn", tmp_path)
    subprocess.run(["minizinc", "-c", "--solver", "chuffed", source], check=True)
    first, second = tmp_path / "array-maximum.fzn", tmp_path / "out.fzn"

    subprocess.run(["fznopt", first, "-q", "-o", second], check=True)
    done = subprocess.run(["fznopt", "verify", first, second], capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.endswith("fzn-chuffed\n")
    subprocess.run(["fznopt", first, "-q", "-o", second, "--target", "gecode"], check=True)
    second.write_text(second.read_text().replace("array_int_maximum", "gecode_array_int_maximum"))
    done = subprocess.run(["fznopt", "verify", first, second], capture_output=True, text=True)
    assert done.returncode == 3 and "reading by the solver" in done.stdout


def test_verify_owns_up_to_a_guess():
    case = CASES / "std-clause.fzn"
    done = subprocess.run(["fznopt", "verify", case, case], capture_output=True, text=True)
    assert done.returncode == 0 and "fzn-gecode (a guess:" in done.stdout
