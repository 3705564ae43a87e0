"""The passes, in the order in which they run."""

from __future__ import annotations

from fznopt.passes import (
    ac_cse,
    active_ac_cse,
    active_cse,
    affine,
    aggregate,
    at_most_one,
    boolean_sums,
    booleans,
    combine,
    controls,
    dead,
    differences,
    disjunctive,
    filter,
    identical_cse,
    implied_sums,
    inline,
    inverse,
    lex,
    shave,
    subsume,
    tabulate,
    unify,
)
from fznopt.passes.base import Pass

# fmt: off
PASSES = (
    Pass("unify", 1, "make one variable of equal variables", "clean", unify.run),
    Pass("booleans", 2, "turn 0/1 arithmetic into connectives", "clean", booleans.run, booleans.finish),
    Pass("identical-cse", 1, "share identical terms; drop duplicate constraints", "clean", identical_cse.run),
    Pass("active-cse", 1, "share terms that differ by negation or scale", "clean", active_cse.run),
    Pass("dead", 1, "drop definitions that nothing uses", "clean", dead.run),
    Pass("lex", 2, "make lex constraints from their chains", "recover", lex.run),
    Pass("disjunctive", 2, "make disjunctive constraints from their pairs", "recover", disjunctive.run),
    Pass("inverse", 2, "make inverse constraints from their channels", "recover", inverse.run),
    Pass("inline", 2, "merge nested terms that have one user", "recover", inline.run),
    Pass("differences", 2, "share the differences in a - b != c - d", "recover", differences.run),
    Pass("aggregate", 2, "make alldifferent and cardinality from their parts", "recover", aggregate.run),
    Pass("filter", 2, "narrow domains by propagation", "narrow", filter.run),
    Pass("affine", 2, "replace shifted and scaled copies of a variable", "narrow", affine.run),
    Pass("subsume", 2, "drop sums and clauses that a stronger one implies", "narrow", subsume.run),
    Pass("shave", 2, "cut off bounds that fail under propagation (SACBounds)", "narrow", shave.run),
    Pass("implied-sums", 2, "add sums that globals imply", "imply", implied_sums.run, implied_sums.finish),
    Pass("combine", 2, "shorten sums by the equations that they contain", "share", combine.run),
    Pass("ac-cse", 2, "share parts of sums, products, connectives, min and max", "share", ac_cse.run),
    Pass("active-ac-cse", 2, "let ac-cse match up to sign, scale or negation", "share", active_ac_cse.run),
    Pass("tabulate", 2, "turn small groups of constraints into tables", "shape", tabulate.run),
    Pass("at-most-one", 2, "turn cliques of binary clauses into sums", "shape", at_most_one.run),
    Pass("controls", 2, "merge binary clauses into half-reifications", "shape", controls.run),
    Pass("boolean-sums", 2, "write sums of bool2int as Boolean sums", "shape", boolean_sums.run),
)
# fmt: on
