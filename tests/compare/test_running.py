"""The whole command, with real solvers. Shell scripts around Gecode make it misbehave."""

import lzma
import os
import pty
import signal
import subprocess
from contextlib import suppress

import pytest

from tests.support.solvers import CURRENT

KNAPSACK = {"knapsack/knapsack.mzn+nine.dzn": 12, "knapsack/knapsack.mzn+data/eight.json": 11}


def answers(runs):
    return {(run.instance, run.status, run.objective) for run in runs}


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def test_models_with_gecode(compare, models):
    done = compare(models, "-c", "gecode+fznopt", "-c", "gecode -O2", "-r", 2, "-j", 2)
    runs = compare.runs()
    assert len(runs) == 3 * 3 * 2
    assert answers(runs) == {
        *((name, "optimal", value) for name, value in KNAPSACK.items()),
        ("pigeons/pigeons.mzn", "unsatisfiable", None),
    }
    assert all((run.fznopt_time > 0) == (run.configuration == "gecode+fznopt") for run in runs)
    knapsack = [run for run in runs if run.instance.endswith("nine.dzn") and "-O2" not in run.configuration]
    assert len({run.compile_time for run in knapsack}) == 1 and knapsack[0].compile_time > 0
    assert all(len(run.solutions) > 1 and run.solutions[0][1] == 0 and run.nodes for run in knapsack)
    assert "No contradictions" in done.stdout and done.stderr == ""


def test_chuffed_with_a_second_compiler(compare, models, debian_12):
    (models / "knapsack/nine.dzn").unlink()
    tools = "--executable", f"chuffed={CURRENT / 'fzn-chuffed'}", "--compiler", CURRENT / "minizinc"
    compare(models / "knapsack", "-c", "chuffed+fznopt", "--search", "free", "--grace", 60, *tools)
    runs = compare.runs()
    assert len(runs) == 2 and answers(runs) == {("knapsack/knapsack.mzn+data/eight.json", "optimal", 11)}
    assert all(run.nodes and run.solutions[-1][0] <= run.solve_time for run in runs)


def test_the_limit_ends_a_search_in_a_compressed_file(compare, tmp_path):
    lines = [f"var 1..14: x{i} :: output_var;" for i in range(15)]
    lines += [f"constraint int_ne(x{i}, x{j});" for i in range(15) for j in range(i)]
    (tmp_path / "hard.fzn.xz").write_bytes(lzma.compress("\n".join([*lines, "solve satisfy;"]).encode()))
    done = compare(tmp_path / "hard.fzn.xz", "-c", "again=gecode", "-t", 0.2)
    assert answers(compare.runs()) == {("hard", "unknown", None)}
    assert "again: not counted, as neither side has an answer\n  hard" in done.stdout


def test_a_bad_instance_is_one_failure(compare, write_files):
    folder = write_files(
        {
            "fine.fzn": "var 1..2: x :: output_var;\nsolve satisfy;\n",
            "junk.fzn": "var 1..2 x\n",
            "odd.fzn": "var 1..2: x;\nconstraint no_such_thing(x);\nsolve satisfy;\n",
            "typo/typo.mzn": "var 1..2: x; constraint y > 1;",
            "slow/slow.mzn": "int: n = sum(i, j, k in 1..5000)(i * j mod k); var 0..n: x;",
        }
    )
    compare(folder, "-c", "gecode", "--only", "slow", "--prepare-limit", 0.5, code=1)
    compare(folder, "-c", "gecode")
    runs = {run.problem: run for run in compare.runs()}
    assert {name: run.status for name, run in runs.items()} == {
        "fine": "satisfied",
        "junk": "compile-failed",
        "odd": "crashed",
        "typo": "compile-failed",
        "slow": "compile-failed",
    }
    assert "junk.fzn:1" in runs["junk"].message and "no_such_thing" in runs["odd"].message
    assert "undefined identifier" in runs["typo"].message and "stopped after" in runs["slow"].message


def test_a_failure_of_fznopt_is_recorded(compare, flat_files):
    compare(flat_files / "low.fzn", "-c", "bad=gecode+fznopt", "--prepare-limit", 0.001)
    failed = [run for run in compare.runs() if run.failed]
    assert [(run.configuration, run.status) for run in failed] == [("bad", "fznopt-failed")]
    assert "stopped after" in failed[0].message


def stalling_solver(script, marker):
    """Gecode, but the first time on low.fzn it starts a child that ignores SIGTERM, notes it, and waits."""
    return script(
        f'for file; do :; done\nif [ ! -e "{marker}" ] && grep -q minimize "$file"\n'
        'then trap "" TERM; sleep 120 &\n'
        f'echo $! > "{marker}.new"; mv "{marker}.new" "{marker}"; wait; fi\nexec fzn-gecode "$@"'
    )


