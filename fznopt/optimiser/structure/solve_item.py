"""The solve item's annotations: which have a meaning, and how safe it is to rearrange constraints."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.flatzinc.model import Array, Call, Expr, Model, Variable, elements

# Gecode takes the first value of each variable and tries no other.
COMMITTING = ("int_assign", "bool_assign")
# These choose variables by their domains or their order alone.
_DOMAIN_ONLY = frozenset(
    ("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret", "random_order")
)


def solve_calls(model: Model) -> Iterator[Call]:
    """Every annotation of the solve item that has arguments, also those inside others."""
    stack = list(model.solve.annotations)[::-1]
    while stack:
        note = stack.pop()
        if type(note) is tuple:
            stack += note[::-1]
        elif type(note) is Call:
            yield note
            stack += note.args[::-1]


def _variable_choice(call: Call) -> str | None:
    if not call.name.endswith("_search"):
        return None
    return next((arg for arg in call.args if type(arg) is str), None)


def counts_constraints(model: Model) -> bool:
    """Whether the search picks variables by their constraints or failures, as the solvers' defaults do.

    Any change of form then sends the search another way, for better or worse.
    """
    choices = [choice for call in solve_calls(model) if (choice := _variable_choice(call))]
    return not choices or not _DOMAIN_ONLY.issuperset(choices)


def ranked_by_domain(model: Model) -> list[list[Variable]]:
    """The variables of each search that chooses by their domains, but for those of the searches before it."""
    seen: set[Variable] = set()
    groups = []
    for call in solve_calls(model):
        if (choice := _variable_choice(call)) and type(call.args[0]) in (tuple, Array):
            own = [each for each in elements(call.args[0]) if type(each) is Variable and each not in seen]
            seen.update(own)
            if choice not in ("input_order", "random_order"):
                groups.append(own)
    return groups


def assumptions(model: Model) -> list[Expr]:
    """The Booleans under Chuffed's `assume`, which hold in every solution that it prints."""
    arrays = [arg for call in solve_calls(model) if call.name == "assume" for arg in call.args]
    members = [member for arg in arrays if type(arg) in (tuple, Array) for member in elements(arg)]
    return [m for m in members if type(m) is bool or (type(m) is Variable and m.type == "bool")]


def propagation_dependent(model: Model) -> str | None:
    """An annotation whose outcome would change with the solver's propagation, and so with any rewrite."""
    calls = list(solve_calls(model))
    for call in calls:
        if call.name in COMMITTING:
            return f"{call.name} never backtracks, so a rewrite could change which solutions it reaches"
        if call.name == "priority_search" and any(
            _variable_choice(each) not in (None, "input_order") for each in calls
        ):
            return "priority_search orders its searches by domains, which a rewrite would change"
    return None
