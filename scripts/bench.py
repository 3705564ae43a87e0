"""Measure fznopt's time and memory, and print each figure beside its target. Run it on a quiet machine.

Every run is a child process with default options, timed from start to exit. The exit code is 1 if a
target is missed.
"""

from __future__ import annotations

import argparse
import csv
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median_high

from bench_inputs import SHAPES, mix, write_model
from bench_runs import MB, Cost, RunFailed, Runner

import fznopt
from fznopt import pipeline
from fznopt.cli.main import guarded
from fznopt.toolchain.configurations import wrapper_command

MODELS = Path(__file__).resolve().parent.parent / "mzn_models"
SECTIONS = ("compile", "tiny", "instant", "scaling", "shapes")
_LARGE_FILE = MB // 2
_GROWTH = 13  # for ten times the input
# Bundled models, with data that makes them large.
_OWN_INSTANCES = (
    ("bibd", "v=19;k=3;lambda=1;"),
    ("golomb", "n=20;"),
    ("queens", "n=100;"),
    ("peaceable_armies", "n=14;"),
    ("killer_sudoku", "16x16-01.dzn"),
    ("car_sequencing", "100.dzn"),
    ("peg_solitaire", "english.dzn"),
)


def _instances(corpus: Path | None) -> Iterator[tuple[str, list[str | Path]]]:
    """Each instance's name and its arguments to MiniZinc."""
    if corpus:
        with (corpus / "one-each.csv").open(newline="") as table:
            for row in csv.DictReader(table):
                yield row["problem"], [corpus / row[key] for key in ("model", "data_file") if row[key]]
        return
    for name, data in _OWN_INSTANCES:
        given: list[str | Path] = [MODELS / name / data] if data.endswith(".dzn") else ["-D", data]
        yield name, [MODELS / name / f"{name}.mzn", *given]


