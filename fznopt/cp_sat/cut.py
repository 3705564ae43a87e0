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

_CUTS = [(1 << bits) - 1 for bits in range(WIDEST.bit_length(), NARROW.bit_length() - 1, -1)]


def too_wide() -> Refusal:
    return Refusal("some sum could overflow CP-SAT's 64 bits; narrow the domains, or scale the numbers down")


def _is_taken(proto: Any, domains: dict[int, Domain], cut: int) -> bool:
    for index, domain in domains.items():
        field = proto.variables[index].domain
        field.clear()
        # The search needs an answer that only improves as the cut falls.
        field.extend(dom.intersect(domain, (-cut, cut)) or (0, 0))
    return not CpSatHelper.validate_model(proto)


def cut_to_fit(model: Writer) -> int:
    """The bound that some variable was cut to, or 0. One that the model itself bounds is never cut."""
    problem, free = model.problem, dict(model.wide)
    for variable, ref in problem.sources.items() if free else ():
        if type(variable.domain) is IntSet and dom.magnitude(variable.domain.bounds) < INFINITY:
            domain = free.pop(model.index[problem.rep[ref]], (0, 0))
            if dom.magnitude(domain) > WIDEST:
                raise too_wide()
    place = 0
    if not _is_taken(model.proto, free, WIDEST):
        place = bisect_left(_CUTS, True, key=lambda cut: bool(free) and _is_taken(model.proto, free, cut))
        if place == len(_CUTS):
            raise too_wide()
        _is_taken(model.proto, free, _CUTS[place])
    cut = _CUTS[place]
    if not all(dom.overlaps(domain, (-cut, cut)) for domain in free.values()):
        raise too_wide()
    return cut if any(dom.magnitude(domain) > cut for domain in free.values()) else 0
