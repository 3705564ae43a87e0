"""The ways in which a runner can differ from the plain solver."""

from __future__ import annotations

from enum import Enum

from fznopt.records import NamedTuple
from fznopt.search.strategies import STRATEGIES


class Role(Enum):
    ORIGINAL = "the user's file and flags, never restarted"
    OPTIMISER = "fznopt itself"
    SUCCESSOR = "the original's search, on the best file and with the best bound"
    COMPLETE = "another search that can prove"
    LOCAL = "a search that needs a solution to start from"
    BOLD = "the original's search, with a bound well beyond the best solution"


class Variant(NamedTuple):
    name: str
    role: Role
    strategy: str | None = None
    flags: tuple[str, ...] = ()
    is_warm: bool = False  # it finds the best solution again first, to save its phases


ORIGINAL = Variant("original", Role.ORIGINAL)
OPTIMISER = Variant("optimiser", Role.OPTIMISER)
SUCCESSOR = Variant("", Role.SUCCESSOR)
BOLD = Variant("bold", Role.BOLD)


def _searching(name: str) -> Variant:
    return Variant(name, Role.COMPLETE if STRATEGIES[name].is_complete else Role.LOCAL, name)


_ACTIVITY = ("--toggle-vsids", "off", "--switch-to-vsids-after", "1", "--restart", "luby")
# By solver, in the order of their first turns.
FREE_VARIANTS = {
    "gecode": tuple(
        map(
            _searching,
            ("lns", "wdeg-random", "lns-wide", "activity", "lns-wdeg", "wdeg", "lns-narrow", "shuffle"),
        )
    ),
    "chuffed": (
        Variant("phases", Role.LOCAL, flags=("--sbps",), is_warm=True),
        Variant("activity-phases", Role.LOCAL, flags=("--sbps", *_ACTIVITY), is_warm=True),
    ),
}
