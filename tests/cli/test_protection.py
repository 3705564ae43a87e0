"""No output of any command replaces a model or a data file."""

import subprocess
from pathlib import Path

import pytest

OWN_WORK = {
    "model.mzn": "var 1..3: x;\n",
    "Data.DZN": "n = 3;\n",
    "data.json": '{"n": 3}\n',
    "flags.mpc": '{"solver": "gecode"}\n',
}
COMMANDS = (
    "in.fzn -o",
    "in.fzn --stats-json",
    "cnf in.fzn -o",
    "explain in.fzn --html",
    "other.mzn -o",
    "solve other.mzn --solver gecode -o",
    "solve other.mzn --solver auto --output-raw",
    "solve in.fzn --solver gecode --output-to-file",
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in OWN_WORK.items():
        Path(name).write_text(text)
    Path("in.fzn").write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    Path("other.mzn").write_text("var 1..3: x;\n")
    Path("link").symlink_to("model.mzn")


def run(words):
    return subprocess.run(["fznopt", *words.split()], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    "words",
    [f"{command} model.mzn" for command in COMMANDS] + [f"in.fzn -o {name}" for name in (*OWN_WORK, "link")],
)
def test_it_is_refused(words):
    done = run(words)
    assert done.returncode == 1 and "choose another file" in done.stderr
    assert {name: Path(name).read_text() for name in OWN_WORK} == OWN_WORK


def test_cnf_does_not_replace_its_input():
    assert run("cnf in.fzn -o in.fzn").returncode == 1 and "solve" in Path("in.fzn").read_text()


@pytest.mark.parametrize(
    "words",
    [
        "in.fzn -o out.json",
        "in.fzn --stats-json stats.json",
        "solve other.mzn --solver gecode -o plan.dzn",
        "solve other.mzn --solver gecode --json-stream -o plan.json",
    ],
)
def test_what_an_earlier_run_wrote_is_replaced(words):
    assert [run(words).returncode for _ in range(2)] == [0, 0]
