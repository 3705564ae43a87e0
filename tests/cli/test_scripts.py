"""The demo, and the benchmark at sizes that take no time. No figure's value is judged here."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import fznopt
from benchmarks.__main__ import BENCHMARKS
from benchmarks.cost_inputs import SHAPES, mix, write_model
from fznopt.flatzinc.writer import to_text
from tests.support.solvers import SCRIPTS, solve

DEMO = SCRIPTS.parent / "mzn_models" / "demo" / "antennas.fzn"


def script(name, *args):
    return subprocess.run(
        [sys.executable, SCRIPTS / name, *args], capture_output=True, text=True, timeout=300
    )


def benchmark(*args):
    command = [sys.executable, "-m", "benchmarks", *args]
    return subprocess.run(command, cwd=SCRIPTS.parent, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_each_benchmark_starts(name):
    assert f"usage: benchmarks {name}" in benchmark(name, "--help").stdout


def test_the_demo_finds_the_known_optimum_twice_with_fewer_clauses():
    done = script("demo.py")
    assert done.returncode == 0, done.stderr
    assert re.search(r"shortest track +25 +25\n", done.stdout)
    before, after = (
        int(n.replace(",", "")) for n in re.search(r"clauses +(\S+) +(\S+)\n", done.stdout).groups()
    )
    assert after < before
    assert "place[i] - place[j]" in done.stdout


def test_the_demos_flatzinc_is_that_of_its_model(tmp_path):
    path = tmp_path / "fresh.fzn"
    command = ["minizinc", "-c", "--solver", "gecode", "-G", "std", "--no-output-ozn", "--fzn", path]
    subprocess.run([*command, DEMO.with_suffix(".mzn")], check=True)
    # Compilers differ in names and order, so compare the solutions that are near the optimum.
    bounded = r"constraint int_le(\1,27);\nsolve satisfy;"
    fresh, committed = (
        solve(re.sub(r"solve minimize (\w+);", bounded, to_text(fznopt.read(file)))).solution_set
        for file in (path, DEMO)
    )
    assert fresh == committed and len(fresh) > 10


def test_the_benchmark_prints_a_verdict_for_each_target():
    done = benchmark(
        "cost", "--section", "scaling", "--largest", "0.05", "--repeats", "1", "--baseline", "fznopt"
    )
    verdicts = re.findall(r"([\d.]+) times, target ([\d.]+): (met|MISSED)\n", done.stdout)
    assert [target for _, target, _ in verdicts] == ["12", "12", "0.333", "1", "1"]
    assert done.returncode == any(verdict == "MISSED" for *_, verdict in verdicts)


def test_the_benchmark_stops_a_run_that_overruns():
    done = benchmark("cost", "--section", "tiny", "--timeout", "0.001")
    assert done.returncode == 1 and "stopped after" in done.stderr


@pytest.mark.parametrize("index", range(len(SHAPES) + 1))
def test_the_benchmarks_inputs_have_solutions(index, tmp_path):
    items = SHAPES[index].items(100) if index < len(SHAPES) else mix(15_000)
    assert solve(write_model(items, Path(tmp_path, "in.fzn")), "gecode", ("-n", 1)).solutions


def test_the_check_through_minizinc_sees_a_contradiction_and_an_abort(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    import corpus_through_minizinc as check
    from corpus_models import Item

    cases = SCRIPTS.parent / "tests" / "cases"
    (tmp_path / "one-each.csv").write_text(f"problem,model,data_file\ncounts,{cases}/counts-optimum.mzn,\n")
    done = script("corpus_through_minizinc.py", tmp_path)
    assert done.returncode == 0 and "2 checks: 2 same proof" in done.stdout and "at cost -21" in done.stdout

    item = Item("counts", "gecode", (cases / "counts-optimum.mzn",))
    plain = check.answer(item, False, 10)
    for change, verdict in (
        ({"cost": -19}, "contradiction"),
        ({"status": "ERROR"}, "aborted"),
        ({}, "not optimised"),
    ):
        twin = plain._replace(**change)
        monkeypatch.setattr(check, "answer", lambda _, own, *__, twin=twin, **___: twin if own else plain)
        assert check.check(item, 10)[0] == verdict
