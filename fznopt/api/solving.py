"""Runs `fznopt solve` as a process of its own, so that it needs no event loop, signal or main thread."""

from __future__ import annotations

import json
import subprocess
import warnings
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from tempfile import TemporaryFile
from typing import Any

from fznopt.api.inputs import Inputs
from fznopt.api.result import Result, Step
from fznopt.errors import FznoptError
from fznopt.system.spawn import python_command
from fznopt.toolchain.flags import EVENTS

_OUTPUT = (EVENTS.name, "--json-stream", "--output-mode", "json", "--output-objective")
_WARNING = "fznopt: warning: "


class _Listener:
    """Builds the result from the command's messages."""

    def __init__(self, members: Mapping[str, Any], is_listing: bool) -> None:
        import minizinc.json

        self._status, self._is_listing = minizinc.Status, is_listing
        self._decoder = minizinc.json.MZNJSONDecoder(members)
        self._history: list[Step] = []
        self._result = Result(self._status.UNKNOWN)
        self.errors: list[str] = []

    @property
    def result(self) -> Result:
        return replace(self._result, history=tuple(self._history))

    def hear(self, line: bytes) -> bool:
        """Whether it is a better solution or bound."""
        try:
            message, result = self._decoder.decode(line.decode(errors="replace")), self._result
        except json.JSONDecodeError:  # an interrupt may have cut it
            return False
        kind, place = message["type"], message.get("location")
        if kind == "solution":
            values = message["output"].get("json", {})
            objective = values.pop("_objective", None)
            self._result = replace(
                result, status=self._status.SATISFIED, objective=objective, solution=values
            )
            return True
        if kind == "status":
            # To MiniZinc, a model whose only goals are a hierarchy or a start is a satisfaction problem.
            is_optimal = message["status"] == "ALL_SOLUTIONS" and not self._is_listing
            status = self._status.from_str("OPTIMAL_SOLUTION" if is_optimal else message["status"])
            self._result = replace(result, status=status)
        elif kind in ("error", "warning"):
            text = "{filename}:{firstLine}:{firstColumn}: ".format_map(place) if place else ""
            if kind == "error":
                self.errors.append(f"{text}{message['what']}: {message['message']}")
            else:
                warnings.warn(text + message["message"], stacklevel=2)
        if "statistics" in message:
            self._result = replace(result, statistics={**result.statistics, **message["statistics"]})
        if kind == "progress":
            self._history.append(Step(*(message[name] for name in Step._fields)))
            self._result = replace(self._result, bound=message["bound"], changes=message.get("changes") or ())
            return result.solution is not None and message["bound"] != result.bound
        return False


def _ask_to_stop(process: subprocess.Popen[bytes]) -> None:
    """With a byte, since a fork of this process may hold the pipe open."""
    assert process.stdin
    with suppress(OSError, ValueError), process.stdin:
        process.stdin.write(b".")


def _results(
    sources: Sequence[Any], keywords: Mapping[str, Any], each: bool
) -> Generator[Result, None, None]:
    with Inputs() as inputs, TemporaryFile() as errors:
        words = ["-i"] * each + [*inputs.words(keywords)]
        files = [path for source in sources if source is not None for path in inputs.files(source)]
        command = [*python_command("fznopt.cli.start", "fznopt"), "solve", *_OUTPUT, *words, "--", *files]
        pipe, listener, told = subprocess.PIPE, None, None
        # In its own session, Ctrl-C reaches only us.
        with subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=errors, start_new_session=True
        ) as process:
            assert process.stdin and process.stdout
            try:
                while not listener or process.returncode is None:
                    try:
                        # It imports MiniZinc Python, while the solver is at work.
                        listener = listener or _Listener(inputs.members, not {"-a", "-n"}.isdisjoint(words))
                        for line in process.stdout:
                            if listener.hear(line) and each:
                                yield (told := listener.result)
                        process.wait()
                    except KeyboardInterrupt:
                        if process.stdin.closed:
                            raise
                        _ask_to_stop(process)
            finally:
                _ask_to_stop(process)
        errors.seek(0)
        said = errors.read().decode(errors="replace").strip()
    if process.returncode:
        raise FznoptError("\n".join(listener.errors) or said or f"exit code {process.returncode}")
    for warning in [line.removeprefix(_WARNING) for line in said.splitlines() if line.startswith(_WARNING)]:
        warnings.warn(warning, stacklevel=3)
    last = listener.result
    if not told or replace(last, history=()) != replace(told, history=()):
        yield last


def solutions(*sources: Any, data: Any = None, **keywords: Any) -> Generator[Result, None, None]:
    """Takes what `solve` takes, and gives each better solution or bound as it comes. The last is final."""
    return _results([*sources, data], keywords, each=True)


def solve(*sources: Any, data: Any = None, **keywords: Any) -> Result:
    """Solves a model, given as paths, text or a `minizinc.Model`. An interrupt returns the best so far.

    `data` maps the names of parameters to their values. Each other keyword is a flag of `fznopt solve`, such
    as `time_limit`, `solver`, `start_from`, `stay_close`, `rel_gap`, `abs_gap`, `stop_at` and `stall`.
    Times are seconds or a `timedelta`. Raises `FznoptError`.
    """
    return deque(_results([*sources, data], keywords, each=False), maxlen=1)[0]
