"""Takes a solver's standard output apart as it comes. The race, `verify` and `compare` all read it here."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.flatzinc.outline import OWN_PREFIX, WATCHED_OBJECTIVE

SEPARATOR = b"----------\n"
COMPLETE = b"=========="
UNSATISFIABLE = b"=====UNSATISFIABLE====="
UNKNOWN = b"=====UNKNOWN====="
UNBOUNDED = b"=====UNBOUNDED====="
UNBOUNDED_OR_UNSATISFIABLE = b"=====UNSATorUNBOUNDED====="
# Comments from our own workers: why a proof is worth nothing, that others should check it, the least cost.
DOUBT, PROVISIONAL, BOUND = (f"% {OWN_PREFIX}{word} " for word in ("doubt", "provisional", "bound"))
ERROR = b"=====ERROR====="
STATISTIC = b"%%%mzn-stat"
_OWN = OWN_PREFIX.encode()
_NOT_PLAIN = (b"%", b"=====", _OWN, b"\r")


class Solution(NamedTuple):
    text: bytes  # as the solver would have printed it without the race, less the separator
    watched: bytes = b""  # the lines that only the race asked for

    def members(self, name: str) -> list[bytes] | None:
        _, opened, rest = self.watched.partition(name.encode())[2].partition(b"[")
        return rest.partition(b"]")[0].replace(b",", b" ").split() if opened else None

    def scoring(self, objective: float) -> Solution:
        """As if it had been found with another objective, which has this value."""
        before, name, rest = self.watched.partition(WATCHED_OBJECTIVE.encode())
        line = f" = array1d(1..1, [{objective}]);".encode()
        return self._replace(watched=before + name + line + rest.partition(b";")[2])

    def objective(self, name: str = WATCHED_OBJECTIVE) -> float | None:
        members = self.members(name)
        if not members:
            return None
        try:
            return int(members[0]) if members[0].lstrip(b"-").isdigit() else float(members[0])
        except ValueError:
            return None


class Output:
    """It holds at most `room` bytes: the solution under way, and the statistics since the last one."""

    def __init__(self, room: int) -> None:
        self.status: bytes | None = None
        self.statistics: list[bytes] = []
        self._room = room
        self._held = 0
        self._partial_line = bytearray()
        self._body: list[bytes] = []
        self._watched: list[bytes] = []

    def take(self, chunk: bytes) -> tuple[list[Solution], bytes]:
        """The solutions that this piece completes, and its comments. b"" ends the output."""
        lines, newline, rest = (chunk or b"\n" * bool(self._partial_line)).rpartition(b"\n")
        text = b""
        if newline:
            text, self._partial_line = bytes(self._partial_line) + lines + newline, bytearray()
        self._partial_line += rest
        solutions: list[Solution] = []
        comments: list[bytes] = []
        if any(mark in text for mark in _NOT_PLAIN) or SEPARATOR not in text:
            self._take_lines(text, solutions, comments)
        else:
            # An enumeration can print a million solutions, so plain ones are not read line by line.
            first, *whole, last = text.split(SEPARATOR)
            self._take_lines(first + SEPARATOR, solutions, comments)
            solutions += map(Solution, whole)
            self._take_lines(last, solutions, comments)
        if self._held + len(self._partial_line) > self._room:
            raise FznoptError(f"it printed over {self._room >> 20} MB without ending a solution")
        return solutions, b"".join(comments)

    def _take_lines(self, text: bytes, solutions: list[Solution], comments: list[bytes]) -> None:
        for line in text.splitlines(keepends=True):
            if line.startswith(b"%") and not line.startswith(STATISTIC):
                comments.append(line)
            elif line.startswith(b"=====") and line.rstrip().endswith(b"====="):
                self.status = line.rstrip()
            elif line.rstrip() == SEPARATOR[:-1]:
                solutions.append(Solution(b"".join(self.statistics + self._body), b"".join(self._watched)))
                self.statistics, self._body, self._watched, self._held = [], [], [], 0
            else:
                self._held += len(line) + 50  # what Python adds to a short line
                unfinished = self._watched and not self._watched[-1].rstrip().endswith(b";")
                if line.startswith(b"%"):
                    self.statistics.append(line)
                else:
                    (self._watched if unfinished or line.startswith(_OWN) else self._body).append(line)

    def leftover(self) -> bytes:
        """Text that belongs to no solution, such as a message about a flag."""
        text = b"".join(self._body)
        return text if text.strip() else b""
