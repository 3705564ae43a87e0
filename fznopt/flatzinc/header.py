"""The comment in which MiniZinc names the solver library that it compiled with."""

from __future__ import annotations

LIBRARY_COMMENT = "% Solver library: "
_HEAD = 1 << 16


def library_in_header(text: str) -> str | None:
    for line in text[:_HEAD].replace("\r", "\n").split("\n"):
        if line.startswith(LIBRARY_COMMENT):
            return line.removeprefix(LIBRARY_COMMENT).strip() or None
        if line.strip() and not line.lstrip().startswith("%"):
            break
    return None
