"""Where `fznopt solve` prints a model's output."""

from __future__ import annotations

import sys

from fznopt.engine.sink import to_standard_output
from fznopt.errors import FznoptError

_HINT = "fznopt: to see which constraints conflict, run `fznopt explain --conflict` on the same files."


class Answers:
    """A file is replaced only once there is an answer, so a run that fails leaves it as it was."""

    def __init__(self, path: str | None, gives_hint: bool) -> None:
        self._path, self._gives_hint = path, gives_hint
        self._held = b""
        self._mode = "wb"

    def write(self, text: bytes, is_answer: bool) -> None:
        if self._path is None:
            to_standard_output(text)
        elif not is_answer and self._mode == "wb":
            self._held += text
        elif text or self._held:
            try:
                with open(self._path, self._mode) as stream:
                    stream.write(self._held + text)
            except OSError as error:
                raise FznoptError(f"{self._path}: cannot write: {error.strerror}") from None
            self._held, self._mode = b"", "ab"
        if self._gives_hint and b"=====UNSATISFIABLE=====" in text:
            print(_HINT, file=sys.stderr, flush=True)

    def close(self, code: int) -> None:
        if self._held and code:
            to_standard_output(self._held)  # with --json-stream, it has the error
        elif self._held:
            self.write(b"", is_answer=True)