class Bench:
    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.verdicts: list[bool] = []
        self.memory: list[tuple[float, str]] = []  # each run's peak as a share of its allowance

    def judge(self, what: str, figure: float, target: float, unit: str) -> None:
        self.verdicts.append(figure <= target)
        verdict = "met" if figure <= target else "MISSED"
        print(f"  {what:<52}{figure:8.2f} {unit}, target {target:g}: {verdict}")

    def optimise(self, title: str, path: Path) -> Cost | None:
        size = path.stat().st_size
        print(f"  {title:<40}{size / MB:7.2f} MB file ", end="", flush=True)
        try:
            cost = self.runner.optimise(path)
        except RunFailed as failure:
            self.verdicts.append(False)
            print(f"MISSED: {failure}")
            return None
        allowance = 25 * size + 60 * MB
        self.memory.append((cost.peak / allowance, title))
        print(f"{cost} of {allowance / MB:.0f} allowed")
        return cost

    def against_compiler(self, corpus: Path | None) -> None:
        source = "corpus" if corpus else "bundled"
        print(f"\nAgainst native MiniZinc's compile time, on {source} files above 0.5 MB")
        path = self.runner.folder / "in.fzn"
        compiler: list[str | Path] = ["minizinc", "-c", "--solver", self.runner.gecode_configuration()]
        ratios, small = {}, 0
        for name, files in _instances(corpus):
            command = [*compiler, "--no-output-ozn", "--fzn", path, *files]
            try:
                self.runner.once(command)
                if path.stat().st_size <= _LARGE_FILE:
                    small += 1
                    continue
                compiling = self.runner.measure(command)
            except RunFailed as failure:
                print(f"  {name}: left out, as MiniZinc failed: {str(failure)[:100]}")
                continue
            if cost := self.optimise(name, path):
                ratios[name] = cost.wall / compiling.wall
                print(f"  {f'  MiniZinc; fznopt takes {ratios[name]:.2f} times that':<56}{compiling}")
        print(f"  {len(ratios)} files measured; {small} were too small")
        if not ratios:
            raise fznopt.FznoptError("no instance was measured")
        worst = max(ratios, key=ratios.__getitem__)
        self.judge("geometric mean", geometric_mean(ratios.values()), 1, "times")
        self.judge(f"worst ({worst})", ratios[worst], 3, "times")

    def tiny(self) -> None:
        print("\nA tiny file")
        path = write_model(mix(1), self.runner.folder / "in.fzn")
        usual, self.runner = self.runner, self.runner._replace(repeats=5 * self.runner.repeats)
        if cost := self.optimise("one block of the generated mix", path):
            print(f"  {'  Python alone':<56}{self.runner.measure([sys.executable, '-c', ''])}")
            self.judge("start to exit", 1000 * cost.wall, 150, "ms")
        self.runner = usual

    def instant(self) -> None:
        print("\nWhat fzn-fznopt adds to an instant answer")
        path = self.runner.folder / "in.fzn"
        path.write_text("var 1..9: x :: output_var;\nconstraint int_le(3, x);\nsolve minimize x;\n")
        one_core = ["taskset", "-c", "0"] if shutil.which("taskset") else []
        for name in "fzn-gecode", "fzn-chuffed":
            solver = shutil.which(name) or name
            commands = [solver], wrapper_command(solver, ())
            # In turns, since the machine's speed drifts.
            pairs = [
                [1000 * self.runner.once([*one_core, *command, path]).wall for command in commands]
                for _ in range(20 * self.runner.repeats)
            ]
            plain, wrapped = map(median_high, zip(*pairs))
            self.judge(f"{name}, alone {plain:.0f} ms", wrapped - plain, 50, "ms")

    def growth(self, steps: list[tuple[str, Iterator[str]]]) -> None:
        """Each step is ten times the one before."""
        last = None
        for title, items in steps:
            cost = self.optimise(title, write_model(items, self.runner.folder / "in.fzn"))
            if cost and last:
                self.judge("  time, for ten times the input", cost.wall / last.wall, _GROWTH, "times")
                self.judge("  memory, for ten times the input", cost.peak / last.peak, _GROWTH, "times")
            last = cost

    def scaling(self, largest: float) -> None:
        print("\nScaling by tens")
        sizes = [largest / 10**power for power in (3, 2, 1, 0) if power < 2 or largest / 10**power >= 0.1]
        self.growth([(f"generated mix of {size:g} MB", mix(round(size * MB))) for size in sizes])

    def shapes(self, scale: float) -> None:
        print("\nHard shapes")
        for shape in SHAPES:
            size = max(100, round(shape.size * scale))
            self.growth([(shape.title.format(n), shape.items(n)) for n in (size // 10, size)])

    def peak_memory(self) -> None:
        print("\nPeak memory, against 25 times the file's size plus 60 MB")
        share, title = max(self.memory)
        print(f"  {sum(share <= 1 for share, _ in self.memory)} of {len(self.memory)} runs are within it")
        self.judge(f"worst ({title})", share, 1, "times")


def _positive(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise ValueError(text)
    return float(text)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpus", nargs="?", type=Path, help="a folder with one-each.csv (default: use the bundled models)")
    add("--section", action="append", choices=SECTIONS, help="run only this part; each also checks memory")
    add("--largest", type=_positive, default=200, metavar="MB", help="the end of the scaling (default: 200)")
    add("--shape-scale", type=_positive, default=1, metavar="FACTOR", help="resize the hard shapes")
    add("--repeats", type=int, default=3, metavar="N", help="take the median of N short runs (default: 3)")
    add("--timeout", type=_positive, default=1800, metavar="SECONDS", help="for one run (default: 1800)")
    args = parser.parse_args(argv)
    sections = args.section or SECTIONS
    build = "plain Python" if pipeline.__file__.endswith(".py") else "compiled"
    print(
        f"fznopt {fznopt.__version__} ({build}), Python {platform.python_version()}, {platform.machine()}, "
        f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}"
    )
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Runner(Path(folder), args.repeats, args.timeout))
        # This run fills the bytecode cache.
        bench.runner._replace(repeats=1).optimise(write_model(mix(1), Path(folder, "in.fzn")))
        if "compile" in sections:
            bench.against_compiler(args.corpus)
        if "tiny" in sections:
            bench.tiny()
        if "instant" in sections:
            bench.instant()
        if "scaling" in sections:
            bench.scaling(args.largest)
        if "shapes" in sections:
            bench.shapes(args.shape_scale)
    if bench.memory:
        bench.peak_memory()
    print(f"\n{sum(bench.verdicts)} of {len(bench.verdicts)} targets met")
    return 0 if all(bench.verdicts) else 1


if __name__ == "__main__":
    sys.exit(guarded(main, sys.argv[1:]))
