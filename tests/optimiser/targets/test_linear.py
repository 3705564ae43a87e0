"""A MIP solver's file stays linear, and keeps what the optimiser found."""

import subprocess
from pathlib import Path

import pytest

import fznopt

MODELS = Path(__file__).parents[3] / "mzn_models"


@pytest.mark.parametrize("keep", ["solutions", "optimum"])
@pytest.mark.parametrize(
    "files",
    [("bibd/bibd.mzn", "bibd/6-3-2.dzn"), ("killer_sudoku/killer_sudoku.mzn", "killer_sudoku/9x9-01.dzn")],
)
def test_the_work_is_kept(tmp_path, files, keep):
    flat = tmp_path / "linear.fzn"
    subprocess.run(
        ["minizinc", "-c", "--solver", "highs", "-O-", "--fzn", flat, *files], cwd=MODELS, check=True
    )
    model, report = fznopt.optimise(fznopt.read(flat), fznopt.Options(level=3, keep=keep))
    assert not report.kept_because and any(map(report.has_applied, report.passes))
    assert {each.name for each in model.constraints} <= {"int_lin_eq", "int_lin_le", "int_le", "int_eq"}
