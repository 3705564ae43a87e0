import json
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from distributed import LocalCluster


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"allowed_failures": 0}}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **settings) as cluster:
        yield cluster


def test_jobs_run_on_the_workers(compare, models, script, tmp_path, cluster):
    solver = script(f'echo $PPID >> "{tmp_path}/parents"\nexec fzn-gecode "$@"')
    arguments = "--scheduler", cluster.scheduler_address, "--executable", f"gecode={solver}"
    compare(models / "knapsack", "-c", "gecode+fznopt", *arguments)
    assert sorted((run.status, run.objective) for run in compare.runs()) == [
        ("optimal", value) for value in (11, 11, 12, 12)
    ]
    parents = (tmp_path / "parents").read_text().split()
    assert len(parents) == 4 and set(map(int, parents)) <= {nanny.pid for nanny in cluster.workers.values()}


def test_a_run_that_kills_its_worker_is_one_failure(compare, flat_files, script, cluster):
    solver = script('for file; do :; done\ngrep -q minimize "$file" && kill -9 $PPID\nexec fzn-gecode "$@"')
    arguments = "--scheduler", cluster.scheduler_address, "--executable", f"s={solver}", "-j", 1
    compare(flat_files, "-c", "s", *arguments)
    assert [(run.status, run.message) for run in compare.runs()] == [
        ("optimal", ""),
        ("crashed", "its worker died"),
    ]


@pytest.mark.parametrize("scheme", ["tcp", "nonsense"])
def test_no_scheduler_at_the_address(compare, flat_files, monkeypatch, scheme):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "1s")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{ours.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in compare(flat_files, "--scheduler", address, code=1).stderr
    assert not compare.output.exists()


@contextmanager
def running(*command):
    with subprocess.Popen([*map(str, command)], stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_losing_the_scheduler_records_no_failure(
    compare, flat_files, script, tmp_path, wait_until, monkeypatch
):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "3s")
    marker, contact = tmp_path / "started", tmp_path / "scheduler.json"
    solver = script(f'touch "{marker}"; while kill -0 $PPID; do sleep 0.1; done')
    options = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    options += "--scheduler-file", contact
    with (
        running(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", 0, *options) as scheduler,
        running(sys.executable, "-m", "distributed.cli.dask_worker", "--no-nanny", *options),
    ):
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        arguments = "--scheduler", json.loads(contact.read_text())["address"], "--executable", f"s={solver}"
        with running(*compare.command(flat_files, "-c", "s", *arguments)) as process:
            wait_until(marker.exists)
            scheduler.kill()
            errors = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and "again to resume" in errors and "Traceback" not in errors
    assert compare.runs() == []
