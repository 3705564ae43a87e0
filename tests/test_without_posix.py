"""The commands with real solvers, in a Python that lacks what Windows lacks."""

import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

DEMO = Path(__file__).parents[1] / "mzn_models" / "demo"
# Every Python that the test starts runs this first.
TAKE_AWAY = """
import _signal, os, signal, sys
for name in ("fork forkpty posix_spawn posix_spawnp killpg setsid setpgid getpgid getuid geteuid fchown "
             "sched_getaffinity sched_setaffinity O_TMPFILE pread execv").split():
    vars(os).pop(name, None)
for name in "SIGHUP SIGPIPE SIGXFSZ SIGALRM SIGTSTP setitimer alarm pthread_sigmask".split():
    vars(signal).pop(name, None), vars(_signal).pop(name, None)
sys.modules.update(dict.fromkeys(["fcntl", "termios", "pty"]))
"""


@pytest.fixture(autouse=True)
def without_posix(tmp_path, monkeypatch, temporary):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(TAKE_AWAY)
    paths = filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")])
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(paths))
    monkeypatch.chdir(tmp_path)


def run(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=120)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stdout + done.stderr
    assert "warning" not in done.stderr
    return done


def test_they_are_gone():
    asked = (
        "import os, signal, sys; print(hasattr(os, 'fork'), hasattr(signal, 'SIGHUP'), sys.modules['fcntl'])"
    )
    assert run(sys.executable, "-c", asked).stdout == "False False None\n"


def test_the_optimiser():
    run("fznopt", DEMO / "antennas.mzn", "-o", "out.fzn")
    assert run("fznopt", "verify", DEMO / "antennas.mzn", "out.fzn", "--max-solutions", 50).stdout


@pytest.mark.parametrize("flags", [(), ("--solver", "chuffed")])
def test_solving_a_model(flags):
    assert run("fznopt", "solve", DEMO / "antennas.mzn", *flags).stdout.endswith("----------\n==========\n")


def test_a_race(endless):
    printed = run("fzn-fznopt", "--backend-solver", "gecode", "-f", "-s", "-t", 2500, endless).stdout
    assert "holes = 30;" in printed and "fznoptRunners=1\n" not in printed


def test_without_a_race():
    flags = ("--backend-solver", "gecode", "--strict", "-s", "-t")
    printed = run("fzn-fznopt", *flags, 100_000, DEMO / "antennas.fzn").stdout
    assert "==========" in printed and "fznoptApplied=1" in printed
    assert "too short to optimise" in run("fzn-fznopt", *flags, 1, DEMO / "antennas.fzn").stderr


def test_compare(tmp_path, endless):
    hanging = tmp_path / "hanging.sh"
    hanging.write_text(f"#!/bin/sh\nsleep 600 &\necho $! >> '{tmp_path}/children'\nwait\n")
    hanging.chmod(0o755)
    flags = ("-c", "gecode+fznopt", "-c", "stuck", "--executable", f"stuck={hanging}", "-t", 1, "--grace", 1)
    run("fznopt", "compare", endless, f"gecode={DEMO / 'antennas.mzn'}", *flags, "-j", 2, "-o", "out")
    records = map(json.loads, Path("out/results.jsonl").read_text().splitlines())
    statuses = {(r["problem"], r["configuration"]): r["status"] for r in records if r.get("type") == "run"}
    assert statuses["antennas", "gecode+fznopt"] == "optimal" and statuses["endless", "gecode"] == "satisfied"
    assert statuses["endless", "stuck"] == "hung"
    child = int(Path("children").read_text())
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE


def test_a_name_that_the_code_page_cannot_spell(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    Path("日本.fzn").write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    printed = run("fznopt", "compare", "日本.fzn", "-c", "gecode+fznopt", "--per-instance").stdout
    assert r"\u65e5\u672c" in printed


def test_a_name_that_the_c_locale_cannot_spell(monkeypatch):
    for name, value in {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}.items():
        monkeypatch.setenv(name, value)
    Path("one.mzn").write_text("var 1..3: x;\n")
    Path("table.csv").write_text("problem,model,data_file\nZoë,one.mzn,\n", encoding="utf-8")
    assert r"Zo\xeb" in run("fznopt", "compare", "table.csv", "-c", "gecode", "--per-instance").stdout
