"""A target: what a solver is known to read, under which names, and what pays on it.

Evidence for a name is the input's own use of it, or the solver's library. Where a solver is known but its
library cannot be found, its `Names` list what all of its supported versions read.
"""

from __future__ import annotations

from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model
from fznopt.kinds.catalogue import HOOKS
from fznopt.optimiser.targets.identify import BUILTINS, Identity, Signs, identify, identify_library
from fznopt.optimiser.targets.library import Library
from fznopt.optimiser.targets.spellings import STANDARD, Spelling, known_spellings
from fznopt.options import Options
from fznopt.solvers import cp_sat, sat
from fznopt.solvers.known import OTHER, TARGETS, UNKNOWN, WRONG_ANSWERS
from fznopt.solvers.mending.fault import SolverFault
from fznopt.solvers.tuning import Tuning
from fznopt.terms import nodes

_MISREAD = frozenset(("bool_clause_imp",))  # Gecode takes it for full reification
_HALF_SUMS = frozenset(("int_lin_eq_imp", "int_lin_ne_imp", "int_lin_le_imp"))


class Target(NamedTuple):
    name: str
    largest_integer: int
    tuning: Tuning
    # The kinds of global, and of long xor, min and max, that it has one constraint for.
    natives: frozenset[type[nodes.Node]]
    reads: frozenset[str] = frozenset()
    spellings: dict[str, Spelling] = {}  # by the keys of HOOKS
    half_sums: bool = True  # any sum can be half-reified
    weighted_sums: frozenset[str] = frozenset()  # the suffixes under which bool_lin_* is read, and pays
    constants_in_search: bool = False
    needs_consistent_root: bool = False
    library: str | None = None  # for the output's header comment
    doubt: str = ""  # why the solver is a guess
    faults: tuple[SolverFault, ...] = ()

    @property
    def is_linear(self) -> bool:
        """As for a MIP solver, whose library defines all else away."""
        return bool(self.reads) and self.reads.isdisjoint(("bool_clause", "array_int_element"))


SAT = Target(
    sat.SAT.name,
    sat.SAT.largest_integer,
    sat.SAT.tuning,
    frozenset((nodes.Min, nodes.Max, nodes.Xor, nodes.AllDifferent)),
)
CP_SAT = Target(
    cp_sat.EMBEDDED.name,
    cp_sat.EMBEDDED.largest_integer,
    cp_sat.EMBEDDED.tuning,
    SAT.natives | {nodes.Disjunctive},
)


def _spellings(reads: frozenset[str], used: frozenset[str], library: Library | None) -> dict[str, Spelling]:
    """The input's own name for a global goes first, then the library's."""
    found = {}
    for hook in HOOKS:
        own = [library.spellings[hook]] if library and hook in library.spellings else []
        readable = [spelling for spelling in own + known_spellings(hook) if spelling.name in reads]
        if readable:
            found[hook] = max(readable, key=lambda spelling: spelling.name in used)
    return found


def _vocabulary(identity: Identity, used: frozenset[str]) -> frozenset[str]:
    names, library = TARGETS[identity.solver].names, identity.library
    if library:
        return used.union(STANDARD.keys() - library.redefined, library.declared, names.unlisted)
    return used.union(STANDARD, () if identity.is_guess else names.listed + names.unlisted)


def _target(identity: Identity, used: frozenset[str], header: str | None = None) -> Target:
    solver = TARGETS[identity.solver]
    reads = _vocabulary(identity, used) - _MISREAD
    spellings = _spellings(reads, used, identity.library)
    # A lex constraint on Booleans can be written on integers.
    lacking = {HOOKS[hook].kind for hook in HOOKS.keys() - spellings.keys() if not hook.endswith("_bool")}
    natives = {row.kind for row in HOOKS.values()} - lacking
    return Target(
        solver.name,
        (UNKNOWN if identity.is_guess else solver).largest_integer,
        solver.tuning,
        frozenset(natives | {nodes.Xor} if "array_bool_xor" in reads else natives),
        reads,
        spellings,
        half_sums=reads >= _HALF_SUMS,
        weighted_sums=frozenset(
            suffix
            for suffix in (("", "_reif", "_imp") if solver.tuning.weighted_sums else ())
            if all(f"bool_lin_{relation}{suffix}" in reads for relation in ("eq", "ne", "le", "ge"))
        ),
        constants_in_search=solver.constants_in_search and not identity.is_guess,
        needs_consistent_root=solver.needs_consistent_root or identity.is_guess,
        library=header,
        doubt=identity.reason if identity.is_guess else "",
        faults=WRONG_ANSWERS if solver is UNKNOWN and not identity.folder else solver.faults,
    )


def named_target(solver: str) -> Target:
    """A solver's target from its name alone."""
    return _target(Identity(solver, "its name"), frozenset())


def _identity(signs: Signs, options: Options) -> Identity:
    if options.target == OTHER:
        return Identity(OTHER, "the options")
    identity = identify(signs) if options.library is None else identify_library(options.library)
    if options.library is not None and identity.library is None:
        raise FznoptError(f"{options.library}: not a folder with a solver's MiniZinc library")
    if options.target and (identity.is_guess or identity.solver != options.target):
        return Identity(options.target, "the options")
    return identity


def target_for(model: Model, options: Options) -> Target:
    signs = Signs.of(model)
    identity = _identity(signs, options)
    used = signs.predicates
    if options.target:
        used -= set(filter(TARGETS[options.target].names.lacks, used & BUILTINS))
    return _target(identity, used, identity.folder if identity.folder == model.library else None)
