"""`fznopt solve --solver auto` on a model: divides the flags between the portfolio and MiniZinc."""

from __future__ import annotations

import os
import random
import shutil
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from fznopt.options import Options
from fznopt.portfolio.lineup import lineup
from fznopt.portfolio.main import solve
from fznopt.portfolio.team import Task
from fznopt.race.request import parse_request
from fznopt.system.janitor import Janitor
from fznopt.toolchain.models import Sources, readable_file

_OUTPUT_FLAGS = ("-o", "--output-to-file")
_INPUT_FLAGS = ("-", "--input-from-stdin")
# The portfolio follows each MiniZinc by the comments that it passes on.
_SILENCING_FLAGS = ("--no-output-comments", "--no-flush-output")


def without_output_file(words: Sequence[str]) -> tuple[list[str], str | None]:
    kept, path = [], None
    rest = iter(words)
    for word in rest:
        if word in _OUTPUT_FLAGS:
            path = next(rest, "")
        else:
            kept.append(word)
    return kept, path


def _arguments(words: Sequence[str], files: Sequence[str], folder: Path) -> list[str]:
    arguments = [word for word in words if word not in (*_INPUT_FLAGS, *_SILENCING_FLAGS)]
    arguments += [readable_file(path, folder) for path in files if path != "-"]
    if not {*words, *files}.isdisjoint(_INPUT_FLAGS):  # it can be read only once
        with open(folder / "stdin.mzn", "wb") as copy:
            shutil.copyfileobj(sys.stdin.buffer, copy)
        os.dup2(os.open(copy.name, os.O_RDONLY), sys.stdin.fileno())  # for a solver that then runs alone
        arguments.append(copy.name)
    return arguments


def run(sources: Sources, flags: Sequence[str], options: Options, shows_progress: bool) -> int:
    """`flags` are the standard ones. Raises OneSolverOnly."""
    started = time.monotonic() - time.process_time()
    members, request = lineup(sources.solver or ""), parse_request(["-p", "0", *flags])
    words, output = without_output_file(sources.flags)
    # A model that draws random data must get the same in each compilation.
    words += "--random-seed", str(request.numbers.get("-r", random.getrandbits(30)))
    words += ["--statistics"] * request.wants_statistics
    with ExitStack() as stack:
        janitor = Janitor()
        stack.callback(janitor.dismiss)
        arguments = _arguments(words, sources.files, Path(janitor.folder))
        stream = stack.enter_context(open(output, "wb")) if output else sys.stdout.buffer
        return solve(
            members, Task(tuple(arguments), request, options, started, shows_progress), janitor, stream
        )
