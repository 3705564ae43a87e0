"""One MiniZinc process: it compiles the model with one solver's library, and then prints its solutions."""

from __future__ import annotations

import json
import os
import sys
from collections import deque
from collections.abc import Callable, Sequence

from fznopt.engine.pool import Pool
from fznopt.engine.request import STANDARD_FLAGS
from fznopt.engine.workers import relay
from fznopt.solvers import mip
from fznopt.toolchain import registered


def minizinc_for(solver: registered.Solver, slot: str) -> list[str]:
    """The command that compiles for this solver, and hands the result to the relay."""
    library = solver.library
    if solver.target == "gecode":
        from pathlib import Path

        from fznopt.toolchain.gecode_library import working_library

        library = working_library(solver, Path(slot + "-library"))
    config = {
        **{key: solver.config[key] for key in registered.PASSED_ON if key in solver.config},
        **dict.fromkeys(("id", "name", "version"), "fznopt-relay"),
        "executable": [sys.executable, "-I", "-S", relay.__file__, slot],
        "mznlib": library,
        "extraFlags": [*solver.config.get("extraFlags", ()), *mip.UNDECLARED_FLAGS * solver.is_mip],
        "stdFlags": list({*solver.standard_flags, *STANDARD_FLAGS}),
    }
    with open(slot + ".msc", "w", encoding="utf-8") as stream:
        json.dump(config, stream, ensure_ascii=False)
    return ["minizinc", "--solver", stream.name, *solver.default_flags]


class Driver:
    """`on_news` is called whenever it has printed something, or has ended."""

    def __init__(
        self, pool: Pool, solver: registered.Solver, arguments: Sequence[str], on_news: Callable[[], None]
    ) -> None:
        self._slot = pool.new_name("")
        self.flatzinc = self._slot + ".fzn"
        self._on_news = on_news
        self._partial_line = b""
        self._printed: list[bytes] = []
        self._errors: deque[bytes] = deque()
        self._owes_a_mark = True
        self.has_compiled = self.has_ended = False
        command = [*minizinc_for(solver, self._slot), *arguments]
        self.child = pool.spawn(command, self._read, self._errors.append)

    @property
    def is_busy(self) -> bool:
        return self._owes_a_mark and not self.has_ended

    def solver_words(self) -> list[str]:
        """The flags that MiniZinc has made for the solver of all that it was given."""
        with open(self._slot + ".words", "rb") as stream:
            return [os.fsdecode(word) for word in stream.read().split(b"\0")[:-1]]

    def _read(self, chunk: bytes) -> None:
        lines = (self._partial_line + chunk).splitlines(keepends=True)
        self._partial_line = lines.pop() if chunk and not chunk.endswith(b"\n") else b""
        for line in lines:
            if relay.MARK not in line:
                self._printed.append(line)
                continue
            if not line.startswith(b'{"type"'):  # else the line is the mark's own
                self._printed.append(line.partition(relay.MARK)[0])
            self._owes_a_mark, self.has_compiled = False, True
        self.has_ended = not chunk
        self._on_news()

    def take_output(self) -> tuple[bytes, bytes]:
        """What has come on standard output and standard error since the last call."""
        printed, self._printed = b"".join(self._printed), []
        return printed, b"".join(self._errors.popleft() for _ in range(len(self._errors)))

    def message(self) -> str:
        return b"".join([*self._errors, *self._printed]).decode(errors="replace") or self.child.complaint()

    def give(self, text: bytes, is_last: bool) -> None:
        """As a FlatZinc solver would print it. The driver must not be busy."""
        self._owes_a_mark = True
        with open(self._slot + ".draft", "wb") as stream:
            stream.write(text if is_last else text + relay.MARK + b"\n")
        os.replace(stream.name, self._slot)
