"""The installed solvers that may take part, in the order in which they start."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.engine.task import Member
from fznopt.errors import FznoptError
from fznopt.solvers import mip
from fznopt.solvers.known import FIRST_TO_START, solver_behind
from fznopt.solvers.sat import SAT
from fznopt.toolchain import registered

AUTO = "auto"
EMBEDDED_SAT = Member(SAT, installed=registered.Solver(SAT.name, (), registered.SAT_LIBRARY, {}))


def is_auto(choice: str | None) -> bool:
    return (choice or "").partition(":")[0] in (AUTO, "fznopt-auto", "org.fznopt.fznopt-auto")


def member_of(installed: registered.Solver) -> Member:
    solver = solver_behind(installed.short_name)._replace(name=installed.short_name)
    needs_json = installed.config.get("inputType") == "JSON"
    return Member(
        solver, installed.own_command, installed.own_flags, needs_json, installed.version, installed
    )


def _is_solver(installed: registered.Solver) -> bool:
    """Tools such as FindMUS are listed too."""
    config = installed.config
    is_tool = config.get("needsPathsFile") or not {"tool", "experimental"}.isdisjoint(config.get("tags", ()))
    return bool(installed.own_command) and not (is_tool or config.get("requiredFlags") or installed.is_own)


def _place(member: Member) -> tuple[int, int]:
    kind = solver_behind(member.solver.name).name if member.command else member.solver.name
    return [*FIRST_TO_START, kind].index(kind), mip.rank(member.solver.name)


def _named(name: str, installed: Sequence[registered.Solver]) -> Member:
    if name == SAT.name:
        return EMBEDDED_SAT
    found = next((each for each in installed if name in (each.id, each.short_name)), None)
    if not found:
        from fznopt.toolchain.models import solver_called

        found = solver_called(name)  # by a tag, a version or a file
    if not found.own_command:
        raise FznoptError(f"fznopt solve: {found.id} cannot be run on FlatZinc here")
    return member_of(found)


def lineup(choice: str, installed: Sequence[registered.Solver]) -> tuple[Member, ...]:
    """`choice` is a name, auto, auto:NAME,NAME for only those, or auto:-NAME,-NAME for all the others."""
    if not is_auto(choice):
        return (_named(choice, installed),)
    found = {SAT.name: EMBEDDED_SAT}
    for each in filter(_is_solver, installed):
        found.setdefault(each.short_name, member_of(each))
    found = dict(sorted(found.items(), key=lambda item: _place(item[1])))
    words = [word.strip() for word in choice.partition(":")[2].split(",") if word.strip()]
    for name in (word.removeprefix("-") for word in words):
        if name not in found:
            raise FznoptError(f"--solver {choice}: no solver {name!r}; choose from {', '.join(found)}")
    wanted = [word for word in words if not word.startswith("-")] or list(found)
    if members := tuple(each for name, each in found.items() if name in wanted and f"-{name}" not in words):
        return members
    raise FznoptError(f"--solver {choice}: that leaves no solver")
