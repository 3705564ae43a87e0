"""`fznopt solve` as a FlatZinc solver: the job that searches, and the transcript that prints its findings."""

from __future__ import annotations

import gc
from functools import partial
from itertools import islice
from time import monotonic
from typing import NamedTuple, TextIO

from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import read
from fznopt.options import Options
from fznopt.sat.solving.search import Search, Solution
from fznopt.sat.solving.supervisor import Send, supervise
from fznopt.sat.translation.encoder import optimise_and_lay_out
from fznopt.sat.translation.outputs import COMPLETE, UNKNOWN, UNSATISFIABLE
from fznopt.sat.translation.refusals import blaming
from fznopt.solvers.sat import MAX_CLAUSES
from fznopt.system.hint import give_hint
from fznopt.system.progress_line import Progress

_OPTIMISER_SHARE = 0.3  # of a time limit


class Request(NamedTuple):
    path: str
    options: Options = Options()
    all_solutions: bool = False
    stop_after: int = 0  # solutions; 0 leaves it to the other flags
    intermediate: bool = False
    statistics: bool = False
    seconds: float | None = None
    seed: int = 0
    max_clauses: int = MAX_CLAUSES
    free_search: bool = False
    shows_progress: bool = False


class _Event(NamedTuple):
    figures: dict[str, float]
    note: str = ""
    solution: Solution | None = None
    searching: bool = False
    exhausted: bool = False


def _figures(search: Search) -> dict[str, float]:
    return {**search.counts(), **({} if search.bound is None else {"objectiveBound": search.bound})}


def _job(request: Request, send: Send) -> None:
    gc.disable()  # The process ends with the job, and its millions of objects form no cycles.
    options = request.options
    if request.seconds is not None and options.time_limit is None:
        options = options._replace(time_limit=_OPTIMISER_SHARE * request.seconds)
    model = read(request.path)
    with blaming(request.path):
        layout, report = optimise_and_lay_out(model, options, request.max_clauses, request.free_search)
        send(_Event({"optimiseTime": report.seconds}, f"optimised; about {layout.estimate} clauses to come"))
        search = Search(layout, request.seed, lambda: send(_Event(_figures(search))))
    send(_Event({**search.size}, "encoded: {satVariables} variables, {satClauses} clauses", searching=True))
    endless = request.all_solutions or model.solve.goal != "satisfy"
    wanted = request.stop_after or (None if endless else 1)
    found = 0
    for solution in islice(search.solutions(), wanted):
        found += 1
        send(_Event(_figures(search), solution=solution))
    send(_Event(_figures(search), exhausted=found != wanted))


class _Transcript:
    def __init__(self, request: Request, out: TextIO, log: TextIO | None) -> None:
        self._request, self._out, self._log = request, out, log
        self.started = monotonic()
        self._search_started: float | None = None
        self._figures: dict[str, float] = {"solutions": 0, "nodes": 0, "failures": 0}
        self._held = ""
        self._exhausted = False
        self._progress = Progress(self.started, bool(log)) if log or request.shows_progress else None

    def receive(self, event: _Event) -> None:
        request, solution, note = self._request, event.solution, event.note
        self._figures.update(event.figures)
        self._exhausted = event.exhausted
        if event.searching:
            self._search_started = monotonic()
        if solution:
            self._figures["solutions"] += 1
            self._held = solution.text
            if solution.objective is not None:
                self._figures["objective"] = solution.objective
                note = "objective {objective} after {failures} conflicts"
            if (
                solution.objective is None
                or request.all_solutions
                or request.intermediate
                or request.stop_after
            ):
                self.release()
        if self._log:
            text = (note or "{solutions} solutions after {failures} conflicts").format(**self._figures)
            print(f"% {monotonic() - self.started:.2f} s: {text}", file=self._log, flush=True)
        self._show_progress()

    def _show_progress(self, is_last: bool = False) -> None:
        if self._progress:
            known = self._figures.get
            found = int(self._figures["solutions"])
            self._progress.show(found, known("objective"), known("objectiveBound"), "sat", is_last)

    def release(self) -> None:
        self._out.write(self._held)
        self._out.flush()
        self._held = ""

    def close(self) -> None:
        self.release()
        if (
            self._exhausted
            and self._figures.pop("objectiveBound", None) is not None
            and "objective" in self._figures
        ):
            self._figures["objectiveBound"] = self._figures["objective"]
        self._show_progress(is_last=True)
        if self._figures["solutions"] == 0:
            print(UNSATISFIABLE if self._exhausted else UNKNOWN, file=self._out)
        elif self._exhausted:
            print(COMPLETE, file=self._out)
        if self._request.statistics:
            now = monotonic()
            middle = self._search_started or now
            figures = {"initTime": middle - self.started, "solveTime": now - middle, **self._figures}
            for name, value in figures.items():
                text = f"{value:.6f}" if isinstance(value, float) else value
                print(f"%%%mzn-stat: {name}={text}", file=self._out)
            print("%%%mzn-stat-end", file=self._out)
        self._out.flush()
        if self._exhausted and not self._figures["solutions"]:
            give_hint()


def solve(request: Request, out: TextIO, log: TextIO | None = None) -> None:
    transcript = _Transcript(request, out, log)
    deadline = None if request.seconds is None else transcript.started + request.seconds
    try:
        supervise(partial(_job, request), transcript.receive, deadline)
    except FznoptError:
        transcript.release()
        raise
    transcript.close()
