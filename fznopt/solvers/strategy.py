"""What a strategy is, and what it makes of a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fznopt.flatzinc.outline import Outline

FAILURES_PER_RESTART = 100
Start = Mapping[str, int]  # the best solution's decisions, by name; empty if there is none


class Edit(NamedTuple):
    declarations: str = ""
    constraints: str = ""
    annotations: str | None = None  # None keeps the solve item
    revisits_start: bool = False  # it must find the best solution again before it can improve on it


class Strategy(NamedTuple):
    edit: Callable[[Outline, Start], Edit]
    is_complete: bool = True
    needs_solution: bool = False
    flags: tuple[str, ...] = ()  # for the solver, in a race
    drops_free_flag: bool = False
    predicates: Mapping[str, str] = {}  # that it uses, with their parameters; MiniZinc wants them declared


def listed(members: list[str]) -> str:
    return f"[{','.join(members)}]"


def decisions_in(outline: Outline) -> list[tuple[str, str]]:
    """Names and types. Keeping a defined variable's value would freeze the decisions behind it."""
    searched = [(name, type) for type in ("int", "bool") for name in outline.searched(type)]
    return [each for each in searched if not outline.variables[each[0]].is_defined] or searched


def least_first(variables: list[str]) -> str:
    return f":: int_search({listed(variables)},input_order,indomain_min,complete) "
