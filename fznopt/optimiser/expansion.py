"""Leaves a problem with only the nodes that an embedded solver takes whole."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint
from fznopt.kinds.catalogue import record_of
from fznopt.kinds.parts import Parts
from fznopt.kinds.record import BackEnd
from fznopt.kinds.references import Misfit
from fznopt.optimiser.normalise.settling import settle
from fznopt.optimiser.rebuild.pins import pinned_variables
from fznopt.optimiser.refusals import COMPILE, Refusal, check_annotations, check_types, label
from fznopt.optimiser.structure.solve_item import assumptions
from fznopt.terms.nodes import Function, Global, Node
from fznopt.terms.problem import Problem, Unsatisfiable


def _to_decompose(problem: Problem, back_end: BackEnd) -> list[Node]:
    """Every back end takes the conditions, in which decompositions end."""
    settle(problem)
    nodes: list[Node] = [*problem.live_of(Function), *problem.live_of(Global)]
    return [node for node in nodes if not record_of(node).is_whole_in(back_end, node, problem.domains)]


def expand(problem: Problem, back_end: BackEnd, most_parts: int) -> None:
    """Sets become literals, and assumptions hold. Raises Refusal, TooManyParts and Unsatisfiable."""
    check_types(problem.model, back_end)
    check_annotations(problem.model, back_end)
    if problem.unsatisfiable:
        raise Unsatisfiable
    problem.global_step("decomposed for the back end", count=0)
    for literal in assumptions(problem.model):
        problem.assume(problem.ref_of(literal))
    parts, unknown = Parts(problem, most_parts), []
    while nodes := _to_decompose(problem, back_end):
        for node in nodes:
            parts.replace(node)
            try:
                record_of(node).decompose(node, parts)
            except Misfit:
                unknown.append(label(node.origin))
    if unknown:
        raise Refusal(
            f"no {back_end} encoding for {', '.join(dict.fromkeys(unknown))} with these arguments; "
            f"compile the model with {COMPILE}, which decomposes the integer and set globals"
        )
    for variable in pinned_variables(problem.model, problem.named):
        if variable.type == "set":
            parts.origin = Constraint("the set ", (variable,))
            problem.pinned_refs += parts.members(variable).values()
