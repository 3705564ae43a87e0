"""Puts this environment's commands, and the solvers that `make tools` provides, on PATH."""

import os
import sysconfig

import pytest

from tests.support.solvers import CURRENT, DEBIAN_12, need

os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), str(CURRENT), os.environ["PATH"]])


@pytest.fixture
def debian_12(monkeypatch):
    """MiniZinc 2.6.4 and Gecode 6.2 come first on PATH."""
    monkeypatch.setenv("PATH", f"{need(DEBIAN_12)}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture(params=["current", "debian-12"])
def each_minizinc(request):
    if request.param == "debian-12":
        request.getfixturevalue("debian_12")
    return request.param
