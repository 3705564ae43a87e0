"""Gecode, in versions 6.2 and 6.4."""

from __future__ import annotations

from fznopt.solvers.gecode.faults import FAULTS
from fznopt.solvers.gecode.searches import LOCAL_SEARCHES, SEARCHES
from fznopt.solvers.manners import Manners
from fznopt.solvers.solver import RELATIONS, Names, Numbers, Solver
from fznopt.solvers.tuning import UNLIMITED, Tuning

GECODE = Solver(
    "gecode",
    largest_integer=2_000_000_000,  # it aborts past 2,147,483,646, and a normal form may add a little
    numbers=Numbers(2**31 - 2, 2**31 - 2, cut=2**31 - 2),
    names=Names(
        lacks=lambda name: name.startswith("bool_sum_"),
        # Both versions accept `gecode_` before any name that they know.
        listed=(
            *(f"{kind}_{relation}_imp" for kind in ("int", "int_lin", "bool_lin") for relation in RELATIONS),
            *(f"bool_lin_{relation}" for relation in RELATIONS),
            *(f"gecode_array_{base}_{order}" for base in ("int", "bool") for order in ("lt", "lq")),
            *("array_int_minimum", "array_int_maximum", "gecode_int_pow"),
            *("gecode_count", "gecode_global_cardinality", "gecode_global_cardinality_low_up"),
            *("gecode_all_different_int", "gecode_table_int", "gecode_link_set_to_booleans"),
            *("gecode_schedule_unary", "gecode_bin_packing_load"),
        ),
        unlisted=(
            *("array_bool_xor", "bool_clause_reif", "set_card", "set_intersect"),
            *(f"bool_lin_{each}_reif" for each in RELATIONS),
        ),
    ),
    tuning=Tuning(
        widest=UNLIMITED,
        widest_column=UNLIMITED,
        widest_lookup=UNLIMITED,
        widest_slack=UNLIMITED,
        table_rows=1_000_000,
        new_resources=True,
        switches=True,
        wide_tables=True,
        cages=True,
        listed_sets=True,
        weighted_sums=True,
    ),
    manners=Manners(
        streams=True,
        counts_improvements=True,
        takes_seed=True,
        gains_by_probes=True,
        start_seconds=0.025,
        takes_verbose=False,
        # It has no free search of its own and learns nothing, so the others often beat it.
        keeps_original=(False, False),
        guest_weight=5,
        share=lambda facts: 3.5 if facts.optimises else 0.5,
        opening=0.5,
        tuning_values="c-d a-d decay restart restart-base restart-scale nogoods-limit",
        tuning_switches="nogoods",
    ),
    searches=SEARCHES,
    local_searches=LOCAL_SEARCHES,
    faults=FAULTS,
    # It orders sets by their characteristic functions, which is an order too.
    own_meanings=("set_lt", "set_le", "set_gt", "set_ge"),
    constants_in_search=True,
)
