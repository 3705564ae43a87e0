"""The objective as weighted literals: the soft clauses of MaxSAT, and the phases that the search prefers."""

from __future__ import annotations

from fznopt.sat.clauses import NO, YES
from fznopt.sat.translation.encoder import Encoding, Layout
from fznopt.terms.nodes import (
    Node,
    Sum,
)
from fznopt.terms.polarity import EXACT


def cost_sign(layout: Layout) -> int:
    """The factor that makes the objective something to minimise."""
    return -1 if layout.problem.model.solve.goal == "maximize" else 1


def _sums_by_total(layout: Layout) -> dict[int, Sum]:
    """The equations that give their widest variable as a sum of the others."""
    domains, found = layout.domains, {}
    for node, ways in layout.duties:
        if isinstance(node, Sum) and node.is_equation() and ways == EXACT:
            spans = [abs(c) * (domains[ref][-1] - domains[ref][0]) for ref, c in node.terms()]
            widest = max(spans)
            for ref, coefficient, span in zip(node.args, node.coefficients, spans):
                if abs(coefficient) == 1 and span == widest > 1:
                    found[ref] = node
    return found


def preferences(layout: Layout, encoding: Encoding) -> list[tuple[int, int]]:
    """(weight, literal) pairs. The cost is a constant plus the weights of the false literals.

    Sums are opened up, since their terms say more about a good solution than the bits of a total do.
    """
    if encoding.objective is None or encoding.objective.size == 1:
        return []
    sums = _sums_by_total(layout)
    opened: set[Node] = set()
    terms = [(cost_sign(layout), layout.problem.ref_of(layout.problem.model.solve.objective))]
    wishes = []
    while terms:
        factor, ref = terms.pop()
        node = sums.get(ref)
        if node is not None and node not in opened:
            opened.add(node)
            factor *= -node.coefficient(ref)
            terms += [(factor * c, arg) for arg, c in node.terms() if arg != ref]
            continue
        for weight, literal in encoding.variables.integer(ref).reading()[1]:
            if literal not in (YES, NO):
                wishes.append((abs(factor) * weight, -literal if factor > 0 else literal))
    return wishes
