"""What the optimiser's report says about the optimised file's chances."""

from __future__ import annotations

from enum import Enum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fznopt.report import Report

# These cut the search itself, often many times over. The rest mostly make each node cheaper.
_REASONING = ("implied-sums", "differences", "ac-cse", "active-ac-cse")
# So do these, but one rewrite may be all that it takes, or of no use.
_PROMISING = ("surrogate", "totals", "group-terms", "cases", "factor", "symmetry", "dominance", "shifts")
_RESHAPING = (
    "combine",
    "disjunctive",
    "inverse",
    "aggregate",
    "shave",
    "tabulate",
    "lex",
    "extrema",
    "dual-fixing",
)
_CONSTRAINTS_PER_INFERENCE = 50
_NOTABLY_SMALLER = 0.8


class Prospects(Enum):
    SAME = "same"  # not worth a runner
    OUTSIDER = "outsider"
    CONTENDER = "contender"  # gets all the time that the original can spare
    FAVOURITE = "favourite"  # leads before it has shown anything


def inferences_in(report: Report) -> tuple[str, ...]:
    busy = [name for name, entry in report.passes.items() if entry.rules.total()]
    return tuple(name for name in busy if name in _REASONING + _PROMISING)


def prospects_of(report: Report) -> Prospects:
    def rewrites(names: tuple[str, ...]) -> int:
        return sum(report.passes[name].rules.total() for name in names if name in report.passes)

    if report.kept_because:
        return Prospects.SAME
    if report.unsatisfiable or rewrites(_REASONING) * _CONSTRAINTS_PER_INFERENCE > report.before.constraints:
        return Prospects.FAVOURITE
    if inferences_in(report):
        return Prospects.CONTENDER
    if rewrites(_RESHAPING) or sum(report.after) < _NOTABLY_SMALLER * sum(report.before):
        return Prospects.OUTSIDER
    return Prospects.SAME
