import json
import os

import pytest

from fznopt.toolchain.backend import inferred_backend, named_backend, target_of
from tests.support.solvers import SCRIPTS


@pytest.mark.parametrize(
    ("solver", "target"),
    [("/opt/chuffed/fzn-gecode", "gecode"), ("fzn-chuffed.exe", "chuffed"), ("/gecode/fzn-cp-sat", "std")],
)
def test_target_follows_the_solvers_name(solver, target):
    assert target_of(solver) == target


@pytest.mark.parametrize(
    ("head", "solver"),
    [
        ("", "gecode"),
        ("predicate gecode_circuit(int: offset, array [int] of var int: x);", "gecode"),
        ("predicate inverse_offsets(array [int] of var int: f, int: offset);", "gecode"),
        ("predicate known_to_nobody(var int: x);", "gecode"),
        ("predicate chuffed_table_int(array [int] of var int: x, array [int] of int: t);", "chuffed"),
        ("predicate fzn_all_different_int(array [int] of var int: x);", "chuffed"),
        ("% Solver library: /usr/share/minizinc/chuffed", "chuffed"),
    ],
)
def test_the_file_tells_its_solver(tmp_path, monkeypatch, head, solver):
    monkeypatch.setenv("MZN_SOLVER_PATH", str(SCRIPTS / "solvers"))
    (tmp_path / "m.fzn").write_text(f"{head}\nsolve satisfy;\n")
    backend = inferred_backend(str(tmp_path / "m.fzn"))
    assert (os.path.basename(backend.command[0]), backend.target) == (f"fzn-{solver}", solver)


def test_a_solver_that_only_the_driver_knows_is_found_with_its_arguments(tmp_path, monkeypatch):
    config = {"id": "org.example.other", "name": "Other", "version": "1", "executable": ["/bin/echo", '"]']}
    (tmp_path / "other.msc").write_text(json.dumps(config))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
    command, target = named_backend("other")
    assert (os.path.basename(command[0]), command[1:], target) == ("echo", ('"]',), "std")
