"""One row of a solver's faults."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple


def always(*_: object) -> bool:
    return True


class SolverFault(NamedTuple):
    """`applies` and `form` take a Workbench, and then the constraint's arguments.

    A solver may narrow a domain while it reads the file. So `applies` must hold for a declared domain if it
    would for any part of that.
    """

    name: str  # tests/solvers/faults/ has a file of this name that shows it
    predicates: tuple[str, ...]
    arity: int | None  # None for any
    form: Callable[..., object]
    applies: Callable[..., bool] = always
    only_aborts: bool = False  # else the answer is wrong
    # A file with this fault also has one of these, if spaces are left out. With none, the race does not look
    # for it: that is for an abort on a form that models hardly ever have.
    signs: tuple[str, ...] = ("",)


def spellings(*names: str) -> tuple[str, ...]:
    """Gecode reads each of its predicates under these prefixes."""
    return tuple(prefix + name for name in names for prefix in ("", "gecode_", "fzn_"))