def test_a_hanging_solver_is_killed_with_its_children(compare, flat_files, script, tmp_path, wait_until):
    solver = stalling_solver(script, tmp_path / "pid")
    compare(flat_files, "-c", "s", "--executable", f"s={solver}", "-t", 0.5, "--grace", 1.5)
    assert answers(compare.runs()) == {("high", "optimal", 7), ("low", "hung", None)}
    wait_until(lambda: not is_running(int((tmp_path / "pid").read_text())))


def test_a_slow_launcher_does_not_shorten_the_search(compare, flat_files, script):
    solver = script(
        'found() { printf "y = $1;\\n%s\\n%s\\n" "%%%mzn-stat: time=$2" ----------; }\n'
        "sleep 1; found 5 0; sleep 1.2; found 4 1.2; exec sleep 60"
    )
    done = compare(
        flat_files / "low.fzn", "-c", "s", "--executable", f"s={solver}", "-t", 1.5, "--grace", 0.5
    )
    (run,) = compare.runs()
    assert (run.status, run.solutions) == ("satisfied", ((0, 5), (1.2, 4)))
    assert "low, s: stopped after" in done.stdout


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_comparison_resumes(compare, flat_files, script, tmp_path, wait_until, number):
    marker, scratch = tmp_path / "pid", tmp_path / "scratch"
    scratch.mkdir()
    arguments = flat_files, "-c", "s", "--executable", f"s={stalling_solver(script, marker)}"
    with subprocess.Popen(compare.command(*arguments), env={**os.environ, "TMPDIR": str(scratch)}) as process:
        wait_until(marker.exists)
        assert "another comparison is writing" in compare(flat_files, code=1).stderr
        process.send_signal(number)
    child = int(marker.read_text())
    if number == signal.SIGKILL:
        os.kill(child, signal.SIGKILL)
    else:
        assert process.returncode == 130 and not list(scratch.iterdir())
    wait_until(lambda: not is_running(child))

    (finished,) = compare.runs()
    with compare.results.open("a") as stream:
        stream.write('{"type":"run","prob')
    done = compare(*arguments)
    assert "keeping 1 earlier runs; 1 to do" in done.stderr
    assert compare.runs()[0] == finished
    assert answers(compare.runs()) == {("high", "optimal", 7), ("low", "optimal", 2)}


def test_a_wrong_answer_is_flagged_and_can_be_redone(compare, flat_files, script):
    liar = script('fzn-gecode "$@" | sed "s/^y = 7/y = 6/"', "behind.sh")
    launcher = script(f'exec "{liar}" "$@"')
    arguments = flat_files, "-c", "gecode", "-c", "other", "--executable", f"other={launcher}"
    done = compare(*arguments, code=3)
    assert "CONTRADICTION high: other proves the optimum 6, but gecode proves the optimum 7" in done.stdout
    script('exec fzn-gecode "$@"', "behind.sh")  # a change that no digest sees
    compare(*arguments, code=3)
    compare(*arguments, "--redo", "other")


def test_resuming_needs_the_same_settings(compare, flat_files):
    compare(flat_files, "-c", "x=gecode", "-t", 5)
    before = compare.results.read_bytes()
    assert "limit 5 s" in compare(flat_files, "-c", "x=gecode", "-t", 6, code=1).stderr
    assert "another configuration" in compare(flat_files, "-c", "x=gecode+fznopt", "-t", 5, code=1).stderr
    assert compare.results.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["-c", "nowhere"], 1, "--executable nowhere=COMMAND"),
        (["-c", "gecode -O2"], 1, "needs models"),
        (["-c", "gecode+fznopt --fast"], 2, "unrecognized arguments: --fast"),
        (["--executable", "gecode=/no/such/file"], 1, "no such executable"),
        (["-c", "x=gecode+fznopt --disable nothing"], 1, "configuration 'x': unknown pass 'nothing'"),
        (["--redo", "x"], 1, "no configuration has this label"),
        (["-t", "nan"], 2, "invalid positive number"),
    ],
)
def test_bad_arguments_stop_it_before_any_run(compare, flat_files, arguments, code, message):
    assert message in compare(flat_files, *arguments, code=code).stderr
    assert not compare.output.exists()


def test_a_terminal_gets_a_progress_bar(compare, flat_files):
    ours, theirs = pty.openpty()
    subprocess.run(compare.command(flat_files, "-c", "gecode"), stdout=subprocess.DEVNULL, stderr=theirs)
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert b"1/2 runs" in shown and b"[" + b"#" * 24 + b"] 2/2 runs" in shown
