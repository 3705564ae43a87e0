"""Which solver a file was compiled for. The optimiser, the wrapper and `verify` all ask here."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from fznopt.flatzinc.header import library_in_header
from fznopt.flatzinc.model import Model
from fznopt.flatzinc.size import predicates_used, variable_types
from fznopt.kinds.catalogue import READINGS, names_of
from fznopt.optimiser.targets.library import Library, read_library
from fznopt.solvers.chuffed import CHUFFED
from fznopt.solvers.gecode import GECODE
from fznopt.solvers.known import OTHER, SOLVERS, solver_named
from fznopt.terms.nodes import Cardinality, Count, Heavy, Lex, Table
from fznopt.terms.predicates import plain_name

BUILTINS = READINGS.keys() - names_of(Heavy)
# Names without a prefix that, of the two, only Gecode's library writes.
_GECODE_GLOBALS = names_of(Count, Lex, Cardinality, Table)
_IN_SOME_CHUFFED = ("array_int_minimum", "array_int_maximum", "array_bool_or")
_EVERY_SOLVER = ("int_", "bool_", "bool2int", "int2float", "array_", "set_", "float_")
_SEVERAL_SOLVERS = ("inverse_offsets", "nvalue", "all_equal_int", "increasing_")


class Signs(NamedTuple):
    """What a file shows of its solver."""

    library: str | None  # from the header comment
    predicates: frozenset[str]
    has_sets_or_floats: bool = False

    @staticmethod
    def of(model: Model) -> Signs:
        types = variable_types(model)
        return Signs(model.library, frozenset(predicates_used(model)), "set" in types or "float" in types)

    @staticmethod
    def in_text(text: str) -> Signs:
        """A glance at a file that may not be readable in full, or in time."""
        is_json = text.lstrip()[:1] == "{"
        names = re.findall(r'"id"\s*:\s*"(\w+)"' if is_json else r"\b(?:constraint|predicate)\s+(\w+)", text)
        types = r'"type"\s*:\s*"(?:set|float)' if is_json else r"\bvar\s+(?:set|float|-?\d+\.\d)"
        return Signs(library_in_header(text), frozenset(names), bool(re.search(types, text)))


class Identity(NamedTuple):
    solver: str  # a key of TARGETS
    reason: str
    is_guess: bool = False
    folder: str | None = None  # of the solver's library, which need not exist here
    library: Library | None = None


def _by_prefix(predicates: Iterable[str]) -> list[str]:
    prefixes = {name.partition("_")[0] for name in predicates}
    return [solver for solver in SOLVERS if solver in prefixes]


def identify_library(folder: str, predicates: Iterable[str] = ()) -> Identity:
    """Whose library this is: by its name, else by its predicates, or by those compiled with it."""
    library = read_library(folder)
    solver = solver_named(folder)
    if solver == OTHER and len(found := _by_prefix(library.declared if library else predicates)) == 1:
        (solver,) = found
    return Identity(solver, f"the library {folder}", False, folder, library)


def _guess(signs: Signs) -> Identity:
    names = sorted(signs.predicates)
    known = _EVERY_SOLVER + _SEVERAL_SOLVERS
    # Weak signs count only if no predicate points to a third solver.
    if all(plain_name(name) in BUILTINS or plain_name(name).startswith(known) for name in names):
        for name in names:
            if name in BUILTINS and GECODE.names.lacks(name):
                return Identity(CHUFFED.name, f"{name}, which Gecode lacks", True)
        for name in names:
            is_lacking = name in BUILTINS and CHUFFED.names.lacks(name) and name not in _IN_SOME_CHUFFED
            if is_lacking or plain_name(name) in _GECODE_GLOBALS:
                return Identity(GECODE.name, f"{name}, which Chuffed lacks", True)
        if signs.has_sets_or_floats:
            return Identity(GECODE.name, "set or float variables, which Chuffed lacks", True)
    return Identity(OTHER, "nothing in the file names its solver", True)


def identify(signs: Signs) -> Identity:
    # The standard library is every solver's.
    if signs.library and os.path.basename(signs.library.rstrip("/\\").replace("\\", "/")) != "std":
        return identify_library(signs.library, signs.predicates)
    found = _by_prefix(signs.predicates)
    if len(found) > 1:
        return Identity(OTHER, "the file has predicates of several solvers", True)
    return Identity(found[0], f"the file's {found[0]}_ predicates") if found else _guess(signs)
