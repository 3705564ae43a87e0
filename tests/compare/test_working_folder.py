"""No Python that we start imports from the user's working folder."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.sampled

MODEL = "var 1..9: x; var 2..7: y; constraint y < x; solve maximize x + y;"
NAMES = (*sys.stdlib_module_names, "fznopt", "minizinc", "psutil", "pysat", "highspy", "sitecustomize")


@pytest.fixture
def run(tmp_path):
    """The installed command, in a folder with a module of every name. Each leaves a mark when imported."""
    for name in NAMES:
        (tmp_path / f"{name}.py").write_text(f"open({str(tmp_path / name)!r} + '.imported', 'w').close()\n")
    (tmp_path / "model.mzn").write_text(MODEL)

    def run(*words):
        done = subprocess.run(["fznopt", *words], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert [path.stem for path in tmp_path.glob("*.imported")] == []
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("spec", ["gecode+fznopt", "gecode+race", "highs+race", "auto"])
def test_compare(run, compare, spec):
    run("compare", "model.mzn", "-c", spec, "-o", compare.output)
    assert {(each.status, each.objective) for each in compare.runs()} == {("optimal", 16)}


@pytest.mark.parametrize("solver", ["auto", "chuffed", "highs", "fznopt-sat"])
def test_solve(run, solver):
    assert run("solve", "model.mzn", "--solver", solver).endswith("y = 7;\n----------\n==========\n")
