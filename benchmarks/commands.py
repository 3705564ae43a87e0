"""How long each command and each function of the API takes, on a small and a large instance.

The last column is the time over that of optimising the same FlatZinc.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from timeit import repeat

import fznopt

_EVERYDAY = Path(__file__).with_name("models") / "everyday"
_INSTANCES = {"small": ("roster", "medium"), "large": ("timetable", "large")}
_OPTIMISING = "`fznopt in.fzn`"


def _calls(files: list[str], folder: Path) -> Iterator[tuple[str, Callable[[], object]]]:
    """Each may use what those before it have written."""

    def run(
        *words: object, program: tuple[str, ...] = (sys.executable, "-m", "fznopt")
    ) -> Callable[[], bytes]:
        return lambda: subprocess.run([*program, *map(str, words)], capture_output=True, check=True).stdout

    flat, out, cnf, answer, bound = (
        folder / name for name in ("in.fzn", "out.fzn", "a.cnf", "answer", "b.mzn")
    )
    model = *files, "--solver", "chuffed"
    yield (
        "`minizinc -c`, for comparison",
        run("-c", *model, "--fzn", flat, "--no-output-ozn", program=("minizinc",)),
    )
    yield _OPTIMISING, run(flat, "-o", out)
    yield "`fznopt model.mzn`", run(*model, "-o", folder / "other.fzn")
    yield "`solve`, to the first solution", run("solve", *files, "--stall", 1)
    yield "`explain in.fzn`", run("explain", flat)
    yield "`explain model.mzn`", run("explain", *model)
    bound.write_text("constraint _objective < 0;\n")
    yield "`explain --conflict`, for 5 s at most", run("explain", *model, bound, "--conflict", "-t", 5000)
    yield "`verify`, with 1 s for each search", partial(_verify, flat, out)
    yield "`cnf`", run("cnf", *files, "-o", cnf)
    answer.write_bytes(subprocess.run(["cadical", "-q", cnf], capture_output=True).stdout)
    yield "`decode`", run("decode", cnf, answer)
    run("compare", flat, "-c", "chuffed+fznopt", "-t", 0.5, "-o", folder / "runs")()
    yield "`compare --report`", run("compare", "--report", folder / "runs")
    read = fznopt.read(flat)
    yield "`fznopt.read`", partial(fznopt.read, flat)
    yield "`fznopt.optimise`", partial(fznopt.optimise, read)
    yield "`fznopt.write`", partial(fznopt.write, read, folder / "other.fzn")
    yield "`fznopt.solve`, to the first solution", partial(fznopt.solve, *files, stall=0.001)


def _verify(flat: Path, out: Path) -> None:
    command = [sys.executable, "-m", "fznopt", "verify", str(flat), str(out), "--time-limit", "1"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, 4):  # 4 is inconclusive
        raise fznopt.FznoptError(done.stdout + done.stderr)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="benchmarks commands", description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="take the median of so many runs (default: 3)")
    repeats, seconds = parser.parse_args(argv).repeats, dict[str, list[float]]()
    for problem, size in _INSTANCES.values():
        files = [str(_EVERYDAY / name) for name in (f"{problem}.mzn", f"{problem}_{size}.dzn")]
        with tempfile.TemporaryDirectory() as folder:
            for title, call in _calls(files, Path(folder)):
                seconds.setdefault(title, []).append(median(repeat(call, number=1, repeat=repeats)))
    print(f"| seconds | {' | '.join(_INSTANCES)} | large, over optimising |\n|---|---|---|---|")
    for title, (small, large) in seconds.items():
        print(f"| {title} | {small:.2f} | {large:.2f} | {large / seconds[_OPTIMISING][1]:.1f} |")
    return 0
