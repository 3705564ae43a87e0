"""Every command takes a model and its data, with the real MiniZinc."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

pytestmark = pytest.mark.sampled

MODEL = """
include "globals.mzn";
include "limit.mzn";
int: n;
array[0..n - 1] of var 1..top: pick;
constraint alldifferent(pick);
constraint forall(i in 1..n - 1)(pick[i - 1] < pick[i]);
solve maximize sum(pick);
output ["best: \\(sum(pick)) from \\(pick[0])\\n"];
"""
INPUTS = ("my model.mzn", "three.dzn", "-I", "parts", "-D", "top = 6;")
BEST = "best: 15 from 4\n----------\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, temporary):
    work = tmp_path / "work"
    (work / "parts").mkdir(parents=True)
    (work / "parts" / "limit.mzn").write_text("int: top;")
    (work / "my model.mzn").write_text(MODEL)
    (work / "three.dzn").write_text("n = 3;")
    monkeypatch.chdir(work)
    monkeypatch.setenv("HOME", str(tmp_path))  # so that no solver is registered
    yield work
    assert not list(temporary.iterdir())


def run(*words, code=0, **keywords):
    done = subprocess.run(words, capture_output=True, text=True, **keywords)
    assert done.returncode == code and "Traceback" not in done.stderr, done.stdout + done.stderr
    return done


def without_comments(printed):
    """Chuffed adds some of its own."""
    return "".join(line for line in printed.splitlines(keepends=True) if not line.startswith("%"))


def through_ozn(ozn, solutions):
    return without_comments(run("minizinc", "--ozn-file", ozn, input=solutions).stdout)


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
def test_optimising_writes_the_ozn_beside_the_result(solver):
    assert f"target {solver}" in run("fznopt", *INPUTS, "--solver", solver, "-o", "out.fzn").stderr
    assert through_ozn("out.ozn", run(f"fzn-{solver}", "out.fzn").stdout) == BEST + "==========\n"
    assert run("fznopt", "verify", *INPUTS, "out.fzn").stdout.startswith("same")


def test_the_default_solver_and_an_old_library(each_minizinc):
    run("fznopt", "my model.mzn", "-D", "n = 3; top = 6", "-o", "out.fzn", "-Iparts")
    assert through_ozn("out.ozn", run("fzn-gecode", "out.fzn").stdout).startswith(BEST)
    assert run("fznopt", "solve", *INPUTS, "--solver", "gecode").stdout == BEST + "==========\n"


def test_data_may_follow_a_flag_and_the_result_may_go_to_standard_output(folder):
    before = set(folder.iterdir())
    assert "solve " in run("fznopt", "my model.mzn", *INPUTS[2:], "three.dzn", "-q").stdout
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize(
    "flags",
    [(), ("--solver", "chuffed", "-f", "-p", "2"), ("--solver", "gecode", "-O3", "-t", "60000", "-r", "0")],
)
def test_solving_prints_the_models_own_output(flags):
    assert without_comments(run("fznopt", "solve", *INPUTS, *flags).stdout) == BEST + "==========\n"


@pytest.mark.parametrize("solver", ["fznopt-sat", "gecode"])
def test_flags_reach_the_solver(solver):
    Path("few.mzn").write_text("var 1..4: x; solve satisfy;")
    assert run("fznopt", "solve", "few.mzn", "--solver", solver, "-a").stdout.count("x = ") == 4
    assert run("fznopt", "solve", "few.mzn", "--solver", solver, "-n", "2").stdout.count("x = ") == 2
    figure = "fznoptRunners" if solver == "gecode" else "satClauses"
    assert figure in run("fznopt", "solve", "few.mzn", "--solver", solver, "-s").stdout
    refused = run("fznopt", "solve", "few.mzn", "--solver", solver, "--enable", "nope", code=1)
    assert "unknown pass 'nope'" in refused.stderr


def test_flatzinc_can_race_too():
    run("fznopt", *INPUTS, "-o", "out.fzn")
    printed = run("fznopt", "solve", "out.fzn", "--solver", "gecode", "-s").stdout
    assert "[4, 5, 6]" in printed and "fznoptRunners" in printed


def test_cnf_and_back_to_the_models_output():
    run("fznopt", "cnf", *INPUTS, "--bound", "15", "-o", "out.cnf")
    answer = run("cadical", "out.cnf", code=10).stdout
    assert through_ozn("out.cnf.ozn", run("fznopt", "decode", "out.cnf", "-", input=answer).stdout) == BEST


def test_verifying_a_model():
    assert run("fznopt", "verify", *INPUTS, "--solver", "chuffed").stdout.startswith("same")
    run("fznopt", *INPUTS[:-1], "top = 5;", "-o", "other.fzn")
    assert run("fznopt", "verify", *INPUTS, "other.fzn", code=3).stdout.startswith("different")


def test_capital_suffixes():
    os.rename("my model.mzn", "MODEL.MZN")
    os.rename("three.dzn", "THREE.DZN")
    assert run("fznopt", "solve", "MODEL.MZN", "THREE.DZN", *INPUTS[2:]).stdout.startswith(BEST)


@pytest.mark.parametrize("command", [("-o", "out.fzn"), ("explain",), ("verify",), ("cnf",), ("solve",)])
def test_minizincs_errors_come_through(command):
    Path("bad.mzn").write_text("var 1..3: x;\nconstraint x < y;\nsolve satisfy;\n")
    Path("out.ozn").write_text("old")
    own = run("minizinc", "--solver", "gecode", "-c", "bad.mzn", code=1).stderr
    assert "undefined identifier" in own
    assert own.strip() in run("fznopt", *command, "bad.mzn", code=1).stderr
    assert Path("out.ozn").read_text() == "old" and not Path("out.fzn").exists()


@pytest.mark.parametrize("command", [(), ("explain",), ("verify",), ("cnf",), ("solve",)])
def test_without_minizinc(command):
    only_ours = {**os.environ, "PATH": sysconfig.get_path("scripts")}
    assert "https://www.minizinc.org" in run("fznopt", *command, *INPUTS, env=only_ours, code=1).stderr


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        ((*INPUTS, "-o", "my model.mzn"), 1, "this is an input"),
        ((*INPUTS, "-o", "parts/limit.mzn"), 1, "this is an input, a model or data"),
        ((*INPUTS, "--stats-json", "three.dzn"), 1, "this is an input"),
        (("explain", *INPUTS, "--html", "three.dzn"), 1, "this is an input"),
        ((*INPUTS, "--solver", "nope"), 1, "MiniZinc has no solver 'nope'"),
        ((*INPUTS, "-o", "no/out.fzn"), 1, "cannot write"),
        (("my model.mzn", "none.dzn"), 1, "none.dzn: cannot read"),
        (("my model.mzn", "out.fzn"), 2, "the result's name follows -o"),
        (("in.fzn", "three.dzn"), 2, "need a model"),
    ],
)
def test_mistakes_are_named_and_lose_nothing(folder, words, code, cause):
    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    before = contents()
    assert cause in run("fznopt", *words, code=code).stderr
    assert contents() == before


def test_the_registered_sat_solver_takes_a_level(tmp_path, monkeypatch):
    run("fznopt", "install-solvers", "--dir", tmp_path / "solvers")
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path / "solvers"))
    model = Path(__file__).parents[2] / "mzn_models" / "demo" / "antennas.mzn"
    shutil.copy(model, ".")

    def clauses(level):
        printed = run("minizinc", "--solver", "fznopt-sat", "--fznopt-level", level, "-s", model.name).stdout
        return int(printed.partition("satClauses=")[2].split()[0])

    assert clauses("2") < clauses("0")


def test_a_solver_or_its_library_names_the_target_of_a_bare_file():
    run("fznopt", *INPUTS, "--solver", "chuffed", "-o", "out.fzn")
    header, _, rest = Path("out.fzn").read_text().partition("\n")
    Path("bare.fzn").write_text(rest)
    library = header.partition(": ")[2]
    for flags in ("--solver", "chuffed"), ("--solver-library", library):
        assert "target chuffed" in run("fznopt", "bare.fzn", *flags).stderr
