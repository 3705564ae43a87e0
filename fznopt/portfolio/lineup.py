"""The solvers that may take part, in the order in which they start."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.solvers import mip
from fznopt.solvers.chuffed import CHUFFED
from fznopt.solvers.gecode import GECODE
from fznopt.solvers.known import CP_SAT, MIP, solver_behind
from fznopt.solvers.sat import SAT
from fznopt.solvers.solver import Solver
from fznopt.toolchain import registered
from fznopt.toolchain.configurations import SAT_LIBRARY

AUTO = "auto"
_ORDER = (CHUFFED.name, CP_SAT.name, GECODE.name, SAT.name, MIP.name)
_EMBEDDED = registered.Solver(SAT.name, (), str(SAT_LIBRARY), {})


class Member(NamedTuple):
    installed: registered.Solver
    known: Solver

    @property
    def name(self) -> str:
        return self.installed.short_name

    @property
    def kind(self) -> str:
        return self.known.name

    @property
    def uses_several_cores(self) -> bool:
        return bool(self.known.searches) or "-p" in self.installed.standard_flags

    @property
    def takes_floats(self) -> bool:
        return "float" in self.installed.config.get("tags", ())


def is_auto(choice: str | None) -> bool:
    return (choice or "").partition(":")[0] in (AUTO, "fznopt-auto", "org.fznopt.fznopt-auto")


def _is_solver(installed: registered.Solver) -> bool:
    """Tools such as FindMUS are listed too."""
    config = installed.config
    is_tool = config.get("needsPathsFile") or not {"tool", "experimental"}.isdisjoint(config.get("tags", ()))
    is_plain = config.get("inputType", "FZN") == "FZN" and not config.get("requiredFlags")
    return bool(installed.flatzinc_command) and is_plain and not is_tool and not installed.is_own


def _place(member: Member) -> tuple[int, int]:
    return [*_ORDER, member.kind].index(member.kind), mip.rank(member.name)


def lineup(choice: str) -> list[Member]:
    """`choice` is auto, auto:NAME,NAME for only those, or auto:-NAME,-NAME for all the others."""
    found = {SAT.name: Member(_EMBEDDED, SAT)}
    for installed in filter(_is_solver, registered.installed_solvers()):
        found.setdefault(installed.short_name, Member(installed, solver_behind(installed.short_name)))
    members = sorted(found.values(), key=_place)
    words = [word.strip() for word in choice.partition(":")[2].split(",") if word.strip()]
    for word in words:
        if word.removeprefix("-") not in found:
            names = ", ".join(member.name for member in members)
            raise FznoptError(f"--solver {choice}: no solver {word.removeprefix('-')!r}; choose from {names}")
    wanted = [word for word in words if not word.startswith("-")] or list(found)
    members = [member for member in members if member.name in wanted and f"-{member.name}" not in words]
    if not members:
        raise FznoptError(f"--solver {choice}: that leaves no solver")
    return members
