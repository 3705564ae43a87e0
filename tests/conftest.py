"""Puts this environment's commands, and the solvers that `make tools` provides, on PATH."""

import os
import shutil
import signal
import sysconfig
import time
from collections import Counter

import pytest

from tests.support.effort import IS_THOROUGH
from tests.support.solvers import CURRENT, DEBIAN_12, need

os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), str(CURRENT), os.environ["PATH"]])
# A shell's background job ignores Ctrl-C, and so would every command that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(config, items):
    """A test that is marked `sampled` gets every fourth of its cases, unless the run is thorough."""
    seen, left_out = Counter(), []
    for item in [each for each in items if each.get_closest_marker("sampled") and not IS_THOROUGH]:
        left_out += [item] * bool(seen[item.function] % 4)
        seen[item.function] += 1
    items[:] = [each for each in items if each not in left_out]
    config.hook.pytest_deselected(items=left_out)


@pytest.fixture
def debian_12(monkeypatch):
    """MiniZinc 2.6.4 and Gecode 6.2 come first on PATH."""
    monkeypatch.setenv("PATH", f"{need(DEBIAN_12)}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture(params=["current", "debian-12"])
def each_minizinc(request):
    if request.param == "debian-12":
        request.getfixturevalue("debian_12")
    return request.param


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "temporary files"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.fixture
def endless(tmp_path):
    """FlatZinc with a quick first solution, and a pigeonhole proof of optimality that never ends."""
    pigeons = range(30)
    lines = [f"var 1..30: p{i};" for i in pigeons]
    lines += ["var 1..30: holes :: output_var;"]
    lines += [f"constraint int_ne(p{i}, p{j});" for i in pigeons for j in range(i)]
    lines += [f"constraint int_le(p{i}, holes);" for i in pigeons]
    order = ",".join(f"p{i}" for i in pigeons)
    lines += [f"solve :: int_search([{order}], input_order, indomain_min, complete) minimize holes;"]
    path = tmp_path / "endless.fzn"
    path.write_text("\n".join(lines))
    return path


@pytest.fixture
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
