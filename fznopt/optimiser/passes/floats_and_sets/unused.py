"""Dead definitions of floats and sets, and of the literals and sizes that come from them."""

from __future__ import annotations

from fznopt.optimiser.passes.floats_and_sets.calls import Calls
from fznopt.optimiser.passes.floats_and_sets.ranges import only_defines
from fznopt.optimiser.sharing.calls import is_reified, result_of
from fznopt.optimiser.structure.uses import count_uses
from fznopt.terms import domains as dom
from fznopt.terms.nodes import Opaque
from fznopt.terms.refs import variable_of
from fznopt.terms.sets import universe_of


def _is_dead(calls: Calls, node: Opaque, uses: list[int]) -> bool:
    problem, call = calls.problem, node.call
    if is_reified(call) or call.name == "set_card":
        ref = problem.ref_of(call.args[-1])
        if variable_of(ref) >= len(uses) or uses[variable_of(ref)] != 1:
            return False
        most = dom.size(universe_of(call.args[0])) if call.name == "set_card" else 1
        return dom.is_subset((0, most), problem.domains[ref])
    result = result_of(call)
    return calls.is_private(result, node) and only_defines(problem, call, result)


def drop_unused(calls: Calls) -> None:
    """A compiler writes a definition before its users, so the last go first."""
    problem = calls.problem
    uses = count_uses(problem, problem.live())
    for node in sorted(calls.nodes, key=lambda each: -each.position):
        if _is_dead(calls, node, uses):
            problem.global_step("definitions dropped")
            calls.remove(node)
