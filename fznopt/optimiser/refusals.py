"""The models that no embedded solver takes, each with a message that says what to do."""

from __future__ import annotations

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Constraint, Model, Variable
from fznopt.flatzinc.writer import spell
from fznopt.kinds.record import BackEnd
from fznopt.optimiser.structure.solve_item import COMMITTING, solve_calls
from fznopt.terms.sets import assigned

COMPILE = "`minizinc --solver fznopt-sat`"


class Refusal(FznoptError):
    pass


def check_types(model: Model, back_end: BackEnd) -> None:
    for variable in model.variables:
        if variable.type == "float" and type(assigned(variable)) is Variable:
            raise Refusal(
                f"the float variable {variable.name} cannot be encoded in {back_end}; "
                "`fznopt solve` without `--solver` gives the model to a solver that takes floats"
            )
        if variable.type == "set" and variable.value is None and variable.domain is None:
            raise Refusal(
                f"the set variable {variable.name} has no bounds; "
                f"declare it as `var set of LOW..HIGH`, and compile with {COMPILE}"
            )


def check_annotations(model: Model, back_end: BackEnd, free_search: bool = True) -> None:
    """Refuse the solve annotations that change the answer, but for `assume`, which is encoded."""
    for call in solve_calls(model):
        if call.name == "goal_hierarchy":
            raise Refusal(
                f"goal_hierarchy cannot be encoded in {back_end}; state one objective in the solve item"
            )
        if call.name in COMMITTING and not free_search:
            raise Refusal(
                f"{call.name} cuts solutions off, and the {back_end} solver cannot follow it; "
                "give -f to ignore it"
            )


def label(origin: Constraint | None) -> str:
    return origin.name if origin else "a constraint made by the optimiser"


def quoted(origin: Constraint | None) -> str:
    if origin is None:
        return label(origin)
    args = ", ".join(getattr(arg, "name", None) or spell(arg) for arg in origin.args)
    return f"{origin.name}({args if len(args) <= 60 else args[:57] + '...'})"
