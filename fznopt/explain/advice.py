"""For each pass: what its work says of the model, and what a modeller would write."""

from __future__ import annotations

from typing import Literal, NamedTuple

# What a finding is expected to change.
SEARCH, PROPAGATION, SIZE, NOTHING_TO_WRITE = 3, 2, 1, 0

Subject = Literal["rewritten", "dropped", "unused", "merged", "linked", "sharing", "new", "domains", "solve"]


class Advice(NamedTuple):
    """In `finding`, {these} is as "these 120 disequalities", {made} as "one `alldifferent`", and
    {s} and {are} agree with {these}."""

    worth: int
    finding: str
    remedy: str
    # What it is about: constraints that were rewritten one by one, dropped, unused, merged into fewer,
    # linked by a literal or found to share a part; new constraints; the domains; or the whole problem.
    subject: Subject = "rewritten"


_SOLVER_DETAIL = "Nothing: MiniZinc has no way to say this, and fznopt does it for the solver."

# fmt: off
ADVICE = {
    "unify": Advice(SIZE, "{these} only make{s} variables equal", "Use one variable for both.", "dropped"),
    "booleans": Advice(SIZE, "{these} {are} logic on 0/1 integers",
        "Declare the variables `var bool`, and use `/\\`, `\\/` and `->` in place of the arithmetic."),
    "identical-cse": Advice(SIZE, "{these} repeat{s} another",
        "State it once. In a loop over pairs, add `where i < j`; give a repeated term a name.", "dropped"),
    "active-cse": Advice(SIZE, "{these} repeat{s} another, but for a negation or a factor",
        "Name the term or the condition once, and use that name or its negation.", "dropped"),
    "dead": Advice(SIZE, "{these} define{s} what nothing else uses",
        "Leave the definition out, or define the value with `::output_only` if it is only printed.",
        "unused"),
    "dual-fixing": Advice(SEARCH, "{these} {are} never better off with some values",
        "If one best solution is enough, declare the narrower domain.", "domains"),
    "dominance": Advice(SEARCH, "some pairs of values are beaten by another pair, which {these} rule{s} out",
        "If one best solution is enough, add such constraints.", "solve"),
    "shifts": Advice(SEARCH, "a task need only start at its earliest or when another ends, as {these} say{s}",
        "If one best solution is enough, add such constraints.", "solve"),
    "symmetry": Advice(SEARCH, "some variables or values are interchangeable, which {these} settle{s}",
        "If one best solution is enough, order them inside `symmetry_breaking_constraint`.", "solve"),
    "equivalences": Advice(SIZE, "{these} make{s} conditions imply each other",
        "Use one Boolean variable for them, or join them with `<->`."),
    "lex": Advice(PROPAGATION, "{these} {are} {made}", "Use `lex_less` or `lex_lesseq`.", "merged"),
    "disjunctive": Advice(SEARCH, "{these} {are} {made}", "Use `disjunctive` on the tasks.", "merged"),
    "inverse": Advice(SEARCH, "{these} {are} {made}", "Use `inverse` on the two arrays.", "merged"),
    "extrema": Advice(PROPAGATION, "{these} {are} {made}",
        "Define the variable with `min` or `max`.", "merged"),
    "cases": Advice(SEARCH, "{these} {are} {made}, spelt out case by case",
        "Index an array with the variable, or use `min` or `max`.", "merged"),
    "inline": Advice(SIZE, "{these} pass{es} a term through a variable that is used once",
        "Write the term in place."),
    "differences": Advice(SEARCH, "{these} {are} {made} on shared differences",
        "Give each difference a variable, and state `alldifferent` on those.", "merged"),
    "totals": Advice(SEARCH, "the loads or counts here have a known total, which {these} state{s}",
        "Use `bin_packing_load` or `global_cardinality`, or add it as a `redundant_constraint`.", "new"),
    "aggregate": Advice(SEARCH, "{these} {are} {made}", "Use the global constraint.", "merged"),
    "orderings": Advice(SEARCH, "{these} compare{s} variables that cannot be equal",
        "Give each pair one Boolean `b`, with `b <-> x < y` and `not b <-> y < x`, and use that.", "linked"),
    "filter": Advice(SIZE, "{these} {are} declared with values that the constraints rule out",
        "Declare the narrower domain, so that MiniZinc can simplify too.", "domains"),
    "affine": Advice(SIZE, "{these} {are} about a shifted or scaled copy of a variable",
        "Use the variable itself; for an index, give the array that index set."),
    "subsume": Advice(SIZE, "{these} follow{s} from a stronger one", "Keep only the stronger one."),
    "shave": Advice(SEARCH, "{these} {are} declared with bounds that fail as soon as they are tried",
        "Declare the narrower domain. The solver finds these only by search.", "domains"),
    "implied-sums": Advice(SEARCH, "the values here are all known, so {these} hold{s} too",
        "Add the sum as a `redundant_constraint`.", "new"),
    "combine": Advice(PROPAGATION, "{these} contain{s} a sum that an equation gives",
        "Put the other side of that equation in its place."),
    "ac-cse": Advice(PROPAGATION, "{these} share{s} a part",
        "Give the part a variable, and use that in each.", "sharing"),
    "active-ac-cse": Advice(PROPAGATION, "{these} share{s} a part, some with a sign or a factor",
        "Give the part a variable, and use that in each.", "sharing"),
    "factor": Advice(PROPAGATION, "{these} add{s} up products with a common factor", "Take the factor out."),
    "choices": Advice(PROPAGATION, "at most one of the conditions here holds, and {these} number{s} them",
        "Use one integer variable for the choice, and index the weights with it.", "new"),
    "group-terms": Advice(SEARCH, "{these} weigh{s} the values of a variable one by one",
        "Index an array of weights with the variable.", "sharing"),
    "surrogate": Advice(SEARCH, "the objective's terms exclude each other, which {these} tell{s} the solver",
        "Bound the objective from the constraints. These numbers fit only this instance.",
        "solve"),
    "tabulate": Advice(SEARCH, "{these} {are} about few variables, and can be {made}",
        "List the allowed combinations, as in `table` or `x in {...}`.", "merged"),
    "at-most-one": Advice(PROPAGATION, "{these} allow{s} at most one condition of a group",
        "Write `sum(conditions) <= 1`."),
    "controls": Advice(NOTHING_TO_WRITE, "{these} can share a half-reification", _SOLVER_DETAIL),
    "boolean-sums": Advice(NOTHING_TO_WRITE, "{these} can be a sum of Booleans", _SOLVER_DETAIL),
}
# fmt: on
