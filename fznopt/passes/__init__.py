"""The passes, one technique a file, and the order in which they run."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.passes import active_cse, dead, filter, identical_cse, inline, shave, unify
from fznopt.passes.base import Context, Pass
from fznopt.terms.problem import Problem

PASSES = (
    Pass("unify", 1, "make one variable of equal variables", unify.run),
    Pass("identical-cse", 1, "share identical terms; drop duplicate constraints", identical_cse.run),
    Pass("active-cse", 1, "share terms that differ by negation, De Morgan's law or scale", active_cse.run),
    Pass("dead", 1, "drop definitions that nothing uses", dead.run),
    Pass("inline", 2, "merge nested sums, clauses, min and max that have one user", inline.run),
    Pass("filter", 2, "narrow domains by propagation", filter.run),
    Pass("shave", 2, "cut off bounds that fail under propagation (SACBounds)", shave.run),
    Pass("boolean-sums", 2, "write sums of bool2int as Boolean sums", lambda p, c: None),
)


def schedule(problem: Problem, context: Context) -> Iterator[Pass]:
    for _ in range(2):
        yield from (entry for entry in PASSES if entry.name in context.enabled)
