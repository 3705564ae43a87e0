"""The passes, one technique a file, and the order in which they run."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.passes import (
    ac_cse,
    active_ac_cse,
    active_cse,
    aggregate,
    booleans,
    combine,
    dead,
    differences,
    filter,
    identical_cse,
    implied_sums,
    inline,
    lex,
    shave,
    unify,
)
from fznopt.passes.base import Context, Pass
from fznopt.terms.problem import Problem

# Cheap and safe to repeat. They run to a fixed point at the start, and after any pass that changes much.
_CLEANING = (
    Pass("unify", 1, "make one variable of equal variables", unify.run),
    Pass("booleans", 2, "turn arithmetic on 0/1 variables into connectives", booleans.run),
    Pass("identical-cse", 1, "share identical terms; drop duplicate constraints", identical_cse.run),
    Pass("active-cse", 1, "share terms that differ by negation, De Morgan's law or scale", active_cse.run),
    Pass("dead", 1, "drop definitions that nothing uses", dead.run),
)
_MAIN = (
    Pass("lex", 2, "make lex constraints from their chains", lex.run),
    Pass("inline", 2, "merge nested sums, clauses, min and max that have one user", inline.run),
    Pass("filter", 2, "narrow domains by propagation", filter.run),
    Pass("differences", 2, "share the differences in a - b != c - d", differences.run),
    Pass("aggregate", 2, "make alldifferent and cardinality from their parts", aggregate.run),
    Pass("shave", 2, "cut off bounds that fail under propagation (SACBounds)", shave.run),
    Pass("implied-sums", 2, "add the sums that alldifferent and cardinality imply", implied_sums.run),
    Pass("combine", 2, "shorten sums by the equations that they contain", combine.run),
    Pass("ac-cse", 2, "share parts of sums, products, connectives, min and max", ac_cse.run),
    Pass("active-ac-cse", 2, "let ac-cse match parts up to sign, scale or negation", active_ac_cse.run),
)
_LOWERING = (Pass("boolean-sums", 2, "write sums of bool2int as Boolean sums", lambda p, c: None),)
PASSES = _CLEANING + _MAIN + _LOWERING


def schedule(problem: Problem, context: Context) -> Iterator[Pass]:
    seen: dict[str, int] = {}

    def due(entry: Pass) -> bool:
        return (
            entry.name in context.enabled
            and seen.get(entry.name) != problem.changes
            and not context.out_of_time()
        )

    def clean() -> Iterator[Pass]:
        for _ in range(4):
            for entry in _CLEANING:
                if due(entry):
                    yield entry
                    seen[entry.name] = problem.changes

    yield from clean()
    for entry in _MAIN:
        if due(entry):
            yield entry
            if entry.name in ("lex", "filter", "shave", "aggregate"):
                yield from clean()
    if "implied-sums" in context.enabled:
        yield Pass("implied-sums", 2, "", implied_sums.drop_unused)
    yield from clean()
    for entry in _MAIN:
        if due(entry) and entry.name in ("filter", "combine", "shave"):
            yield entry
    yield from clean()
