import shutil
import subprocess

import pytest


@pytest.fixture(scope="session")
def installed_folders():
    """By the MiniZinc that the configurations were written under."""
    return {}


@pytest.fixture
def minizinc(request, installed_folders, tmp_path_factory, monkeypatch):
    """Runs the real driver, which knows fznopt's configurations."""
    for name in {"each_minizinc", "debian_12"}.intersection(request.fixturenames):
        request.getfixturevalue(name)
    driver = shutil.which("minizinc")
    if driver not in installed_folders:
        installed_folders[driver] = tmp_path_factory.mktemp("installed") / "my solvers"
        subprocess.run(["fznopt", "install-solvers", "--dir", installed_folders[driver]], check=True)
    monkeypatch.setenv("MZN_SOLVER_PATH", str(installed_folders[driver]))

    def run(*arguments):
        done = subprocess.run(["minizinc", *arguments], capture_output=True, text=True, timeout=120)
        assert done.returncode == 0 and "=====ERROR" not in done.stdout, done.stderr + done.stdout
        return done.stdout

    return run
