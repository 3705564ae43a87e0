"""A process that can be paused, whose output and end arrive as events."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from threading import Lock, Thread

from fznopt.system.spawn import Process

_KILLED = 128 + 9
_CHUNK = 1 << 16
_KEPT_ERROR_BYTES = 2000
# Solvers flush every line. Waking for each would take more of the core than the solver gets.
_GATHERING_SECONDS = 0.004
_CHUNKS_READ_AT_ONCE = 20


class Bell:
    """One thread waits until another, or a signal handler, has rung."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._lock.acquire()

    def ring(self) -> None:
        with suppress(RuntimeError):  # rung already
            self._lock.release()

    def wait(self, seconds: float = -1) -> None:
        self._lock.acquire(timeout=seconds)


class Child:
    """The callbacks run in other threads. The last piece of output is b"", and comes once it has ended."""

    def __init__(
        self,
        command: Sequence[str],
        environment: Mapping[str, str],
        on_output: Callable[[Child, bytes], None],
        on_errors: Callable[[bytes], object] | None,
    ) -> None:
        nothing = os.open(os.devnull, os.O_RDONLY)
        output, its_output = os.pipe()
        errors, its_errors = os.pipe()
        try:
            self._process = Process(command, (nothing, its_output, its_errors), environment)
        finally:
            for descriptor in nothing, its_output, its_errors:
                os.close(descriptor)
        self.pid = self._process.pid
        self._resumed: float | None = time.monotonic()
        self._seconds = 0.0
        self._errors = b""
        self._on_errors = on_errors
        self._is_killed = False
        self._taken, self._errors_ended, self._ended = Bell(), Bell(), Bell()
        Thread(target=self._read_errors, args=(errors,), daemon=True).start()
        Thread(target=self._read, args=(output, on_output), daemon=True).start()

    def _read(self, output: int, on_output: Callable[[Child, bytes], None]) -> None:
        chunks = 0
        while not self._is_killed and (chunk := os.read(output, _CHUNK)):
            on_output(self, chunk)
            self._taken.wait()
            chunks += 1
            if chunks > _CHUNKS_READ_AT_ONCE and len(chunk) < _CHUNK // 2:
                time.sleep(_GATHERING_SECONDS)
        os.close(output)
        self._process.wait()
        self._ended.ring()
        self._errors_ended.wait(0.1)
        on_output(self, b"")

    def _read_errors(self, errors: int) -> None:
        while chunk := os.read(errors, _CHUNK):
            if on_errors := self._on_errors:
                on_errors(chunk)
            self._errors = (self._errors + chunk)[-_KEPT_ERROR_BYTES:]
        os.close(errors)
        self._errors_ended.ring()

    def ask_for_more(self) -> None:
        """Only one piece of output is under way at a time, so a flood waits in the pipe."""
        self._taken.ring()

    @property
    def seconds(self) -> float:
        """For how long it has been allowed to run."""
        return self._seconds + (0 if self._resumed is None else time.monotonic() - self._resumed)

    @property
    def is_running(self) -> bool:
        return self._resumed is not None

    @property
    def code(self) -> int | None:
        return self._process.code

    @property
    def has_complained(self) -> bool:
        return bool(self._errors.strip())

    def complaint(self) -> str:
        last_words = "" if self.code == _KILLED else self._errors.decode(errors="replace").strip()
        return last_words or f"exit code {self.code}"

    def pause(self) -> None:
        if self.is_running:
            self._process.send("suspend")
            self._seconds, self._resumed = self.seconds, None

    def resume(self) -> None:
        if not self.is_running:
            self._resumed = time.monotonic()
            self._process.send("resume")

    def stop(self, action: str) -> None:
        """By interrupt or terminate. Most solvers then print their best solution and their statistics."""
        self._on_errors = None  # such as Chuffed's "*** INTERRUPTED ***"
        self.resume()
        self._process.send(action)

    def kill(self) -> None:
        self._process.send("kill")
        self._is_killed = True
        self._seconds, self._resumed = self.seconds, None
        self._taken.ring()

    def wait(self, seconds: float) -> None:
        if self.code is None:
            self._ended.wait(seconds)
