import subprocess
import sys

import pytest

from fznopt.compare.results import read_results

MODELS = {
    # The objective is an expression, so it is not an output variable.
    "knapsack/knapsack.mzn": """
        int: room;
        array[1..4] of var 0..1: take;
        constraint 3 * take[1] + 4 * take[2] + 5 * take[3] + 6 * take[4] <= room;
        solve :: int_search(take, input_order, indomain_min) maximize
            4 * take[1] + 5 * take[2] + 7 * take[3] + 8 * take[4];
    """,
    "knapsack/nine.dzn": "room = 9;",
    "knapsack/data/eight.json": '{"room": 8}',
    "pigeons/pigeons.mzn": """
        include "globals.mzn";
        array[1..4] of var 1..3: hole;
        constraint alldifferent(hole);
        solve satisfy;
    """,
}


@pytest.fixture
def write_files(tmp_path):
    def write(files, folder="in put"):
        for name, text in files.items():
            path = tmp_path / folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return tmp_path / folder

    return write


@pytest.fixture
def models(write_files):
    return write_files(MODELS, "my models")


@pytest.fixture
def flat_files(write_files):
    """Two files whose optima are 7 and 2."""
    text = "var 1..9: x :: output_var;\nvar 2..7: y;\nconstraint int_le(y, x);\nsolve {} y;\n"
    return write_files(
        {"high.fzn": text.format("maximize"), "low.fzn": text.format("minimize")}, "flat files"
    )


@pytest.fixture
def script(tmp_path):
    def write(body, name="solver.sh"):
        path = tmp_path / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    return write


class Compare:
    """The real command, writing to one output folder."""

    def __init__(self, folder):
        self.output = folder / "out"
        self.results = self.output / "results.jsonl"

    def command(self, *arguments):
        return [sys.executable, "-m", "fznopt", "compare", "-o", str(self.output), *map(str, arguments)]

    def __call__(self, *arguments, code=0):
        done = subprocess.run(self.command(*arguments), capture_output=True, text=True, timeout=300)
        assert done.returncode == code, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    def runs(self):
        return list(read_results(self.results).runs.values())


@pytest.fixture
def compare(tmp_path):
    return Compare(tmp_path)
