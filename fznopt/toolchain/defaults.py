"""Carries a solver's `solverDefaults` over to its fznopt twin, to which MiniZinc does not apply them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fznopt.toolchain.flags import SOLVER_WORD, SOLVER_WORDS, STANDARD, TIME_LIMIT

if TYPE_CHECKING:
    from fznopt.toolchain.registered import Solver

_USER_PREFERENCES = os.path.join("~", ".minizinc", "Preferences.json")


class Defaults(NamedTuple):
    flags: list[str]  # for the solver's executable
    unreached: list[str]  # for the driver, which has finished with such flags by now


def _is_mentioned(solver_id: str, path: str) -> bool:
    try:
        with open(os.path.expanduser(path), "rb") as stream:
            _, _, defaults = stream.read().partition(b'"solverDefaults"')
    except OSError:
        return False
    return f'"{solver_id}"'.encode() in defaults


def _translated(solver: Solver, given: Sequence[str], applied: Sequence[str]) -> Defaults:
    """`given` are the flags that the solver gets anyway, and `applied` the twin's own defaults."""
    import shlex

    extra = {flag: (flag, kind != "bool") for flag, _, kind, *_ in solver.config.get("extraFlags", ())}
    known = {name: (flag.name, bool(flag.kind)) for flag in STANDARD for name in flag.names}
    known |= {TIME_LIMIT.name: ("-t", True), **extra}
    found = Defaults([], [])
    words = iter(solver.default_flags)
    for word in words:
        if word in known:
            flag, takes_value = known[word]
            value = [next(words, "")] if takes_value else []
            if flag not in given and (flag in extra or flag in solver.config.get("stdFlags", ())):
                found.flags.extend([flag, *value])
        elif word in SOLVER_WORD.names:
            found.flags.append(next(words, ""))
        elif word in SOLVER_WORDS.names:
            found.flags.extend(shlex.split(next(words, "")))
        elif word not in applied:
            found.unreached.append(word)
    return found


def solver_defaults(solver_id: str, preferences: Sequence[str], given: Sequence[str]) -> Defaults:
    """The driver is asked only if one of the preference files has an entry, since that takes time."""
    if not any(_is_mentioned(solver_id, path) for path in (_USER_PREFERENCES, *preferences)):
        return Defaults([], [])
    from fznopt.toolchain.caller import calling_driver
    from fznopt.toolchain.registered import installed_solvers

    caller = calling_driver()
    solvers = {each.id: each for each in installed_solvers(caller.command if caller else "minizinc")[::-1]}
    if solver_id not in solvers:
        return Defaults([], [])
    twin = solvers.get(solvers[solver_id].twin_id)
    return _translated(solvers[solver_id], given, twin.default_flags if twin else ())
