"""Resuming after something that the runs rest on has changed."""

import csv
import os
import shutil
from pathlib import Path

import pytest

import fznopt
from fznopt.compare.results import PARTS, Settings, read_results

pytestmark = pytest.mark.sampled

FILES = {
    "a/a.mzn": 'int: n; var 0..n: x; /* first */ include\n"parts/outer.mzn"; solve maximize x;',
    "a/parts/outer.mzn": 'include "inner.mzn"; % include "unused.mzn";',
    "a/parts/inner.mzn": 'include "outer.mzn"; include "alldifferent.mzn"; constraint x <= 9;',
    "a/parts/unused.mzn": "",
    "a/n.dzn": "n = 9;",
    "b/b.fzn": "var 0..9: x :: output_var;\nsolve maximize x;\n",
}


@pytest.fixture
def inputs(write_files):
    return write_files(FILES)


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of fznopt, which the commands then run."""
    copy = shutil.copytree(Path(fznopt.__file__).parent, tmp_path / "site" / "fznopt")
    shutil.copytree(Path(__file__).parents[2] / "grammars", copy.parent / "grammars")
    monkeypatch.setenv("PYTHONPATH", str(copy.parent))
    monkeypatch.chdir(tmp_path)
    return copy


def append(path, text):
    path.write_text(path.read_text() + text)


def reported(compare, *columns):
    with (compare.output / "runs.csv").open(newline="") as stream:
        return sorted(" ".join(row[column] for column in columns) for row in csv.DictReader(stream))


def run_again(compare, *arguments):
    """The labels of the runs that this command adds to the file."""
    before = compare.runs()
    compare(*arguments)
    return sorted(run.configuration for run in compare.runs() if run not in before)


@pytest.mark.parametrize(
    ("name", "old", "new", "objectives"),
    [
        ("a/a.mzn", "0..n", "0..n-4", ["a 5", "b 9"]),
        ("a/parts/inner.mzn", "9", "5", ["a 5", "b 9"]),
        ("a/n.dzn", "9", "5", ["a 5", "b 9"]),
        ("b/b.fzn", "9", "5", ["a 9", "b 5"]),
    ],
)
def test_a_changed_instance_is_run_again(compare, inputs, name, old, new, objectives):
    compare(inputs, "-c", "gecode")
    (inputs / name).write_text(FILES[name].replace(old, new))
    said = compare(inputs, "-c", "gecode").stderr
    assert "dropping 1 stale run: the instance has changed for 1\n" in said and "1 to do" in said
    assert reported(compare, "problem", "objective") == objectives


@pytest.mark.parametrize("linked", ["a/a.mzn", "a/parts/outer.mzn"])
def test_includes_are_followed_through_a_link(compare, write_files, inputs, linked):
    real = write_files(FILES, "real")
    (inputs / linked).unlink()
    (inputs / linked).symlink_to(real / linked)
    compare(inputs / "a", "-c", "gecode")
    for folder, bound in ((real, 5), (inputs, 3)):
        append(folder / "a/parts/inner.mzn", f"constraint x <= {bound};")
        compare(inputs / "a", "-c", "gecode")
        resumed = reported(compare, "objective")
        compare(inputs / "a", "-c", "gecode", "--redo", "gecode")
        assert resumed == reported(compare, "objective")


def test_moving_and_touching_change_nothing(compare, inputs, package, tmp_path, monkeypatch):
    compare(inputs, "-c", "gecode+fznopt")
    before = compare.results.read_bytes()
    moved = inputs.rename(tmp_path / "moved")
    monkeypatch.setenv("PYTHONPATH", str(package.parent.rename(tmp_path / "elsewhere")))
    for path in (*moved.rglob("*"), tmp_path / "elsewhere/fznopt/options.py"):
        os.utime(path, (1e9, 1e9))
    append(moved / "a/parts/unused.mzn", "% not included")
    assert "keeping 4 earlier runs; 0 to do" in compare(moved, "-c", "gecode+fznopt").stderr
    assert compare.results.read_bytes() == before


def test_a_change_to_fznopt_spares_the_plain_solver(compare, write_files, package):
    model = write_files({"m.mzn": "var 1..3: x; solve maximize x;"}) / "m.mzn"
    labels = ["auto:gecode", "gecode+fznopt", "gecode+race", "own"]
    own = "--executable", "own=fzn-fznopt --backend-solver gecode", "--compiler", "own=minizinc"
    arguments = model, *(f"-c{label}" for label in labels)
    compare(*arguments, *own)
    append(package / "options.py", "# another commit\n")
    assert run_again(compare, *arguments, *own) == labels


def test_a_changed_solver_is_run_again(compare, flat_files, script):
    solver = script('exec fzn-gecode "$@"')
    arguments = flat_files / "low.fzn", "-c", "gecode", "-c", "s", "--executable"
    compare(*arguments, f"s=sh {solver}")
    append(solver, "# another build\n")
    assert run_again(compare, *arguments, f"s=sh {solver}") == ["s"]
    assert run_again(compare, *arguments, f"s=sh {solver} -c-d 4") == ["s"]


def test_the_solver_behind_the_wrapper_counts(compare, flat_files, script):
    solver = script('exec fzn-gecode "$@"')
    arguments = flat_files / "low.fzn", "-c", "s", "--executable", f"s=fzn-fznopt --backend-solver={solver}"
    compare(*arguments)
    append(solver, "# another build\n")
    assert "the solver has changed for 1" in compare(*arguments).stderr


def test_only_a_compiler_that_was_used_counts(compare, inputs, write_files, script, monkeypatch):
    extra = write_files({"extra.mzn": "constraint x < 9;"}, "extra")
    write_files({"c/c.mzn": 'include "extra.mzn"; var 0..9: x; solve maximize x;'})
    arguments = inputs, "-c", "gecode", "--compiler", f"minizinc -I '{extra}'"
    compare(inputs, "-c", "gecode")
    assert "1 stale run: the second compiler has changed" in compare(*arguments).stderr
    append(extra / "extra.mzn", "constraint x < 8;")
    assert "1 stale run: the second compiler has changed" in compare(*arguments).stderr
    assert reported(compare, "problem", "objective") == ["a 9", "b 9", "c 7"]

    first = script(f'exec "{shutil.which("minizinc")}" "$@"', "minizinc")
    monkeypatch.setenv("PATH", f"{first.parent}{os.pathsep}{os.environ['PATH']}")
    assert "2 stale runs: MiniZinc has changed for 2" in compare(*arguments).stderr


@pytest.mark.parametrize(
    ("fewer", "left"),
    [
        (["-c", "x=gecode", "-c", "chuffed", "-r", 2, "--only", "high"], 0),
        (["-c", "x=gecode", "-c", "chuffed", "-r", 2, "--half", "even"], 0),
        (["-c", "gecode", "-r", 2], 2),
        (["-c", "x=gecode", "-c", "chuffed"], 3),
    ],
)
def test_stale_runs_are_dropped_even_if_not_selected(compare, flat_files, fewer, left):
    compare(flat_files, "-c", "x=gecode", "-c", "chuffed", "-r", 2)
    low = flat_files / "low.fzn"
    low.write_text(low.read_text().replace("2..7", "3..7"))
    assert "dropping 6 stale runs" in compare(flat_files, *fewer).stderr
    table = max(compare.output.glob("runs*.csv"), key=lambda path: len(path.name))  # a subset has a suffix
    assert table.read_text().count('"low","low"') == left
    compare("--report", compare.output)
    assert reported(compare, "problem", "objective") == ["high 7"] * 6 + ["low 3"] * left


def test_a_solver_that_is_not_selected_is_checked_and_can_come_back(compare, flat_files, script):
    solver = script('exec fzn-gecode "$@"')
    arguments = flat_files / "low.fzn", "-c", "gecode", "--executable", f"s={solver}"
    compare(*arguments, "-c", "s")
    before = compare.runs()
    script('exec fzn-chuffed "$@"')
    assert "1 stale run: the solver has changed" in compare(*arguments).stderr
    assert reported(compare, "configuration") == ["gecode"]
    compare(*arguments[:3])  # with no way to check it, it stays stale
    assert [run.configuration for run in compare.runs()] == ["gecode"]
    script('exec fzn-gecode "$@"')
    compare(*arguments)
    assert sorted(compare.runs()) == sorted(before)


def test_what_cannot_be_checked_is_left_out_but_kept(compare, flat_files):
    compare(flat_files, "-c", "gecode", "-c", "s", "--executable", "s=fzn-gecode")
    assert "leaving 3 runs out" in compare(flat_files / "low.fzn", "-c", "gecode").stderr
    assert reported(compare, "problem", "configuration") == ["low gecode"]
    compare("--report", compare.output)
    assert len(reported(compare, "problem")) == 4


@pytest.mark.parametrize(("version", "runs"), [(1, 12), (2, 4), (3, 6)])
def test_an_older_file_is_reported_whole_but_not_resumed(compare, flat_files, version, runs):
    content = Path(__file__).with_name(f"results-v{version}.jsonl").read_bytes()
    compare.output.mkdir()
    compare.results.write_bytes(content)
    said = compare(flat_files, "-t", 5, code=1).stderr
    assert said.startswith(f"{compare.results}: cannot be resumed") and "--report" in said
    compare("--report", compare.output)
    assert len(reported(compare, "problem")) == runs and compare.results.read_bytes() == content


def test_version_4_opens():
    results = read_results(Path(__file__).with_name("results-v4.jsonl"))
    assert results.settings == Settings(5.0)
    assert {key[1:]: run.objective for key, run in results.runs.items()} == {
        ("gecode", 0): 25,
        ("gecode+fznopt", 0): 25,
    }
    assert [run.objective for run in results.stale.values()] == [17, 17]
    assert {part for run in results.runs.values() for part in run.digest} == PARTS.keys() - {"compiler"}
