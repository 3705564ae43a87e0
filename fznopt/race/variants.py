"""The ways in which a runner can differ from the plain solver."""

from __future__ import annotations

from enum import Enum

from fznopt.records import NamedTuple


class Role(Enum):
    ORIGINAL = "the user's file and flags, never restarted"
    OPTIMISER = "fznopt itself"
    SUCCESSOR = "the original's search, on the best file and with the best bound"
    STRATEGY = "another search, likewise"
    SAT = "the embedded SAT solver"
    PROBE = "a short run of the original's search, with a bolder bound"


class Variant(NamedTuple):
    role: Role
    strategy: str = ""


ORIGINAL, OPTIMISER, SUCCESSOR = Variant(Role.ORIGINAL), Variant(Role.OPTIMISER), Variant(Role.SUCCESSOR)
SAT, PROBE = Variant(Role.SAT), Variant(Role.PROBE)
