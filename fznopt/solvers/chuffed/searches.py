"""Searches for Chuffed, beside its own free search."""

from __future__ import annotations

from fznopt.flatzinc.outline import Outline
from fznopt.solvers.strategy import FAILURES_PER_RESTART, Edit, Start, Strategy, decisions_in, listed

_PREFIX = "FZNOPT_LNS_"
_KEPT_TENTHS = 5, 9  # each restart draws the size of its neighbourhood
# It looks at the clock only after a conflict, and neighbourhoods that it has refuted already give none.
_RESTARTS_FOR_A_FREE_ONE = 100
_PREDICATES = {
    "chuffed_on_restart_status": "var int: s",
    "chuffed_on_restart_uniform_int": "int: low, int: high, var int: out",
    "chuffed_on_restart_sol_int": "var int: input, var int: out",
    "chuffed_on_restart_sol_bool": "var bool: input, var bool: out",
}


def _from_start(outline: Outline, start: Start, annotations: str) -> Edit:
    hints = ""
    for type in "int", "bool":
        if names := [name for name in outline.searched(type) if name in start]:
            values = [str(start[name] if type == "int" else bool(start[name])).lower() for name in names]
            hints += f":: warm_start_{type}({listed(names)},{listed(values)}) "
    return Edit(annotations=hints + annotations, revisits_start=bool(hints))


def _own_search(outline: Outline, start: Start) -> Edit:
    return _from_start(outline, start, outline.annotations)


def _activity(outline: Outline, start: Start) -> Edit:
    """With no search annotation, Chuffed goes by activity alone."""
    assumed = outline.annotations if "assume" in outline.annotations else ""  # that one has a meaning
    return _from_start(outline, start, f"{assumed} :: restart_luby({FAILURES_PER_RESTART})")


def _neighbourhoods(outline: Outline, start: Start) -> Edit:
    """Chuffed fixes the results of `on_restart` predicates anew at each restart, and keeps what it learnt."""
    status, draw, keeps, kept = (_PREFIX + name for name in ("status", "draw", "keeps", "kept"))
    low, high = _KEPT_TENTHS
    rounds = _RESTARTS_FOR_A_FREE_ONE
    declarations = [f"1..5: {status}", f"1..{rounds}: {draw}", f"bool: {keeps}", f"{low}..{high}: {kept}"]
    declarations += f"bool: {status}_solved", f"bool: {draw}_keeps"
    constraints = [
        f"chuffed_on_restart_status({status})",
        f"chuffed_on_restart_uniform_int(1,{rounds},{draw})",
        f"int_le_reif(2,{status},{status}_solved)",
        f"int_le_reif(2,{draw},{draw}_keeps)",
        f"array_bool_and([{status}_solved,{draw}_keeps],{keeps})",
        f"chuffed_on_restart_uniform_int({low},{high},{kept})",
    ]
    for number, (name, type) in enumerate(decisions_in(outline)):
        last, lot, is_kept, is_same = (f"{_PREFIX}{part}{number}" for part in ("last", "lot", "kept", "same"))
        declarations += f"{outline.variables[name].type}: {last}", f"1..10: {lot}"
        declarations += f"bool: {is_kept}", f"bool: {is_same}"
        constraints += (
            f"chuffed_on_restart_sol_{type}({name},{last})",
            f"chuffed_on_restart_uniform_int(1,10,{lot})",
            f"int_le_reif({lot},{kept},{is_kept})",
            f"{type}_eq_reif({name},{last},{is_same})",
            f"bool_clause([{is_same}],[{is_kept},{keeps}])",
        )
    annotations = f"{outline.annotations} :: restart_constant({FAILURES_PER_RESTART})"
    return _from_start(outline, start, annotations)._replace(
        declarations="".join(f"var {each};\n" for each in declarations),
        constraints="".join(f"constraint {each};\n" for each in constraints),
    )


SEARCHES = {
    "lns": Strategy(_neighbourhoods, is_complete=False, needs_solution=True, predicates=_PREDICATES),
    "activity": Strategy(_activity, needs_solution=True, flags=("--sbps",), drops_free_flag=True),
    "phases": Strategy(_own_search, needs_solution=True, flags=("--sbps",)),
}
