"""A search that would not end is stopped from outside, keeps its best solution and leaves no process."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from itertools import combinations

import pytest

from tests.support.solvers import parse_output


def pigeons(holes, goal):
    """Pigeons in distinct holes, said with clauses alone, which makes the proofs exponential."""
    birds = range(24)
    lines = [f"var bool: p{i}_{h};" for i in birds for h in range(holes)]
    lines.append(f"var 0..{holes}: used :: output_var;")
    lines += [f"var bool: open{h};" for h in range(holes)]
    for h in range(holes):
        lines.append(f"constraint int_le_reif({h + 1}, used, open{h});")
        lines += [f"constraint bool_clause([open{h}], [p{i}_{h}]);" for i in birds]
        lines += [f"constraint bool_clause([], [p{i}_{h}, p{j}_{h}]);" for i, j in combinations(birds, 2)]
    lines += [f"constraint bool_clause([{','.join(f'p{i}_{h}' for h in range(holes))}], []);" for i in birds]
    return "\n".join([*lines, f"solve {goal};"])


@contextmanager
def searching(tmp_path, model, until, *flags):
    """The solver in a process group of its own, once it has logged `until`."""
    path = tmp_path / "in.fzn"
    path.write_text(model)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        ["fznopt", "solve", "--solver=sat", "--fznopt-level=0", "-v", *flags, path],
        start_new_session=True,
        **pipes,
    ) as process:
        try:
            assert any(until in line for line in process.stderr)
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def ending(process):
    """The pipes close only when the solver's child has gone too."""
    stdout, stderr = process.communicate(timeout=60)
    assert "Traceback" not in stderr
    return parse_output(stdout, stderr, process.returncode)


@pytest.mark.parametrize("send", [os.kill, os.killpg])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_best_solution(tmp_path, number, send):
    with searching(tmp_path, pigeons(26, "minimize used"), "objective 24", "-s") as process:
        send(process.pid, number)
        outcome = ending(process)
    assert (outcome.status, outcome.solutions) == ("satisfied", [{"used": 24}])
    assert outcome.statistics["objective"] == 24


def test_a_time_limit_without_a_solution(tmp_path):
    path = tmp_path / "in.fzn"
    path.write_text(pigeons(23, "satisfy"))
    done = subprocess.run(
        ["fznopt", "solve", "--solver=sat", "--fznopt-level=0", "-t", "1500", path],
        capture_output=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"=====UNKNOWN=====\n", b"")


def test_the_search_dies_with_a_killed_solver(tmp_path):
    with searching(tmp_path, pigeons(23, "satisfy"), "encoded") as process:
        process.kill()
        assert ending(process).stdout == ""


def test_a_killed_search_is_an_error_that_keeps_the_best_solution(tmp_path):
    with searching(tmp_path, pigeons(26, "minimize used"), "objective 24") as process:
        (child,) = subprocess.check_output(["pgrep", "-P", str(process.pid), "python"]).split()
        os.kill(int(child), signal.SIGKILL)
        outcome = ending(process)
    assert (outcome.status, outcome.solutions) == ("error", [{"used": 24}])
    assert "sat failed: exit code 137" in outcome.stderr
