"""The MiniZinc driver that started this process. Its command line has what it does not tell a solver."""

from __future__ import annotations

import os
import shutil
from typing import NamedTuple

_SOLVER_COMMAND_FLAGS = ("--fzn-cmd", "--flatzinc-cmd")
_ANCESTORS = 3  # on Windows, a launcher and a virtual environment's Python stand in between


class Caller(NamedTuple):
    command: tuple[str, ...]  # starts the same driver again
    arguments: tuple[str, ...]
    pid: int

    def replaced_solver(self) -> str | None:
        """The argument of `--solver`, if `--fzn-cmd` has put us in that solver's place."""
        words = self.arguments
        if not any(word.partition("=")[0] in _SOLVER_COMMAND_FLAGS for word in words):
            return None
        chosen = [value for flag, value in zip(words, words[1:]) if flag == "--solver"]
        return chosen[-1] if chosen else None


def calling_driver() -> Caller | None:
    import psutil

    try:
        for process in psutil.Process().parents()[:_ANCESTORS]:
            words = process.cmdline()
            # A dynamic loader and its flags may come before the program.
            candidates = words if words and os.path.basename(words[0]).startswith("ld-") else words[:1]
            for place, word in enumerate(candidates):
                if os.path.splitext(os.path.basename(word))[0].lower() == "minizinc":
                    return Caller(
                        (process.exe(), *words[1 : place + 1]), tuple(words[place + 1 :]), process.pid
                    )
    except psutil.Error:
        pass
    return None


def put_driver_on_path() -> None:
    """The IDE starts its own MiniZinc, which need not be there."""
    if not shutil.which("minizinc") and (caller := calling_driver()):
        os.environ["PATH"] = os.pathsep.join(
            [os.environ.get("PATH", ""), os.path.dirname(caller.command[-1])]
        )
