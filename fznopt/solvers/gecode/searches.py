"""Searches in Gecode's annotations. Gecode itself does nothing with `-f`."""

from __future__ import annotations

import re
from functools import partial

from fznopt.flatzinc.outline import Outline
from fznopt.solvers.strategy import FAILURES_PER_RESTART, Edit, Start, Strategy, decisions_in, listed

_CHANNEL = "FZNOPT_INT_"
_RESTARTS = (
    r"(?:restart_none\b|(?:restart_(?:constant|linear|luby|geometric)|relax_and_reconstruct)\s*\([^()]*\))"
)
# By themselves, or within a seq_search.
_OWN_RESTARTS = rf"(?:::|,)\s*{_RESTARTS}|(?<=\[)(?:\s*{_RESTARTS}\s*,?)+"
_LUBY = f":: restart_luby({FAILURES_PER_RESTART})"


def _as_integers(decisions: list[tuple[str, str]]) -> tuple[str, Edit]:
    """An array of them all, and the channels that its Booleans need."""
    booleans = [name for name, type in decisions if type == "bool"]
    return listed([name if type == "int" else _CHANNEL + name for name, type in decisions]), Edit(
        "".join(f"var 0..1: {_CHANNEL}{name} :: is_defined_var;\n" for name in booleans),
        "".join(f"constraint bool2int({name},{_CHANNEL}{name});\n" for name in booleans),
    )


def _phases(outline: Outline, variables: str | None, values: str | None) -> str:
    """The model's searches with these choices. Its own follow, for its sets and floats."""
    notes = [
        f":: {each.type}_search({listed(each.variables)},{variables},{values or each.value_choice},complete) "
        for each in (outline.searches if variables else ())
    ]
    return "".join(notes) + re.sub(_OWN_RESTARTS, "", outline.annotations)


def _restarts(variables: str, values: str | None, outline: Outline, _: Start) -> Edit:
    return Edit(annotations=f"{_phases(outline, variables, values)} {_LUBY}")


def _activity(outline: Outline, _: Start) -> Edit:
    """All decisions compete, whatever the order of the model's searches."""
    array, channels = _as_integers(decisions_in(outline))
    search = f":: int_search({array},action_size_max,indomain_split,complete)"
    return channels._replace(annotations=f"{search} {_phases(outline, None, None)} {_LUBY}")


def _neighbourhoods(
    kept: int, variables: str | None, values: str | None, outline: Outline, start: Start
) -> Edit:
    """Each restart takes `kept` percent of the decisions from the best solution."""
    decisions = decisions_in(outline)
    array, channels = _as_integers(decisions)
    arguments = f"{array},{kept}"
    if all(name in start for name, _ in decisions):
        arguments += "," + listed([str(start[name]) for name, _ in decisions])
    notes = f":: restart_constant({FAILURES_PER_RESTART}) :: relax_and_reconstruct({arguments})"
    return channels._replace(annotations=f"{_phases(outline, variables, values)} {notes}")


def _local(kept: int, variables: str | None = None, values: str | None = None) -> Strategy:
    return Strategy(partial(_neighbourhoods, kept, variables, values), is_complete=False, needs_solution=True)


SEARCHES = {
    "lns": _local(70, "random"),
    "wdeg-random": Strategy(partial(_restarts, "dom_w_deg", "indomain_random")),
    "lns-wide": _local(50),
    "activity": Strategy(_activity),
    "lns-wdeg": _local(80, "dom_w_deg", "indomain_random"),
    "wdeg": Strategy(partial(_restarts, "dom_w_deg", None)),
    "lns-narrow": _local(92),
    "shuffle": Strategy(partial(_restarts, "random", None)),
}


def _within(variables: str | None, values: str | None, outline: Outline) -> str:
    return f"{_phases(outline, variables, values)} :: restart_constant({FAILURES_PER_RESTART})"


LOCAL_SEARCHES = {
    "own": partial(_within, None, None),
    "shuffle": partial(_within, "random", None),
    "wdeg-random": partial(_within, "dom_w_deg", "indomain_random"),
}
