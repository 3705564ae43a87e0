"""Searches that can stand in for a model's own, written in Gecode's annotations."""

from __future__ import annotations

import re
from collections.abc import Mapping

from fznopt.records import NamedTuple
from fznopt.search.outline import Outline

_CHANNEL_PREFIX = "FZNOPT_INT_"
_FAILURES_PER_RESTART = 100
_OWN_RESTARTS = r"::\s*(?:restart_\w+|relax_and_reconstruct)\s*(?:\([^()]*\))?"


class Strategy(NamedTuple):
    summary: str
    variable_choice: str | None = None  # None keeps the model's
    value_choice: str | None = None
    kept: int = 0  # the percentage of decisions that a neighbourhood takes from the best solution
    is_one_phase: bool = False  # all decisions compete, whatever the order of the model's searches

    @property
    def is_complete(self) -> bool:
        return not self.kept


STRATEGIES = {
    "wdeg": Strategy("restarts, by weighted degree", "afc_size_max"),
    "wdeg-random": Strategy("the same with random values", "afc_size_max", "indomain_random"),
    "activity": Strategy("restarts, by activity", "action_size_max", "indomain_split", is_one_phase=True),
    "shuffle": Strategy("restarts, in random order", "random"),
    "lns": Strategy("neighbourhoods, in random order", "random", kept=70),
    "lns-wdeg": Strategy("neighbourhoods, by weighted degree", "afc_size_max", "indomain_random", kept=80),
    "lns-wide": Strategy("large neighbourhoods, with the model's search", kept=50),
    "lns-narrow": Strategy("small neighbourhoods, with the model's search", kept=92),
}


def _listed(members: list[str]) -> str:
    return f"[{','.join(members)}]"


def _decisions(outline: Outline) -> list[tuple[str, str]]:
    """Names and types. Keeping a defined variable's value would freeze the decisions that it follows from."""
    searched = [(name, type) for type in ("int", "bool") for name in outline.searched(type)]
    return [each for each in searched if not outline.is_defined[each[0]]] or searched


def rewritten(
    outline: Outline, strategy: Strategy, start: Mapping[str, int] | None = None
) -> tuple[str, str, str]:
    """The declarations and constraints to add, and the new annotations. `start` is a solution to improve on."""
    decisions = _decisions(outline) if strategy.kept or strategy.is_one_phase else []
    # Gecode takes only integers in these annotations.
    integers = [name if type == "int" else _CHANNEL_PREFIX + name for name, type in decisions]
    booleans = [name for name, type in decisions if type == "bool"]
    declarations = "".join(f"var 0..1: {_CHANNEL_PREFIX}{name} :: is_defined_var;\n" for name in booleans)
    constraints = "".join(f"constraint bool2int({name},{_CHANNEL_PREFIX}{name});\n" for name in booleans)

    searches = outline.searches if strategy.variable_choice else []
    if strategy.is_one_phase and searches:
        searches = [searches[0]._replace(type="int", variables=integers)]
    notes = [
        f":: {search.type}_search({_listed(search.variables)},{strategy.variable_choice},"
        f"{strategy.value_choice or search.value_choice},complete)"
        for search in searches
    ]
    # The model's own searches come after, for its sets and floats.
    notes.append(re.sub(_OWN_RESTARTS, "", outline.annotations))
    if strategy.is_complete or not decisions:
        notes.append(f":: restart_luby({_FAILURES_PER_RESTART})")
    else:
        arguments = [_listed(integers), str(strategy.kept)]
        if start and all(name in start for name, _ in decisions):
            arguments.append(_listed([str(start[name]) for name, _ in decisions]))
        notes.append(f":: restart_constant({_FAILURES_PER_RESTART})")
        notes.append(f":: relax_and_reconstruct({','.join(arguments)})")
    return declarations, constraints, " ".join(filter(None, notes))


def warm_start(outline: Outline, start: Mapping[str, int]) -> str:
    """The annotations, with Chuffed's hint to try this solution first."""
    hints = []
    for type, spell in ("int", str), ("bool", lambda value: "true" if value else "false"):
        if names := [name for name in outline.searched(type) if name in start]:
            values = [spell(start[name]) for name in names]
            hints.append(f":: warm_start_{type}({_listed(names)},{_listed(values)})")
    return " ".join([*hints, outline.annotations])
