"""Which file the solver searches faster, from a short run on each.

A runner that finds nothing shows no progress, and solvers count their nodes only when they end.
"""

from __future__ import annotations

import re
import time

from fznopt.race.entry import Entry

SECONDS = 0.2
_KEPT_BYTES = 4096
# The optimised file starts from the root, so it must gain enough to catch up, and more than the noise.
_DECISIVE = 1.8


class Sprints:
    """First on the optimised file, then on the original. Their solutions are not used."""

    def __init__(self) -> None:
        self._rates: list[float] = []  # nodes a second; 0 if the run does not tell
        self._tail = b""

    @property
    def is_first(self) -> bool:
        return not self._rates

    @property
    def are_over(self) -> bool:
        return len(self._rates) == 2 or 0 in self._rates

    @property
    def favour_optimised(self) -> bool:
        return len(self._rates) == 2 and self._rates[0] >= _DECISIVE * self._rates[1] > 0

    def command(self, entry: Entry, path: str) -> list[str]:
        switches, numbers, _ = entry.request
        brief = entry.request._replace(
            switches=switches | {"-s"}, numbers={**numbers, "-t": int(1000 * SECONDS)}
        )
        return entry._replace(request=brief, started=time.monotonic()).command_for(path)

    def read(self, chunk: bytes) -> None:
        """b"" ends a sprint."""
        self._tail = (self._tail + chunk)[-_KEPT_BYTES:]
        if not chunk:
            figures = dict(re.findall(rb"%%%mzn-stat: (nodes|solveTime)=(\d+\.?\d*)\s", self._tail))
            nodes, seconds = (float(figures.get(name, 0)) for name in (b"nodes", b"solveTime"))
            self._rates.append(nodes / seconds if seconds > SECONDS / 4 else 0)
            self._tail = b""
