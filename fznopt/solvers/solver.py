"""The template that each solver fills in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fznopt.flatzinc.outline import Outline
from fznopt.solvers.manners import Manners
from fznopt.solvers.mending.fault import SolverFault
from fznopt.solvers.strategy import Strategy
from fznopt.solvers.tuning import Tuning

RELATIONS = ("eq", "ne", "le", "lt", "ge", "gt")


class Names(NamedTuple):
    """The predicates that every supported version reads. tests/solvers/ puts each to the solver."""

    lacks: Callable[[str], bool]  # of a builtin, which must be rewritten in a file for another solver
    listed: tuple[str, ...] = ()  # stands in for the library, where that cannot be found
    unlisted: tuple[str, ...] = ()  # read, though its library does not declare them


class Numbers(NamedTuple):
    """What it computes right. The defaults are for a solver whose range is unknown."""

    largest_exact: float = 2**31 - 1  # with a larger one in the file, it proves nothing
    largest_read: float = float("inf")  # and with one larger than this, it does not run
    cut: float = 999_999  # the bound that it gives to `var int`; this is Choco's
    takes_floats: bool = True
    are_floats: bool = False  # even its integers


class Solver(NamedTuple):
    name: str
    largest_integer: int  # no number that fznopt makes goes past it, with either sign
    names: Names
    tuning: Tuning = Tuning()
    manners: Manners = Manners()
    numbers: Numbers = Numbers()
    searches: Mapping[str, Strategy] = {}  # for a free search, in the order of their first turns
    # The annotations with which it can search neighbourhoods that it draws through `on_restart`.
    local_searches: Mapping[str, Callable[[Outline], str]] = {}
    faults: tuple[SolverFault, ...] = ()
    # The predicates that it takes to mean something else than the specification does, but consistently.
    own_meanings: tuple[str, ...] = ()
    takes_assumptions: bool = False  # any other ignores `assume`
    constants_in_search: bool = False  # it takes one among the variables of a search annotation
    needs_consistent_root: bool = False  # it aborts on some constraints that fail as it reads them

    def has_own_meaning(self, flatzinc: bytes) -> bool:
        """Whether the file may have other solutions for it than for the evaluator or another solver."""
        return any(name.encode() in flatzinc for name in self.own_meanings)
