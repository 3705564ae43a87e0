"""Freeing millions of objects one by one takes time that a process about to end can spare itself."""

from __future__ import annotations

import gc

_kept: list[object] | None = None


def expect_exit() -> None:
    """The process will end with `os._exit` after one run of the optimiser."""
    global _kept
    _kept = []
    gc.disable()


def done_with(*large: object) -> None:
    if _kept is not None:
        _kept.extend(large)
