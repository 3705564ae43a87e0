"""Where jobs run: as processes on this machine, or on a Dask cluster."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from fznopt.compare.process import stopping
from fznopt.errors import FznoptError


class Workers(NamedTuple):
    executor: Executor
    slots: Callable[[], int]  # how many jobs to have under way
    casualties: tuple[type[Exception], ...] = ()  # raised for a job that takes its worker down


def _pinner(jobs: int, cores: int) -> Callable[[], None]:
    """Gives each thread that calls it its own cores. The processes that a thread starts inherit them."""
    if not hasattr(os, "sched_setaffinity"):
        raise FznoptError("--pin: this system cannot tie a process to a core")
    free = sorted(os.sched_getaffinity(0))
    if jobs * cores > len(free):
        raise FznoptError(f"--pin: {jobs} x {cores} cores are needed, and there are {len(free)}")
    shares = [free[job * cores : (job + 1) * cores] for job in range(jobs)]
    return lambda: os.sched_setaffinity(0, shares.pop())


@contextmanager
def local_workers(jobs: int, pinned_cores: int = 0) -> Iterator[Workers]:
    # The work is done by child processes, and a thread only watches one.
    executor = ThreadPoolExecutor(jobs, initializer=_pinner(jobs, pinned_cores) if pinned_cores else None)
    try:
        yield Workers(executor, lambda: jobs)
    finally:
        stopping.set()
        executor.shutdown(cancel_futures=True)
        stopping.clear()


@contextmanager
def dask_workers(address: str, jobs: int | None) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import resolve_address
    except ImportError:
        raise FznoptError("--scheduler needs Dask: install fznopt with its `dask` extra") from None
    # It would log a traceback for a lost connection, which is reported below.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        resolve_address(address)  # a client that starts with a malformed one cannot be closed
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise FznoptError(f"{address}: cannot reach a Dask scheduler: {error}") from None

    def slots() -> int:
        # Workers come and go, as they do under a batch system.
        return jobs or max(1, sum(client.nthreads().values()))

    with client:
        try:
            yield Workers(client.get_executor(pure=False), slots, (KilledWorker,))
        except Exception:
            if client.status == "running":
                raise
            raise FznoptError(
                f"{address}: lost the Dask scheduler; run the command again to resume"
            ) from None
