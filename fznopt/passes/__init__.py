"""The passes, one technique a file, and the order in which they run."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.passes import (
    ac_cse,
    active_ac_cse,
    active_cse,
    affine,
    aggregate,
    at_most_one,
    booleans,
    combine,
    controls,
    dead,
    differences,
    disjunctive,
    filter,
    half_reify,
    identical_cse,
    implied_sums,
    inline,
    lex,
    shave,
    subsume,
    tabulate,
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
    Pass("disjunctive", 3, "make disjunctive constraints from pairs of precedences", disjunctive.run),
    Pass("inline", 2, "merge nested sums, clauses, min and max that have one user", inline.run),
    Pass("differences", 2, "share the differences in a - b != c - d", differences.run),
    Pass("aggregate", 2, "make alldifferent and cardinality from their parts", aggregate.run),
    Pass("filter", 2, "narrow domains by propagation", filter.run),
    Pass("affine", 3, "replace shifted and scaled copies of a variable", affine.run),
    Pass("subsume", 3, "drop sums and clauses that a stronger one implies", subsume.run),
    Pass("shave", 2, "cut off bounds that fail under propagation (SACBounds)", shave.run),
    Pass("implied-sums", 2, "add the sums that alldifferent and cardinality imply", implied_sums.run),
    Pass("combine", 2, "shorten sums by the equations that they contain", combine.run),
    Pass("ac-cse", 2, "share parts of sums, products, connectives, min and max", ac_cse.run),
    Pass("active-ac-cse", 2, "let ac-cse match parts up to sign, scale or negation", active_ac_cse.run),
)
_LAST = (
    Pass("tabulate", 3, "turn small groups of constraints into tables", tabulate.run),
    Pass("at-most-one", 3, "turn cliques of binary clauses into sums", at_most_one.run),
    Pass("half-reify", 3, "half-reify sums that are wanted one way only", half_reify.run),
    Pass("controls", 3, "merge binary clauses into half-reifications", controls.run),
)
_LOWERING = (Pass("boolean-sums", 2, "write sums of bool2int as Boolean sums", lambda p, c: None),)
PASSES = _CLEANING + _MAIN + _LAST + _LOWERING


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
    for entry in _LAST:
        if due(entry):
            yield entry
    yield from clean()
