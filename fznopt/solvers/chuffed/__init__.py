"""Chuffed, in version 0.13.1."""

from __future__ import annotations

from fznopt.solvers.chuffed.faults import FAULTS
from fznopt.solvers.chuffed.searches import SEARCHES
from fznopt.solvers.manners import Manners
from fznopt.solvers.solver import RELATIONS, Names, Numbers, Solver
from fznopt.solvers.tuning import Tuning


def _lacks(name: str) -> bool:
    if name.endswith("_imp") and not name.startswith(("int_", "bool_eq")):
        return True
    return name.startswith(("array_bool_xor", "array_bool_or", "array_int_m", "bool_lin_", "int_in"))


CHUFFED = Solver(
    "chuffed",
    largest_integer=500_000_000,  # the bound that it gives to `var int`
    takes_assumptions=True,
    numbers=Numbers(2**31 - 1, 2**31 - 1, cut=500_000_000, takes_floats=False),
    names=Names(
        lacks=_lacks,
        listed=(
            *(f"int_{relation}_imp" for relation in RELATIONS),
            *("bool_sum_eq", "bool_sum_le", "bool_sum_ge"),
            *("fzn_all_different_int", "chuffed_table_int", "chuffed_disjunctive_strict"),
        ),
    ),
    tuning=Tuning(
        widest=1000,  # past that it makes a variable's literals lazily, which is several times slower
        smallest_clique=7,
        scaled_copies=False,
        disjunctive=True,
        partial_sums=True,
        keeps_orderings=True,
        cheap_clauses=True,
        joined_halves=False,
    ),
    manners=Manners(
        streams=True,
        has_threads=False,
        takes_seed=True,
        start_seconds=0.005,
        keeps_original=(False, True),
        successor="phases",
        share=lambda facts: 4 if facts.optimises else 8,
        tuning_values="verbosity restart restart-base restart-scale switch-to-vsids-after sat-polarity "
        "eager-limit sat-var-limit n-of-learnts learnts-mlimit",
        tuning_switches="verbose prop-fifo vsids toggle-vsids branch-random sbps lazy finesse learn "
        "sort-learnt-level one-watch bin-clause-opt introduced-heuristic use-var-is-introduced "
        "exclude-introduced decide-introduced fd-simplify sat-simplify cumu-global disj-edge-find "
        "disj-set-bp mdd",
    ),
    searches=SEARCHES,
    faults=FAULTS,
    needs_consistent_root=True,
)
