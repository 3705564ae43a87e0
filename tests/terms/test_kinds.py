"""Whoever adds a kind of node is told where to handle it."""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

from fznopt.terms import nodes

ROOT = Path(__file__).parents[2]


def test_kind_lists_every_final_class():
    classes = [
        each for each in vars(nodes).values() if isinstance(each, type) and issubclass(each, nodes.Node)
    ]
    assert set(get_args(nodes.Kind)) == {each for each in classes if not each.__subclasses__()}


def test_mypy_names_the_places_that_must_handle_a_new_kind(tmp_path):
    shutil.copytree(ROOT / "fznopt", tmp_path / "fznopt")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    source = tmp_path / "fznopt/terms/nodes.py"
    added = "@final\nclass Novel(Global): ...\nGlobalKind = Novel | "
    source.write_text(source.read_text().replace("GlobalKind = ", added))
    command = [
        sys.executable,
        "-m",
        "mypy",
        "fznopt/optimiser/pipeline.py",
        "fznopt/explain",
        "fznopt/sat/translation",
        "fznopt/blame",
    ]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert {Path(line.partition(":")[0]).stem for line in printed.splitlines() if ": error:" in line} >= {
        *("identity", "settling", "engine", "lower"),
        *("printer", "spelling"),
    }
