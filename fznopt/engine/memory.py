"""How much memory the jobs may still take."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress

_MB = 1 << 20
LIMIT_VARIABLE = "FZNOPT_RACE_MEMORY_MB"
# A container's limit and use, in the two versions of Linux's control groups.
_GROUPS = (
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat", "anon"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.stat", "total_rss"),
)


def _field(path: str, name: str) -> int:
    with open(path) as stream:
        for line in stream:
            if line.split()[0] == name:
                return int(line.split()[1])
    raise ValueError(name)


def _available() -> int:
    # Importing psutil takes as long as a job's first turn.
    try:
        found = [_field("/proc/meminfo", "MemAvailable:") * 1024]
    except (OSError, ValueError):
        import psutil

        found = [psutil.virtual_memory().available]
    for limit, usage, name in _GROUPS:
        with suppress(OSError, ValueError), open(limit) as stream:
            found.append(int(stream.read()) - _field(usage, name))
    return min(found)


def resident(pid: int) -> int:
    with suppress(OSError, ValueError):
        return _field(f"/proc/{pid}/status", "VmRSS:") * 1024
    if os.path.exists("/proc/self/status"):
        return 0  # it has ended
    import psutil

    with suppress(psutil.Error):
        return int(psutil.Process(pid).memory_info().rss)
    return 0


def spare(processes: Iterable[int]) -> float:
    """Negative if they should give some back.

    They get half of what they would have to themselves, since the first search may yet need to grow.
    """
    total = sum(map(resident, processes))
    allowed = (_available() + total) / 2
    setting = os.environ.get(LIMIT_VARIABLE, "")
    return (min(allowed, int(setting) * _MB) if setting.isdecimal() else allowed) - total


def offer_up(pid: int) -> None:
    """If memory does run out, Linux is to kill this process before the first search."""
    with suppress(OSError), open(f"/proc/{pid}/oom_score_adj", "w") as stream:
        stream.write("1000")
