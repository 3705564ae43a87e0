import os
import subprocess

import pytest

from tests.support.solvers import SCRIPTS


@pytest.fixture(scope="session")
def installed_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed") / "my solvers"
    environment = {**os.environ, "MZN_SOLVER_PATH": str(SCRIPTS / "solvers")}
    subprocess.run(["fznopt", "install-solvers", "--dir", folder], env=environment, check=True)
    return folder


@pytest.fixture
def minizinc(installed_folder, monkeypatch):
    """Runs the real driver, which knows fznopt's configurations and the Chuffed launcher."""
    monkeypatch.setenv("MZN_SOLVER_PATH", f"{installed_folder}{os.pathsep}{SCRIPTS / 'solvers'}")

    def run(*arguments):
        done = subprocess.run(["minizinc", *arguments], capture_output=True, text=True, timeout=120)
        assert done.returncode == 0 and "=====ERROR" not in done.stdout, done.stderr + done.stdout
        return done.stdout

    return run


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
