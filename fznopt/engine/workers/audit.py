"""A solver cuts `var int` to a range of its own. This shows, if it can, that the cut hides no solution."""

from __future__ import annotations

from fznopt.engine.workers.errand import run_errand
from fznopt.flatzinc.model import Model
from fznopt.flatzinc.reader import read
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.propagate.bounds import narrowed_domains
from fznopt.optimiser.targets.target import SAT
from fznopt.options import Options
from fznopt.terms.domains import INFINITY, Domain, magnitude
from fznopt.terms.nodes import Abs, AllDifferent, Element, Extremum, Node, Sum
from fznopt.terms.problem import Unsatisfiable


def _gap_needed(node: Node, wide: set[int], domains: list[Domain]) -> float:
    """The node cannot tell a greater distance between the wide variables, or from zero, from this one."""
    if isinstance(node, Sum):
        scales = [abs(a) for ref, a in node.terms() if ref in wide]
        rest = abs(node.rhs) + sum(
            abs(a) * magnitude(domains[ref]) for ref, a in node.terms() if ref not in wide
        )
        return rest // scales[0] + 1 if scales[1:] in ([], scales[:1]) else INFINITY
    if isinstance(node, Extremum | Abs | AllDifferent | Element):
        return (
            max((magnitude(domains[ref]) for ref in (node.result, *node.args) if ref not in wide), default=0)
            + 1
        )
    return INFINITY


def hidden_variable(model: Model, cut: int, lists_all: bool) -> str:
    """The name of one that may have to lie beyond the cut, or "".

    Those that the constraints leave wide do no harm if, in any solution, the gaps between them can be closed
    until they fit. A list of all solutions would still lack some.
    """
    problem, _ = optimise_problem(model, Options(level=0, enable=("filter",)), SAT)
    nodes = problem.live()
    try:
        domains = narrowed_domains(problem) if not problem.unsatisfiable else []
    except Unsatisfiable:
        return ""
    unbounded = [
        each for each in model.variables if each.type == "int" and not each.domain and each.value is None
    ]
    names = {problem.ref_of(each): each.name for each in reversed(unbounded if domains else ())}
    wide = {ref for ref in names if magnitude(domains[ref]) > cut}
    inner_ends = [(max(0, domains[ref][0]), *domains[ref][1:-1], min(0, domains[ref][-1])) for ref in wide]
    gaps: list[float] = [abs(end) + 1 for ends in inner_ends for end in ends]
    gaps += [
        _gap_needed(node, wide, domains) for node in nodes if not wide.isdisjoint((node.result, *node.args))
    ]
    return names[min(wide)] if wide and (lists_all or len(wide) * max(gaps, default=1) > cut) else ""


def _objection(path: str, cut: int, lists_all: bool) -> tuple[str]:
    name = hidden_variable(read(path), cut, lists_all)
    return (name and f"it cuts `var int` to ±{cut:,}, and {name} may lie beyond that; give it bounds",)


def main() -> None:
    run_errand(_objection)
