import json
import shutil
import subprocess
from pathlib import Path

import pytest

from fznopt.toolchain.registered import find_solver

SAMPLE = Path(__file__).parent / "installed-v1"
MANIFEST = "fznopt-installed.json"


def install(*arguments):
    return subprocess.run(["fznopt", "install-solvers", *arguments], capture_output=True, text=True)


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_configurations_keep_the_solvers_flags_and_needs(minizinc):
    for name in ("gecode", "chuffed"):
        plain, wrapped = find_solver(name).config, find_solver(f"fznopt-{name}").config
        # The race can use several cores, and show its progress, even if the solver cannot.
        assert set(wrapped["stdFlags"]) == {*plain["stdFlags"], "-p", "-v"}
        for key in ("needsSolns2Out", "needsPathsFile"):
            assert wrapped.get(key) == plain.get(key)
        assert wrapped["extraFlags"][: len(plain["extraFlags"])] == plain["extraFlags"]
        assert f"--target={name}" in find_solver(f"fznopt-{name}").command
    assert find_solver("fznopt-chuffed").library == "-Gchuffed"  # which holds wherever MiniZinc moves


def test_only_solvers_that_can_run_are_wrapped_and_none_twice(minizinc, tmp_path):
    assert install("--dir", tmp_path).returncode == 0
    names = {path.stem for path in tmp_path.glob("*.msc")}
    assert {"fznopt-gecode", "fznopt-chuffed", "fznopt-sat", "fznopt-highs", "fznopt-auto"} <= names
    assert not names & {"fznopt-gist", "fznopt-cplex", "fznopt-fznopt-gecode"}


def test_the_newest_of_two_namesakes_wins_and_a_solver_with_no_library_gets_plain_flatzinc(
    tmp_path, monkeypatch
):
    for name in ("chuffed", "other"):
        config = {"id": f"org.example.{name}", "name": name, "version": "99.1", "executable": "/bin/true"}
        config["extraFlags"] = [["--heuristic", "Its own", "string", ""]]
        (tmp_path / f"{name}.msc").write_text(json.dumps(config))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
    install("--dir", tmp_path)
    chuffed, other = (json.loads((tmp_path / f"fznopt-{n}.msc").read_text()) for n in ("chuffed", "other"))
    assert chuffed["executable"][1].endswith("/bin/true")
    assert {"--backend-owns=--heuristic", "--target=std"} < set(other["executable"])


def test_the_default_folder_is_the_users_and_removal_leaves_their_files(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    folder = tmp_path / ".minizinc" / "solvers"
    folder.mkdir(parents=True)
    (folder / "fznopt-notes.txt").write_text("mine")
    assert install().returncode == 0 and find_solver("fznopt-gecode")
    first = contents(folder)
    assert install().returncode == 0 and contents(folder) == first
    assert install("--remove").returncode == 0
    assert [path.name for path in folder.iterdir()] == ["fznopt-notes.txt"]
    assert "nothing to remove" in install("--remove").stdout


def test_a_file_in_the_way_stops_everything(tmp_path):
    (tmp_path / "fznopt-sat.msc").write_text("mine")
    done = install("--dir", tmp_path)
    assert done.returncode == 1 and "fznopt-sat.msc: was not written by fznopt" in done.stderr
    assert install("--dir", tmp_path, "--remove").returncode == 0
    assert contents(tmp_path) == {"fznopt-sat.msc": b"mine"}


@pytest.fixture
def sample(tmp_path):
    return shutil.copytree(SAMPLE, tmp_path / "solvers")


def test_a_version_1_installation_is_removed(sample):
    assert install("--dir", sample, "--remove").returncode == 0
    assert not contents(sample)


def test_an_edited_file_is_neither_replaced_nor_removed(sample):
    (sample / "fznopt-sat.msc").write_text("edited")
    assert "was changed after" in install("--dir", sample).stderr
    assert "kept" in install("--dir", sample, "--remove").stdout
    assert contents(sample) == {"fznopt-sat.msc": b"edited"}


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ('{"version": 2}', "newer fznopt"),
        ("{", "not a list of files"),
        ('{"version": 1, "files": {"../outside": ""}}', "not a list of files"),
    ],
)
def test_an_unusable_manifest_gets_a_message(sample, manifest, message):
    (sample / MANIFEST).write_text(manifest)
    before = contents(sample)
    done = install("--dir", sample, "--remove")
    assert done.returncode == 1 and message in done.stderr and contents(sample) == before


def test_a_missing_driver_gets_a_message(tmp_path):
    done = install("--dir", tmp_path, "--minizinc", tmp_path / "absent")
    assert done.returncode == 1 and "install MiniZinc" in done.stderr
