"""CP-SAT takes a model only if none of its sums can overflow, so `var int` must be cut to some range."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any

from ortools.sat.python.cp_model_helper import CpSatHelper

from fznopt.cp_sat.writer import NARROW, WIDEST, Writer
from fznopt.flatzinc.model import IntSet
from fznopt.optimiser.refusals import Refusal
from fznopt.terms import domains as dom
from fznopt.terms.domains import INFINITY, Domain

# Past this, CP-SAT 9.15 loses solutions of about one random model in a thousand. Mostly its presolve does.
SAFE = (1 << 31) - 1


def too_wide() -> Refusal:
    return Refusal(
        "some value or sum could overflow in CP-SAT; narrow the domains, or scale the numbers down"
    )


def _is_taken(proto: Any, domains: dict[int, Domain], cut: int) -> bool:
    for index, domain in domains.items():
        field = proto.variables[index].domain
        field.clear()
        # The search needs an answer that only improves as the cut falls.
        field.extend(dom.intersect(domain, (-cut, cut)) or (0, 0))
    return not CpSatHelper.validate_model(proto)


def cut_to_fit(model: Writer, widest: int) -> tuple[int, bool]:
    """The least bound that some variable was cut to, or 0. Only WIDEST cuts one that the model bounds.

    And whether it has cut a finite domain other than a `var int`'s, which no audit looks at.
    """
    problem, unbounded = model.problem, set()
    free = {index: domain for index, domain in model.wide.items() if domain[0] != domain[-1]}
    for variable, ref in problem.sources.items() if free else ():
        if type(variable.domain) is IntSet and dom.magnitude(variable.domain.bounds) < INFINITY:
            free.pop(model.index[problem.rep[ref]], None)
        elif not variable.domain:
            unbounded.add(model.index[problem.rep[ref]])
    cut = widest
    if not _is_taken(model.proto, free, cut):
        cuts = [widest >> shift for shift in range(1, (widest // NARROW).bit_length())] if free else []
        place = bisect_left(cuts, True, key=lambda each: _is_taken(model.proto, free, each))
        if place == len(cuts):
            raise too_wide()
        _is_taken(model.proto, free, cut := cuts[place])
    if not all(dom.overlaps(domain, (-cut, cut)) for domain in free.values()):
        raise too_wide()
    limits = {index: cut if index in free else WIDEST for index in model.wide}
    lost = [index for index, limit in limits.items() if dom.magnitude(model.wide[index]) > limit]
    is_unaudited = any(
        index not in unbounded and dom.magnitude(model.wide[index]) < INFINITY for index in lost
    )
    return min((limits[index] for index in lost), default=0), is_unaudited


def has_unsafe_numbers(model: Writer) -> bool:
    domains = [model.proto.variables[index].domain for index in model.wide]
    return model.largest_coefficient > SAFE or any(abs(end) > SAFE for domain in domains for end in domain)
