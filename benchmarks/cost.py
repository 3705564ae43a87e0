"""Measure fznopt's time and memory, and print each figure beside its target. Run it on a quiet machine.

Every run is a child process, timed from start to exit. The hard shapes also run under --keep optimum and
explain. The exit code is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import csv
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median_high
from timeit import timeit

import fznopt
from benchmarks.cost_inputs import SHAPES, mix, write_model
from benchmarks.cost_runs import MB, MODES, Cost, RunFailed, Runner
from fznopt.toolchain.configurations import wrapper_command

MODELS = Path(__file__).resolve().parent.parent / "mzn_models"
SECTIONS = ("compile", "tiny", "instant", "scaling", "shapes")
_LARGE_FILE = MB // 2
_SHARE_OF_COMPILING = 0.35
_SHARE_OF_BASELINE = 1 / 3
_GROWTH = 12  # for ten times the input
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
    def __init__(self, runner: Runner, baseline: str | None) -> None:
        self.runner = runner
        self.baseline = baseline  # another fznopt, which runs beside ours
        self.verdicts: list[bool] = []
        self.memory: list[tuple[float, str]] = []  # each run's peak as a share of its allowance

    def judge(self, what: str, figure: float, target: float, unit: str) -> None:
        self.verdicts.append(figure <= target)
        verdict = "met" if figure <= target else "MISSED"
        print(f"  {what:<52}{figure:8.2f} {unit}, target {target:.3g}: {verdict}")

    def optimise(self, title: str, path: Path, *beside: Sequence[str | Path]) -> list[Cost]:
        """Our cost, then those of the commands that run beside ours. Nothing if one fails."""
        size = path.stat().st_size
        print(f"  {title:<40}{size / MB:7.2f} MB file ", end="", flush=True)
        try:
            cost, *others = self.runner.measure(self.runner.optimising(path), *beside)
        except RunFailed as failure:
            self.verdicts.append(False)
            print(f"MISSED: {failure}")
            return []
        allowance = 25 * size + 60 * MB
        if not self.runner.mode:  # the allowance is for the default options
            self.memory.append((cost.peak / allowance, title))
        print(f"{cost} of {allowance / MB:.0f} allowed")
        return [cost, *others]

    def _baseline_on(self, path: Path) -> list[list[str | Path]]:
        if not self.baseline:
            return []
        # `make bench` puts the compiled build on that path, where the baseline would find it first.
        return [self.runner.optimising(path, ["env", "-u", "PYTHONPATH", self.baseline])]

    def against_compiler(self, corpus: Path | None) -> None:
        source = "corpus" if corpus else "bundled"
        print(f"\nAgainst native MiniZinc's compile time, on {source} files above 0.5 MB")
        path = self.runner.folder / "in.fzn"
        compiler: list[str | Path] = ["minizinc", "-c", "--solver", self.runner.gecode_configuration()]
        ratios, shares, small = {}, [], 0
        for name, files in _instances(corpus):
            command = [*compiler, "--no-output-ozn", "--fzn", path, *files]
            try:
                self.runner.once(command)
                if path.stat().st_size <= _LARGE_FILE:
                    small += 1
                    continue
            except RunFailed as failure:
                print(f"  {name}: left out, as MiniZinc failed: {str(failure)[:100]}")
                continue
            if costs := self.optimise(name, path, command, *self._baseline_on(path)):
                cost, compiling, *baselines = costs
                ratios[name] = cost.wall / compiling.wall
                print(f"  {f'  MiniZinc; fznopt takes {ratios[name]:.2f} times that':<56}{compiling}")
                for baseline in baselines:
                    shares.append(cost.wall / baseline.wall)
                    print(f"  {f'  the baseline; fznopt takes {shares[-1]:.2f} times that':<56}{baseline}")
        print(f"  {len(ratios)} files measured; {small} were too small")
        if not ratios:
            raise fznopt.FznoptError("no instance was measured")
        worst = max(ratios, key=ratios.__getitem__)
        self.judge("geometric mean", geometric_mean(ratios.values()), _SHARE_OF_COMPILING, "times")
        self.judge(f"worst ({worst})", ratios[worst], 1, "times")
        if shares:
            self.judge(
                "geometric mean, against the baseline", geometric_mean(shares), _SHARE_OF_BASELINE, "times"
            )

    def tiny(self) -> None:
        print("\nA tiny file")
        path = write_model(mix(1), self.runner.folder / "in.fzn")
        usual, self.runner = self.runner, self.runner._replace(repeats=5 * self.runner.repeats)
        if costs := self.optimise("one block of the generated mix", path, [sys.executable, "-c", ""]):
            cost, python = costs
            print(f"  {'  Python alone':<56}{python}")
            self.judge("start to exit", 1000 * cost.wall, 150, "ms")
        self.runner = usual

    def instant(self) -> None:
        print("\nWhat fzn-fznopt and fznopt solve add to an instant answer")
        path = self.runner.folder / "in.fzn"
        path.write_text("var 1..9: x :: output_var;\nconstraint int_le(3, x);\nsolve minimize x;\n")
        one_core = ["taskset", "-c", "0"] if shutil.which("taskset") else []
        for name in "fzn-gecode", "fzn-chuffed":
            solver = shutil.which(name) or name
            wrapped = self._wall(*one_core, *wrapper_command(solver, ()), path)
            self._added(name, self._wall(*one_core, solver, path), wrapped, 50)
        model = self.runner.folder / "in.mzn"
        model.write_text("var 1..9: x; var 1..9: y; constraint x + 2 * y <= 11; solve maximize x * y;\n")
        command = self._wall(*self.runner.fznopt, "solve", model)
        self._added("minizinc", self._wall("minizinc", "--solver", "chuffed", model), command, 80)
        print("\nWhat fznopt.solve adds to the command")
        self._added("fznopt solve", command, lambda: timeit(lambda: fznopt.solve(model), number=1), 20)

    def _wall(self, *command: str | Path) -> Callable[[], float]:
        return lambda: self.runner.once([*command]).wall

    def _added(self, name: str, alone: Callable[[], float], ours: Callable[[], float], target: float) -> None:
        """In turns, since the machine's speed drifts."""
        pairs = [(1000 * alone(), 1000 * ours()) for _ in range(20 * self.runner.repeats)]
        plain, wrapped = map(median_high, zip(*pairs))
        self.judge(f"{name}, alone {plain:.0f} ms", wrapped - plain, target, "ms")

    def growth(self, steps: list[tuple[str, Iterator[str]]]) -> Cost | None:
        """Each step is ten times the one before. Returns the cost of the last, whose file stays."""
        last = None
        for title, items in steps:
            costs = self.optimise(title, write_model(items, self.runner.folder / "in.fzn"))
            cost = costs[0] if costs else None
            if cost and last:
                self.judge("  time, for ten times the input", cost.wall / last.wall, _GROWTH, "times")
                self.judge("  memory, for ten times the input", cost.peak / last.peak, _GROWTH, "times")
            last = cost
        return last

    def scaling(self, largest: float) -> None:
        print("\nScaling by tens")
        sizes = [largest / 10**power for power in (3, 2, 1, 0) if power < 2 or largest / 10**power >= 0.1]
        cost = self.growth([(f"generated mix of {size:g} MB", mix(round(size * MB))) for size in sizes])
        if cost and self.baseline:
            (baseline,) = self.runner.measure(*self._baseline_on(self.runner.folder / "in.fzn"))
            print(f"  {'  the baseline':<56}{baseline}")
            self.judge("  time, against the baseline", cost.wall / baseline.wall, _SHARE_OF_BASELINE, "times")
            self.judge("  memory, against the baseline", cost.peak / baseline.peak, 1, "times")

    def shapes(self, scale: float) -> None:
        usual = self.runner
        for mode in MODES:
            print(f"\nHard shapes{mode and ', under '}{mode}")
            self.runner = usual._replace(mode=mode)
            for shape in SHAPES:
                size = max(100, round(shape.size * scale))
                self.growth([(shape.title.format(n), shape.items(n)) for n in (size // 10, size)])
        self.runner = usual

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
    parser = argparse.ArgumentParser(prog="benchmarks cost", description=__doc__)
    add = parser.add_argument
    add("corpus", nargs="?", type=Path, help="a folder with one-each.csv (default: use the bundled models)")
    add("--section", action="append", choices=SECTIONS, help="run only this part; each also checks memory")
    add("--largest", type=_positive, default=200, metavar="MB", help="the end of the scaling (default: 200)")
    add("--shape-scale", type=_positive, default=1, metavar="FACTOR", help="resize the hard shapes")
    add("--repeats", type=int, default=3, metavar="N", help="take the median of N short runs (default: 3)")
    add("--timeout", type=_positive, default=1800, metavar="SECONDS", help="for one run (default: 1800)")
    add("--fznopt", metavar="COMMAND", help="the installed fznopt to measure (default: this checkout)")
    add("--baseline", metavar="COMMAND", help="another fznopt, to run beside it")
    args = parser.parse_args(argv)
    sections = args.section or SECTIONS
    command = (args.fznopt,) if args.fznopt else (sys.executable, "-m", "fznopt")
    version = subprocess.check_output([*command, "--version"], text=True).strip()
    print(
        f"{version}, Python {platform.python_version()}, {platform.machine()}, "
        f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}"
    )
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Runner(Path(folder), args.repeats, args.timeout, command), args.baseline)
        # This run fills the bytecode cache.
        bench.runner.once(bench.runner.optimising(write_model(mix(1), Path(folder, "in.fzn"))))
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
