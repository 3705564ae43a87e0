"""Deciding which runs are still to do, and doing them in a fair order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from functools import partial
from typing import Any, NamedTuple

from fznopt.compare import jobs
from fznopt.compare.configurations import Configuration
from fznopt.compare.digests import instance_digest
from fznopt.compare.instances import Instance
from fznopt.compare.jobs import Patience, Prepared
from fznopt.compare.results import Digest, Results, Run, Settings
from fznopt.compare.tools import Tools
from fznopt.compare.workers import Workers
from fznopt.errors import FznoptError

_SECONDS_BETWEEN_HEAD_COUNTS = 2.0
_WORKER_DIED = "its worker died"


class Batch(NamedTuple):
    """The runs of one instance with one solver, as (configuration, repeat), in the order to start them."""

    instance: Instance
    solver: str
    runs: list[tuple[Configuration, int]]
    digest: Digest  # of the instance, taken before any run


def applies(configuration: Configuration, instance: Instance) -> bool:
    needs_model = configuration.level is not None or configuration.is_portfolio
    return instance.solver in (None, configuration.solver) and not (needs_model and instance.is_flat)


def plan(
    instances: Iterable[Instance], configurations: Sequence[Configuration], repeats: int, done: Results
) -> list[Batch]:
    """Rivals run next to each other in time and take turns to go first, so that drift hits them alike."""
    batches = []
    for position, instance in enumerate(instances):
        for solver in dict.fromkeys(configuration.solver for configuration in configurations):
            rivals = deque(
                each for each in configurations if each.solver == solver and applies(each, instance)
            )
            rivals.rotate(-position)
            runs = []
            for repeat in range(repeats):
                runs += [
                    (each, repeat) for each in rivals if (instance.name, each.label, repeat) not in done.runs
                ]
                rivals.rotate(-1)
            if runs:
                batches.append(Batch(instance, solver, runs, instance_digest(instance)))
    return batches


class _Job(NamedTuple):
    work: Callable[[], Any]
    on_result: Callable[[Any], None]
    if_worker_dies: Any


class Runner:
    def __init__(
        self,
        tools: Mapping[str, Tools],
        digests: Mapping[str, Digest],
        settings: Settings,
        patience: Patience,
        record: Callable[[Run], None],
    ) -> None:
        self._tools = tools
        self._digests = digests  # by label
        self._settings = settings
        self._patience = patience
        self._record = record
        self._ready: deque[_Job] = deque()

    def run(self, batches: Iterable[Batch], workers: Workers) -> None:
        # The next instance is compiled only when a worker would be idle, so few are held at once.
        preparations = (job for batch in batches for job in self._preparations(batch))
        under_way: dict[Future[Any], _Job] = {}
        while True:
            for _ in range(workers.slots() - len(under_way)):
                job = self._ready.popleft() if self._ready else next(preparations, None)
                if job is None:
                    break
                under_way[workers.executor.submit(job.work)] = job
            if not under_way:
                return
            for future in wait(under_way, _SECONDS_BETWEEN_HEAD_COUNTS, FIRST_COMPLETED).done:
                job = under_way.pop(future)
                try:
                    result = future.result()
                except workers.casualties:
                    result = job.if_worker_dies
                except CancelledError:
                    raise FznoptError("a job was cancelled; run the command again to resume") from None
                job.on_result(result)

    def _preparations(self, batch: Batch) -> list[_Job]:
        rivals = list(dict.fromkeys(configuration for configuration, _ in batch.runs))
        prepared: dict[str, Prepared] = {}

        def collect(more: dict[str, Prepared]) -> None:
            prepared.update(more)
            if len(prepared) == len(rivals):
                self._ready.extend(self._solves(batch, prepared))

        lost = Prepared(failure="crashed", message=_WORKER_DIED)
        preparations = []
        for level in dict.fromkeys(rival.level for rival in rivals):
            sharing = [rival for rival in rivals if rival.level == level]
            work = partial(jobs.prepare, batch.instance, sharing, self._tools[batch.solver], self._patience)
            preparations.append(_Job(work, collect, {rival.label: lost for rival in sharing}))
        return preparations

    def _solves(self, batch: Batch, prepared: dict[str, Prepared]) -> Iterable[_Job]:
        instance, tools = batch.instance, self._tools[batch.solver]
        for configuration, repeat in batch.runs:
            digest = batch.digest | self._digests[configuration.label]
            run = Run(instance.problem, instance.name, configuration.label, repeat, "crashed", digest=digest)
            used = tools.racing(configuration.fznopt or ()) if configuration.races else tools
            work = partial(
                jobs.solve, run, prepared[configuration.label], used, self._settings, self._patience
            )
            yield _Job(work, self._record, run._replace(message=_WORKER_DIED))
