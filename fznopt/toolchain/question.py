"""Asks the MiniZinc driver something, and lets it work until the answer is needed."""

from __future__ import annotations

import os

from fznopt.errors import FznoptError
from fznopt.system.spawn import Process

Driver = str | tuple[str, ...]  # the MiniZinc program, or a command that starts it


def command_of(minizinc: Driver) -> tuple[str, ...]:
    return (minizinc,) if isinstance(minizinc, str) else minizinc


def not_found(minizinc: Driver) -> FznoptError:
    advice = "install MiniZinc from https://www.minizinc.org and put it on PATH"
    return FznoptError(f"{command_of(minizinc)[0]}: not found; {advice}")


class Question:
    def __init__(self, flag: str, minizinc: Driver = "minizinc") -> None:
        self.flag = flag
        self._pipe, its_end = os.pipe()
        try:
            self._process = Process([*command_of(minizinc), flag], (None, its_end, None))
        except FileNotFoundError:
            os.close(self._pipe)
            raise not_found(minizinc) from None
        finally:
            os.close(its_end)

    def answer(self) -> str:
        with open(self._pipe, encoding="utf-8", errors="replace") as stream:
            text = stream.read()
        self._process.wait()
        return text
