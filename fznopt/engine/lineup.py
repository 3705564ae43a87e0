"""The installed solvers that may take part, in the order in which they start."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from fznopt.engine.task import Member, Task
from fznopt.errors import FznoptError
from fznopt.solvers import cp_sat, mip
from fznopt.solvers.known import FIRST_TO_START, OTHER, TARGETS, UNKNOWN, solver_behind, target_option
from fznopt.solvers.sat import SAT
from fznopt.toolchain import registered

if TYPE_CHECKING:
    from fznopt.toolchain.backend import Backend

AUTO = "auto"
_EMBEDDED = {
    each.name: Member(each, installed=registered.Solver(each.name, (), registered.SAT_LIBRARY, {}))
    for each in (cp_sat.EMBEDDED, SAT)
}


def is_auto(choice: str | None) -> bool:
    return (choice or "").partition(":")[0] in (AUTO, "fznopt-auto", "org.fznopt.fznopt-auto")


def member_of(installed: registered.Solver) -> Member:
    solver = solver_behind(installed.short_name)._replace(name=installed.short_name)
    needs_json = installed.config.get("inputType") == "JSON"
    return Member(
        solver, installed.own_command, installed.own_flags, needs_json, installed.version, installed
    )


def _is_solver(installed: registered.Solver, words: Sequence[str]) -> bool:
    """Tools such as FindMUS are listed too."""
    config = installed.config
    is_tool = config.get("needsPathsFile") or not {"tool", "experimental"}.isdisjoint(config.get("tags", ()))
    return bool(installed.own_command) and not (is_tool or installed.missing_flags(words) or installed.is_own)


def _place(member: Member) -> tuple[int, int]:
    kind = solver_behind(member.solver.name).name if member.command else member.solver.name
    return [*FIRST_TO_START, kind].index(kind), mip.rank(member.solver.name)


def _named(name: str, installed: Sequence[registered.Solver]) -> Member:
    found = next((each for each in installed if name in (each.id, each.short_name)), None)
    if name in _EMBEDDED or (name == cp_sat.NAME and not found):
        return _EMBEDDED.get(name, _EMBEDDED[cp_sat.EMBEDDED.name])
    if not found:
        from fznopt.toolchain.models import solver_called

        found = solver_called(name)  # by a tag, a version or a file
    if not found.own_command:
        raise FznoptError(f"fznopt solve: {found.id} cannot be run on FlatZinc here")
    return member_of(found)


def for_model(
    choice: str, installed: Sequence[registered.Solver], flags: Sequence[str] = ()
) -> tuple[Member, ...]:
    """`choice` is a name, auto, auto:NAME,NAME for only those, or auto:-NAME,-NAME for all the others."""
    if not is_auto(choice):
        return (_named(choice, installed),)
    found = dict(_EMBEDDED)
    for each in [each for each in installed if _is_solver(each, flags)]:
        found.setdefault(each.short_name, member_of(each))
    found = dict(sorted(found.items(), key=lambda item: _place(item[1])))
    words = [word.strip() for word in choice.partition(":")[2].split(",") if word.strip()]
    words = [
        word.replace(cp_sat.NAME, cp_sat.EMBEDDED.name)
        if word == f"-{cp_sat.NAME}" or (word == cp_sat.NAME and word not in found)
        else word
        for word in words
    ]
    for name in (word.removeprefix("-") for word in words):
        if name not in found:
            raise FznoptError(f"--solver {choice}: no solver {name!r}; choose from {', '.join(found)}")
    wanted = [word for word in words if not word.startswith("-")] or [
        name for name in found if name not in (*mip.COMMERCIAL, cp_sat.NAME)
    ]
    if members := tuple(each for name, each in found.items() if name in wanted and f"-{name}" not in words):
        return members
    raise FznoptError(f"--solver {choice}: that leaves no solver")


def with_backend(task: Task, backend: Backend, needs_json: bool = False) -> Task:
    """With this solver as its first member, and as the optimiser's target."""
    given, installed = task.options, backend.installed
    library = given.library or backend.library
    options = given._replace(target=given.target or target_option(backend.target, library), library=library)
    solver = solver_behind(backend.name or backend.command[0])
    solver = TARGETS[given.target or OTHER] if solver is UNKNOWN else solver
    member = member_of(installed) if installed else Member(solver, needs_json=needs_json)
    member = member._replace(
        solver=solver._replace(name=backend.name or solver.name), command=backend.command
    )
    return task._replace(members=(member, *task.members), options=options)


def for_flatzinc(task: Task, choice: str) -> Task:
    """The file is compiled for one solver already, which only the embedded ones can join."""
    from fznopt.toolchain.backend import NoSolver, backend_for_file, named_backend

    if not task.is_portfolio and choice not in _EMBEDDED:
        try:
            return with_backend(task, named_backend(choice))
        except NoSolver as error:
            if choice != cp_sat.NAME:
                raise FznoptError(f"fznopt solve: {error}") from None
    task = task._replace(members=tuple(_EMBEDDED.values()) if task.is_portfolio else (_named(choice, ()),))
    with suppress(NoSolver):
        backend = (
            backend_for_file(task.flatzinc) if task.is_portfolio and os.path.isfile(task.flatzinc) else None
        )
        task = with_backend(task, backend) if backend and backend.name not in mip.COMMERCIAL else task
    return task
