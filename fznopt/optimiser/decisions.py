"""The variables that a search should choose, in a model whose annotation names none."""

from __future__ import annotations

from fznopt.flatzinc.model import Model, Variable
from fznopt.optimiser.definitions import find_definitions, in_order
from fznopt.optimiser.rebuild.graph import rebuild
from fznopt.solvers.known import UNKNOWN
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of


def decisions_of(problem: Problem) -> list[Variable]:
    """The integers and Booleans that no constraint defines, one from each class of equal variables."""
    if problem.unsatisfiable:
        return []
    defined = set(in_order(find_definitions(problem, lambda _: True), problem.rep))
    if (objective := problem.model.solve.objective) in problem.sources:
        defined.add(variable_of(problem.ref_of(objective)))
    found: dict[int, Variable] = {}
    for variable in problem.sources:
        ref = problem.ref_of(variable)
        if variable_of(ref) not in defined and not problem.is_fixed(ref):
            found.setdefault(variable_of(ref), variable)
    return list(found.values())


def decisions(model: Model) -> list[Variable]:
    return decisions_of(rebuild(model, UNKNOWN.largest_integer))


def default_annotation(model: Model) -> str:
    """A search over the decisions by weighted degree, as the text of a solve item's annotation."""
    variables = decisions(model)
    names = {type: ",".join(each.name for each in variables if each.type == type) for type in ("int", "bool")}
    return " ".join(
        f":: {type}_search([{listed}],dom_w_deg,indomain_min,complete)"
        for type, listed in names.items()
        if listed
    )
