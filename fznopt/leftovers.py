"""What a process that only optimises can spare itself: collecting, freeing, and small pages."""

from __future__ import annotations

import gc

_kept: list[object] | None = None


def expect_exit() -> None:
    """The process will end with `os._exit` after one run of the optimiser."""
    global _kept
    _kept = []
    gc.disable()
    try:  # noqa: SIM105, since contextlib is slow to import
        __import__("fznopt.huge_pages")
    except ImportError:  # only the compiled build has it
        pass


def done_with(*large: object) -> None:
    if _kept is not None:
        _kept.extend(large)
