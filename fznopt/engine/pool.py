"""The processes of one run, and the folder for their files. Nothing of either outlives it."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence

from fznopt.engine.child import Bell, Child
from fznopt.system.janitor import Janitor

_LONGEST_WAIT = 0.5  # on Windows, Ctrl-C does not end a wait
Reader = Callable[[bytes], object]


class Pool:
    now = staticmethod(time.monotonic)

    def __init__(self) -> None:
        self._janitor = Janitor()
        self.folder = self._janitor.folder
        # What a process leaves when it is killed goes with our folder.
        self._environment = {**os.environ, **dict.fromkeys(("TMPDIR", "TMP", "TEMP"), self.folder)}
        self._pieces: deque[tuple[Child, bytes]] = deque()
        self._names = 0
        self._killed: list[Child] = []
        self.readers: dict[Child, Reader] = {}  # of the processes that are alive
        self.bell = Bell()
        self.is_held_up: Callable[[Child], bool] = lambda _: False  # its output has to wait in the pipe

    def new_name(self, suffix: str = ".fzn") -> str:
        self._names += 1
        return os.path.join(self.folder, f"model-{self._names}{suffix}")

    def new_file(self, pieces: Iterable[bytes | memoryview], suffix: str = ".fzn") -> str:
        with open(self.new_name(suffix), "wb") as stream:
            stream.writelines(pieces)
        return stream.name

    def spawn(self, command: Sequence[str], reader: Reader, on_errors: Reader | None = None) -> Child:
        """`reader` gets the standard output in pieces, then b""."""
        child = Child(command, self._environment, self._put, on_errors)
        self.readers[child] = reader
        self._janitor.watch(each.pid for each in self.readers)
        return child

    def _put(self, child: Child, piece: bytes) -> None:
        self._pieces.append((child, piece))
        self.bell.ring()

    def drop(self, child: Child) -> None:
        if self.readers.pop(child, None):
            child.kill()
            self._killed = [each for each in (*self._killed, child) if each.code is None]
            self._janitor.watch(each.pid for each in self.readers)

    @property
    def is_idle(self) -> bool:
        return not self._pieces

    def follow(self, until: float, is_done: Callable[[], object]) -> None:
        """Hand out the output until that time on the monotonic clock, or until `is_done`."""
        while self.readers and not is_done() and (left := until - self.now()) > 0:
            piece = next((each for each in self._pieces.copy() if not self.is_held_up(each[0])), None)
            if piece is None:
                self.bell.wait(min(left, _LONGEST_WAIT))
                continue
            self._pieces.remove(piece)
            child, chunk = piece
            if child in self.readers:
                self.readers[child](chunk)
                child.ask_for_more()
            if not chunk:
                self.drop(child)

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, *_: object) -> None:
        for child in list(self.readers):
            self.drop(child)
        for child in self._killed:
            child.wait(_LONGEST_WAIT)
        self._janitor.dismiss()
