"""What a process that only optimises can spare itself: collecting and freeing."""

from __future__ import annotations

import gc

_kept: list[object] | None = None


def expect_exit() -> None:
    """The process will end with `os._exit` after one run of the optimiser."""
    global _kept
    _kept = []
    gc.disable()


def is_own_process() -> bool:
    """Else fznopt is a library in some other program."""
    return _kept is not None


def done_with(*large: object) -> None:
    if _kept is not None:
        _kept.extend(large)
