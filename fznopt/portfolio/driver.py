"""One MiniZinc process: it compiles the model with one solver's library, and prints its solutions."""

from __future__ import annotations

import json
import os
import sys
from collections import deque
from collections.abc import Callable, Sequence

from fznopt.portfolio import relay
from fznopt.race.track import Track


class Driver:
    """`on_news` is called whenever it has printed something, or has ended."""

    def __init__(
        self, track: Track, folder: str, library: str, arguments: Sequence[str], on_news: Callable[[], None]
    ) -> None:
        self._feed = os.path.join(folder, "feed")
        self.flatzinc = self._feed + ".fzn"
        self._on_news = on_news
        self._partial_line = b""
        self._printed: list[bytes] = []
        self._errors: deque[bytes] = deque()
        self._owes_a_mark = True
        self.has_compiled = self.has_ended = False
        config = {
            **dict.fromkeys(("id", "name"), "fznopt-relay"),
            "version": "1",
            "executable": [sys.executable, "-I", "-S", relay.__file__, self._feed],
            "mznlib": library,
            "stdFlags": ["-i", "-r", "-s"],
        }
        choice = os.path.join(folder, "relay.msc")
        with open(choice, "w", encoding="utf-8") as stream, open(self._feed, "wb"):
            json.dump(config, stream, ensure_ascii=False)
        command = ["minizinc", "--solver", choice, "--intermediate", *arguments]
        self.child = track.spawn(command, self._read, self._errors.append)

    @property
    def is_busy(self) -> bool:
        return self._owes_a_mark and not self.has_ended

    def _read(self, chunk: bytes) -> None:
        lines = (self._partial_line + chunk).splitlines(keepends=True)
        self._partial_line = lines.pop() if chunk and not chunk.endswith(b"\n") else b""
        for line in lines:
            if relay.MARK not in line:
                self._printed.append(line)
                continue
            if not line.startswith(b'{"type"'):  # else the line is the mark's own
                self._printed.append(line.partition(relay.MARK)[0])
            self._owes_a_mark = False
            self.has_compiled = True
        self.has_ended = not chunk
        self._on_news()

    def take_output(self) -> tuple[bytes, bytes]:
        """What has come on standard output and standard error since the last call."""
        printed, self._printed = b"".join(self._printed), []
        return printed, b"".join(self._errors.popleft() for _ in range(len(self._errors)))

    def complaint(self) -> str:
        lines = b"".join([*self._errors, *self._printed]).decode(errors="replace").splitlines()
        return next(
            (line.strip() for line in lines if "error" in line.lower()), f"exit code {self.child.code}"
        )

    def give(self, text: bytes, is_last: bool = False) -> None:
        """As a FlatZinc solver would print it. The driver must not be busy."""
        self._owes_a_mark = True
        with open(self._feed, "ab") as stream:
            stream.write(text + (relay.END if is_last else relay.MARK + b"\n"))
