"""Other installations. Each solver is a real one behind a door that admits only the flags it lists."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.solvers import library_of

FEW = "var 1..4: x;\nsolve satisfy;\n"
BEST = "var 1..9: x; var 1..9: y;\nconstraint 2 * x + 3 * y <= 20;\nsolve maximize x * y;\n"
ENDLESS = """array[1..30] of var 1..29: p;
constraint forall(i, j in 1..30 where i < j)(p[i] != p[j]);
solve :: int_search(p, input_order, indomain_min) satisfy;
"""
DOOR = """#!{python}
import os, sys
words = sys.argv[1:]
with open({log!r}, "a") as log:
    print(*words, file=log)
for word in words:
    if word.startswith("-") and word not in {flags!r}:
        sys.exit(f"unknown flag {{word}}")
words = ["-a" if word == "-i" else word for word in words if word not in ("-v", "--licence", "key")]
if words[-1].endswith(".json"):
    import fznopt
    fznopt.write(fznopt.read(words[-1]), words[-1] + ".fzn")
    words[-1] += ".fzn"
elif {needs_json}:
    sys.exit("only JSON")
os.execvp("fzn-gecode", ["fzn-gecode", *words])
"""
# As in the configurations that their makers ship.
CP_SAT = ["-a", "-i", "-f", "-p", "-r", "-s", "-v"]
YUCK = ["-a", "-f", "-p", "-r", "-v"]


def run(*words, code=0, **more):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=90, **more)
    assert done.returncode == code, done.stderr
    return done


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    Path(".minizinc/solvers").mkdir(parents=True)
    for name, text in ("few", FEW), ("best", BEST), ("endless", ENDLESS):
        Path(f"{name}.mzn").write_text(text)


def install(identifier, flags, **fields):
    """Returns the file that has each of its command lines."""
    door, log = Path(f"fzn-{identifier}").absolute(), Path(f"{identifier}.log").absolute()
    known = flags + [each[0] for each in fields.get("extraFlags", ())]
    needs_json = fields.get("inputType") == "JSON"
    door.write_text(DOOR.format(python=sys.executable, log=str(log), flags=known, needs_json=needs_json))
    door.chmod(0o755)
    log.touch()
    config = {
        "id": identifier,
        "name": identifier,
        "version": "1.0",
        "executable": str(door),
        "stdFlags": flags,
    }
    config |= {"mznlib": library_of("gecode"), **fields}
    Path(f".minizinc/solvers/{identifier}.msc").write_text(json.dumps(config))
    return log


def prefer(**settings):
    Path(".minizinc/Preferences.json").write_text(json.dumps(settings))


@pytest.mark.parametrize(("flags", "count"), [(["-a"], 4), (["-n", 3], 3), (["--all-satisfaction"], 4)])
def test_a_solver_that_cannot_list_solutions_is_not_the_one_to_list_them(flags, count):
    install("cp-sat", ["-f"])
    printed = run("fznopt", "solve", "few.mzn", "--solver", "auto:cp-sat,gecode", *flags).stdout
    assert printed.count("x = ") == count


def test_a_solver_that_lists_all_but_cannot_count_is_counted_for():
    install("cp-sat", CP_SAT)
    assert run("fznopt", "solve", "few.mzn", "--solver", "auto:cp-sat", "-n", 3).stdout.count("x = ") == 3


@pytest.mark.parametrize("flags", [CP_SAT, YUCK, ["-a"]], ids=["cp-sat", "yuck", "bare"])
@pytest.mark.parametrize("choice", ["strict", "auto:strict"])
def test_a_solver_gets_only_the_flags_that_it_lists(flags, choice):
    log = install("org.example.strict", flags)
    done = run("fznopt", "solve", "best.mzn", "--solver", choice, "-t", 60000, "-s")
    assert "x = 4;\ny = 4;\n----------\n==========\n" in done.stdout and log.read_text()
    assert "unknown flag" not in done.stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("explain best.mzn --solver strict --measure", "no search annotation"),
        ("explain none.mzn --solver strict --conflict", "This constraint cannot hold"),
        ("verify best.mzn --solver strict", "optimum 16"),
        ("verify few.fzn few.fzn --solver ./fzn-org.example.strict", "same"),
        ("compare best.mzn -c strict -c strict+race --search free -o out", "strict+race"),
    ],
)
@pytest.mark.parametrize("fields", [{}, {"inputType": "JSON"}], ids=["text", "json"])
@pytest.mark.sampled
def test_no_command_gives_a_solver_a_flag_that_it_does_not_list(words, said, fields):
    log = install("org.example.strict", ["-a"], **fields)
    Path("few.fzn").write_text("var 1..4: x :: output_var;\nsolve satisfy;\n")
    Path("none.mzn").write_text("var 1..9: x; var 1..9: y; constraint x * y = 11;")
    printed = run("fznopt", *words.split()).stdout
    assert said in printed and "error" not in printed and "crashed" not in printed
    assert (given := log.read_text().split()) and {word for word in given if word[0] == "-"} <= {"-a"}


def test_another_executable_of_a_solver_gets_only_the_flags_that_the_solver_lists():
    log = install("org.example.strict", YUCK)
    other = "strict=./fzn-org.example.strict"
    run("fznopt", "compare", "best.mzn", "-c", "strict", "--executable", other, "-o", "out")
    assert log.read_text().split()[:-1] == ["-a"]


@pytest.mark.parametrize(
    ("words", "said"), [([], "no search annotation"), (["--conflict", "--time-limit", 2], "was stopped")]
)
def test_explain_ends_a_solver_that_takes_no_time_limit(words, said):
    log = install("org.example.strict", [])
    ruler = """include "alldifferent.mzn"; array[1..14] of var 0..126: mark;
    constraint alldifferent([mark[j] - mark[i] | i, j in 1..14 where i != j]);"""
    Path("ruler.mzn").write_text(ruler)  # the shortest Golomb ruler of 14 marks has length 127
    printed = run("fznopt", "explain", "ruler.mzn", "--solver", "strict", *words).stdout
    assert said in " ".join(printed.split())
    assert (given := log.read_text().split()) and not any(word[0] == "-" for word in given)


def test_verify_ends_a_solver_that_takes_no_time_limit():
    install("org.example.strict", YUCK)
    run("fznopt", "endless.mzn", "--solver", "strict", "-O0", "-o", "hard.fzn")
    done = run("fznopt", "verify", "hard.fzn", "hard.fzn", "--solver", "strict", "--time-limit", 0.3, code=4)
    assert "inconclusive" in done.stdout


def test_the_ide_lists_solutions_and_checks_as_one_types():
    run("fznopt", "install-solvers")
    assert (
        run("minizinc", "--solver", "fznopt-auto", "--all-satisfaction", "few.mzn").stdout.count("x = ") == 4
    )
    check = "minizinc", "--solver", "fznopt-auto", "--model-check-only", "--json-stream", "-"
    assert "error" not in run(*check, input=FEW).stdout
    done = subprocess.run(check, input="var 1..3: x = y;", capture_output=True, text=True, timeout=60)
    assert "undefined identifier" in done.stdout + done.stderr


def test_explain_and_verify_work_with_the_portfolio_as_the_default_solver():
    run("fznopt", "install-solvers")
    prefer(tagDefaults=[["", "org.fznopt.fznopt-auto"]])
    assert "==========" in run("minizinc", "best.mzn").stdout
    run("fznopt", "explain", "best.mzn")
    assert "optimum 16" in run("fznopt", "verify", "best.mzn").stdout


@pytest.mark.parametrize(
    "command", [("solve", "--solver", "gecode"), ("solve", "--solver", "auto:gecode"), ()]
)
def test_solver_defaults_reach_the_compiler(command):
    Path("data.mzn").write_text("int: n; var 1..n: x; solve maximize x;")
    prefer(solverDefaults=[["org.gecode.gecode", "-D", "n=77"]])
    assert "77" in run("fznopt", *command, "data.mzn", *["--solver", "gecode"] * (not command)).stdout


def test_a_solver_with_a_required_flag_takes_part_once_that_is_supplied():
    install(
        "org.example.keyed", CP_SAT, requiredFlags=["--licence"], extraFlags=[["--licence", "", "string", ""]]
    )
    command = "fznopt", "solve", "best.mzn", "--solver", "auto:keyed"
    assert "no solver 'keyed'" in run(*command, code=1).stderr
    assert "==========" in run(*command, "--licence", "key").stdout
    prefer(solverDefaults=[["org.example.keyed", "--licence", "key"]])
    assert "==========" in run(*command).stdout


def test_a_commercial_solver_runs_only_when_it_is_named():
    log = install("org.example.gurobi", CP_SAT)
    run("fznopt", "solve", "endless.mzn", "--solver", "auto:-chuffed,-sat,-highs,-coin-bc", "-t", 2000)
    assert not log.read_text()
    assert "==========" in run("fznopt", "solve", "best.mzn", "--solver", "auto:gurobi").stdout


def test_a_registered_solver_survives_a_move_of_minizinc(monkeypatch):
    """An AppImage is mounted somewhere else at each start."""
    stdlib = Path(json.loads(run("minizinc", "--config-dirs").stdout)["mznStdlibDir"])
    for mount in "first", "second":
        shutil.copytree(stdlib / "std", f"{mount}/std")
        shutil.copytree(library_of("chuffed"), f"{mount}/moving")
        Path(f"{mount}/solvers").mkdir()
        launcher = Path(shutil.copy(shutil.which("minizinc"), mount))
        launcher.write_text(launcher.read_text().replace(str(stdlib), str(Path(mount).absolute())))
        Path(f"{mount}/fzn-moving").symlink_to(Path(shutil.which("fzn-chuffed")).absolute())
        config = {"id": "org.example.moving", "name": "Moving", "version": "1", "stdFlags": ["-a"]}
        config |= {"executable": "../fzn-moving", "mznlib": "../moving"}
        Path(f"{mount}/solvers/moving.msc").write_text(json.dumps(config))
    monkeypatch.setenv("PATH", str(Path("first").absolute()), prepend=":")
    run("fznopt", "install-solvers")
    shutil.rmtree("first")
    monkeypatch.setenv("PATH", str(Path("second").absolute()), prepend=":")
    assert "==========" in run("minizinc", "--solver", "fznopt-moving", "best.mzn").stdout


def test_a_solver_that_reads_only_json_takes_part():
    log = install("org.example.huub", CP_SAT, inputType="JSON")
    assert "==========" in run("fznopt", "solve", "best.mzn", "--solver", "auto:huub").stdout
    assert ".json" in log.read_text()


def test_an_older_or_tools_is_not_taken_for_our_sat_solver():
    log = install("com.google.ortools.sat", CP_SAT)
    assert "==========" in run("fznopt", "solve", "best.mzn", "--solver", "sat").stdout
    assert not log.read_text()
    assert "==========" in run("fznopt", "solve", "best.mzn", "--solver", "cp-sat").stdout
    assert log.read_text()


@pytest.mark.parametrize(
    ("text", "words", "cause"),
    [
        ("var 1..3: x; constraint x > y;", [], "undefined identifier `y'"),
        ("var 1..3: x constraint", [], "slip.mzn:1."),
        (FEW, ["missing.dzn"], "missing.dzn"),
        ('include "missing.mzn";', [], "missing.mzn"),
    ],
)
def test_a_slip_ends_the_run_with_one_message_and_leaves_the_output_file(text, words, cause):
    log = install("org.example.strict", CP_SAT)
    Path("slip.mzn").write_text(text)
    Path("answer.txt").write_text("old")
    done = run("fznopt", "solve", "slip.mzn", *words, "-o", "answer.txt", code=1)
    assert done.stderr.count("Error") == 1 and cause in done.stderr and not done.stdout
    assert Path("answer.txt").read_text() == "old" and not log.read_text()
