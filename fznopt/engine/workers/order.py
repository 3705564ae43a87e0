"""What the engine tells an embedded solver's worker, at its start and as it goes."""

from __future__ import annotations

import math
import sys
import time
from typing import NamedTuple

from fznopt.options import Options
from fznopt.solvers.output import Solution


class News(NamedTuple):
    """The best solution that another job has found."""

    cost: float = math.inf
    solution: Solution = Solution(b"")


def read_news(path: str) -> News:
    try:
        with open(path, "rb") as stream:
            return News(int(stream.readline()), Solution(stream.read()))
    except OSError:
        return News()


class Order(NamedTuple):
    source: str
    title: str  # for messages
    news_path: str
    fields: tuple[object, ...]
    seed: int
    is_free: bool
    lists_all: bool
    is_verbose: bool

    @property
    def options(self) -> Options:
        return Options._make(self.fields)

    def tell(self, note: str, **figures: float) -> None:
        """A worker is killed without warning, so its counts are those of its last report."""
        lines = [f"%%%mzn-stat: {name}={round(each, 6)}\n" for name, each in figures.items()]
        print("".join(lines), end="", flush=True)
        if self.is_verbose:
            print(f"% {time.process_time():.2f} s: {note.format(**figures)}", file=sys.stderr, flush=True)
