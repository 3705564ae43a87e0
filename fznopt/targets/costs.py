"""When an extraction is expected to pay on a target."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from fznopt.targets.profiles import SAT, Target
from fznopt.terms import domains as dom
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import EQ, LE, TRUE

if TYPE_CHECKING:
    from fznopt.sharing.expressions import Terms, Use
E = lambda name, default: float(os.environ.get(name, default))


def _slacks(domains: list[Domain], use: Use) -> tuple[int | None, int | None]:
    """How far the part can rise, and fall, before this user objects; None if it never does."""
    expression, scale = use
    node = expression.node
    terms = list(expression.terms.items())
    if expression.name is not None:
        terms.append((expression.name, -1))
    low, high = dom.linear_bounds(domains, terms)
    both = node.kind != LE or (node.result != TRUE and not node.half)
    rise, fall = (node.rhs - low) // abs(scale), (high - node.rhs) // abs(scale) if both else None
    return (rise, fall) if scale > 0 else (fall, rise)


def _exchanges_bounds(domains: list[Domain], part: Terms, uses: list[Use]) -> bool:
    low, high = dom.linear_bounds(domains, part.items())
    width = high - low
    slacks = [_slacks(domains, use) for use in uses]
    for side in (0, 1):
        givers = [
            place
            for place, use in enumerate(uses)
            if (slack := slacks[place][side]) is not None
            and slack <= E("KG", 2) * width
            and use.expression.node.result == TRUE
        ]
        takers = [
            place
            for place in range(len(uses))
            if (slack := slacks[place][1 - side]) is not None and slack <= E("KT", 5) * width
        ]
        if givers and takers and len({*givers, *takers}) > 1:
            return True
    return False


def paying_sum_uses(target: Target, domains: list[Domain], part: Terms, uses: list[Use]) -> list[Use]:
    if target is SAT:
        return uses
    saved = (len(uses) - 1) * (len(part) - 1) - 2
    if saved >= E("KS", 20) and all(2 * len(part) >= len(use.expression.terms) for use in uses):
        return uses
    return uses if _exchanges_bounds(domains, part, uses) else []


def connective_pays(target: Target, kind: int, part: Terms, uses: list[Use]) -> bool:
    saved = (len(uses) - 1) * (len(part) - 1) - 2
    return saved >= (1 if target is SAT else E("KC", 30))
