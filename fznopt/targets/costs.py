"""When an extraction is expected to pay on a target."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.targets.profiles import SAT, Target
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, TRUE

if TYPE_CHECKING:
    from fznopt.sharing.expressions import Terms, Use


def _width(domains: list[Domain], terms: Terms) -> int:
    return sum([abs(a) * (domains[ref][-1] - domains[ref][0]) for ref, a in terms.items()])


def paying_sum_uses(target: Target, domains: list[Domain], part: Terms, uses: list[Use]) -> list[Use]:
    if target is SAT:
        return uses
    saved = (len(uses) - 1) * (len(part) - 1) - 2
    if saved >= 20 and all(2 * len(part) >= len(use.expression.terms) for use in uses):
        return uses
    sides = set()
    for expression, scale in uses:
        node = expression.node
        if node.result == TRUE and node.kind == EQ:
            sides.add((expression, 0))
    return uses if len(sides) > 1 else []


def connective_pays(target: Target, kind: int, part: Terms, uses: list[Use]) -> bool:
    saved = (len(uses) - 1) * (len(part) - 1) - 2
    return saved >= (1 if target is SAT else 30)
