"""A target: what a solver is known to read, under which names, and what pays on it.

Evidence for a name is the input's own use of it, or the solver's library. Where a solver is known but its
library cannot be found, its profile lists what all of its supported versions read.
"""

from __future__ import annotations

from fznopt.errors import FznoptError
from fznopt.faults.catalogue import FAULTS, WRONG_ANSWERS
from fznopt.faults.fault import SolverFault
from fznopt.flatzinc.model import Model
from fznopt.options import Options
from fznopt.records import NamedTuple
from fznopt.targets.identify import Identity, Signs, identify, identify_library
from fznopt.targets.library import Library
from fznopt.targets.names import OTHER
from fznopt.targets.profiles import PROFILES, SAT_TUNING, Tuning
from fznopt.targets.spellings import GLOBALS, STANDARD, Spelling, known_spellings
from fznopt.terms import nodes

_MISREAD = frozenset(("bool_clause_imp",))  # Gecode takes it for full reification
_HALF_SUMS = frozenset(("int_lin_eq_imp", "int_lin_ne_imp", "int_lin_le_imp"))


class Target(NamedTuple):
    name: str
    tuning: Tuning
    # The kinds of global, and of long xor, min and max, that it has one constraint for.
    natives: frozenset[type[nodes.Node]]
    reads: frozenset[str] = frozenset()
    spellings: dict[str, Spelling] = {}  # by the keys of GLOBALS
    half_sums: bool = True  # any sum can be half-reified
    weighted_sums: frozenset[str] = frozenset()  # the suffixes under which bool_lin_* is read, and pays
    constants_in_search: bool = False
    needs_consistent_root: bool = False
    library: str | None = None  # for the output's header comment
    doubt: str = ""  # why the solver is a guess
    faults: tuple[SolverFault, ...] = ()


SAT = Target("sat", SAT_TUNING, frozenset((nodes.Min, nodes.Max, nodes.Xor, nodes.AllDifferent)))


def _spellings(reads: frozenset[str], used: frozenset[str], library: Library | None) -> dict[str, Spelling]:
    """The input's own name for a global goes first, then the library's."""
    found = {}
    for hook in GLOBALS:
        own = [library.spellings[hook]] if library and hook in library.spellings else []
        readable = [spelling for spelling in own + known_spellings(hook) if spelling.name in reads]
        if readable:
            found[hook] = max(readable, key=lambda spelling: spelling.name in used)
    return found


def _vocabulary(identity: Identity, used: frozenset[str]) -> frozenset[str]:
    profile, library = PROFILES[identity.solver], identity.library
    if library:
        return used.union(STANDARD.keys() - library.redefined, library.declared, profile.unlisted)
    return used.union(STANDARD, () if identity.is_guess else profile.listed | profile.unlisted)


def _target(identity: Identity, used: frozenset[str], header: str | None = None) -> Target:
    profile = PROFILES[identity.solver]
    reads = _vocabulary(identity, used) - _MISREAD
    spellings = _spellings(reads, used, identity.library)
    # A lex constraint on Booleans can be written on integers.
    lacking = {GLOBALS[hook].kind for hook in GLOBALS.keys() - spellings.keys() if not hook.endswith("_bool")}
    natives = {row.kind for row in GLOBALS.values()} - lacking
    return Target(
        identity.solver,
        profile.tuning,
        frozenset(natives | {nodes.Xor} if "array_bool_xor" in reads else natives),
        reads,
        spellings,
        half_sums=reads >= _HALF_SUMS,
        weighted_sums=frozenset(
            suffix
            for suffix in (("", "_reif", "_imp") if profile.tuning.weighted_sums else ())
            if all(f"bool_lin_{relation}{suffix}" in reads for relation in ("eq", "ne", "le", "ge"))
        ),
        constants_in_search=profile.constants_in_search and not identity.is_guess,
        needs_consistent_root=profile.needs_consistent_root or identity.is_guess,
        library=header,
        doubt=identity.reason if identity.is_guess else "",
        faults=FAULTS.get(identity.solver, () if identity.folder else WRONG_ANSWERS),
    )


def named_target(solver: str) -> Target:
    """A solver's target from its profile alone."""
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
    used = signs.predicates - PROFILES[options.target].lacking if options.target else signs.predicates
    return _target(identity, used, identity.folder if identity.folder == model.library else None)
