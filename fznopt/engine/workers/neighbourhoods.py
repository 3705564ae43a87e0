"""Runs a solver on one batch of neighbourhoods after another, each around the best solution."""

from __future__ import annotations

import gc
import os
import subprocess
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from fznopt.engine.workers.errand import run_errand
from fznopt.engine.workers.order import News, read_news
from fznopt.errors import FznoptError
from fznopt.flatzinc.outline import Outline
from fznopt.flatzinc.reader import read
from fznopt.neighbourhoods.batches import Batches
from fznopt.optimiser.rebuild.graph import rebuild
from fznopt.solvers.known import SOLVERS
from fznopt.solvers.output import SEPARATOR, UNSATISFIABLE, Output, Solution
from fznopt.solvers.output_values import values_in
from fznopt.system.spawn import as_started

_SHORTEST_BATCH, _LONGEST_BATCH = 0.3, 3.0  # seconds of a core
_BATCH_PER_LOAD = 6
# A batch ends by its failures, since the clock runs on while the job is paused.
_FIRST_FAILURES, _FEWEST_FAILURES = 2000, 500
_CLOCK_PER_BATCH = 10  # for one whose neighbourhoods all fail before the search


def _solutions(command: list[str], output: Output) -> Iterator[Solution]:
    with subprocess.Popen(as_started(command), stdout=subprocess.PIPE, bufsize=0) as solver:
        assert solver.stdout
        while chunk := solver.stdout.read(1 << 16):
            yield from output.take(chunk)[0]
    if solver.returncode:
        raise FznoptError(f"exit code {solver.returncode}")


def search(command: list[str], solver: str, path: str, news_path: str, load: float, seed: int) -> None:
    gc.enable()
    outline, batch = Outline(Path(path).read_bytes()), Path(news_path + ".fzn")
    batches, best, failures = Batches(outline, SOLVERS[solver], seed), News(), _FIRST_FAILURES
    for number in count():
        if number == 1:  # the first gains need not wait for the reader
            batches.link(rebuild(read(path), 2**62))
        best = min(best, read_news(news_path), key=lambda each: each.cost)
        edit = batches.next(outline.values(values_in(best.solution)))
        constraints = edit.constraints + outline.bound(int(best.cost) - 1)
        batch.write_bytes(b"".join(outline.edited(edit.declarations, constraints, edit.annotations)))
        seconds = max(min(_SHORTEST_BATCH * (1 + number / 4), _LONGEST_BATCH), _BATCH_PER_LOAD * load)
        flags = "-a", "-fail", failures, "-t", round(1000 * _CLOCK_PER_BATCH * seconds), "-r", seed + number
        output, begun = Output(sys.maxsize), sum(os.times()[:4])
        for solution in _solutions([*command, *map(str, flags), str(batch)], output):
            sys.stdout.buffer.writelines((solution.watched, solution.text, SEPARATOR))
            sys.stdout.buffer.flush()
            batches.credit(solution)
            best = News(outline.sign * (solution.objective() or 0), solution)
        if output.status == UNSATISFIABLE:
            return
        spent = max(sum(os.times()[:4]) - begun, seconds / 4)
        failures = max(_FEWEST_FAILURES, int(failures * seconds / spent))


def main() -> None:
    run_errand(search)
