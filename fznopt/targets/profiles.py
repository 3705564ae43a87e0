"""What is known of each solver beyond its library. A solver with no row here gets the one for std."""

from __future__ import annotations

from fznopt.rebuild.builtins import BUILTINS
from fznopt.records import NamedTuple
from fznopt.terms.domains import INFINITY


class Tuning(NamedTuple):
    """What was measured to pay."""

    sum_saving: int = 20  # the terms that an extraction must save to pay by size alone
    connective_saving: int = 30
    widest: int = 1000  # the widest range of an extracted sum
    table_rows: int = 150_000  # in all new tables together
    # Chuffed spends time and memory on the whole range of these, however few values they take.
    widest_column: int = 2000  # of a new table
    widest_lookup: int = 20_000  # the result of a new element of constants
    widest_slack: int = 100_000  # in the surrogate; each new bound of a wide one is a literal to learn on
    smallest_clique: int = 4  # of disequalities that become an alldifferent, unless they use every value
    fewest_weights: int = 3  # that a sum gives a group of exclusive literals, for them to become one look-up
    cases: bool = True  # an element in place of its implications
    surrogate: bool = True  # a second sum for the objective
    shifts: bool = True  # holding a decision to its stops
    wide_tables: bool = False  # for all the constraints within a small scope
    keeps_orderings: bool = False  # no table for inequalities, whose literals a learning solver needs
    cages: bool = False  # a table for a short sum of different variables
    listed_sets: bool = False  # a membership test with holes, in place of the comparisons that make it up
    scaled_copies: bool = True  # replacing a variable that is a multiple of another
    disjunctive: bool = False  # in place of its pairs
    weighted_sums: bool = False  # bool_lin_* in place of bool2int and int_lin_*
    cheap_clauses: bool = False  # a clause costs next to nothing, so none is traded for a reification
    merged_controls: bool = False  # a half-reification controlled by another's negation, to save a clause


class Profile(NamedTuple):
    """The names are those that every supported version reads; tests/targets/ puts each to the solver."""

    tuning: Tuning
    unlisted: frozenset[str] = frozenset()  # read, though its library does not declare them
    listed: frozenset[str] = frozenset()  # stands in for the library, where that cannot be found
    lacking: frozenset[str] = frozenset()  # in a file compiled for another solver, these must be rewritten
    constants_in_search: bool = False  # Chuffed aborts on one in bool_search
    needs_consistent_root: bool = False  # Chuffed aborts on some constraints that fail as it reads them


def _builtins(*prefixes: str) -> frozenset[str]:
    return frozenset(name for name in BUILTINS if name.startswith(prefixes))


_RELATIONS = ("eq", "ne", "le", "lt", "ge", "gt")
_HALF_COMPARISONS = frozenset(f"int_{relation}_imp" for relation in _RELATIONS)
_NOT_IN_GECODE = _builtins("bool_sum_")
_NOT_IN_CHUFFED = _builtins("array_bool_xor", "array_int_m", "bool_lin_", "int_in") | frozenset(
    name for name in BUILTINS if name.endswith("_imp") and not name.startswith(("int_", "bool_eq"))
)

PROFILES = {
    "gecode": Profile(
        Tuning(
            widest=INFINITY,
            widest_column=INFINITY,
            widest_lookup=INFINITY,
            widest_slack=INFINITY,
            table_rows=1_000_000,
            wide_tables=True,
            cages=True,
            listed_sets=True,
            weighted_sums=True,
            merged_controls=True,
        ),
        unlisted=frozenset(
            ("array_bool_xor", "bool_clause_reif", *(f"bool_lin_{relation}_reif" for relation in _RELATIONS))
        ),
        # Gecode 6.2 and 6.4 both accept `gecode_` before any name that they know.
        listed=_HALF_COMPARISONS.union(
            (f"int_lin_{relation}_imp" for relation in _RELATIONS),
            (f"bool_lin_{relation}{suffix}" for relation in _RELATIONS for suffix in ("", "_imp")),
            (f"gecode_array_{base}_{order}" for base in ("int", "bool") for order in ("lt", "lq")),
            ("array_int_minimum", "array_int_maximum", "gecode_int_pow"),
            ("gecode_count", "gecode_global_cardinality", "gecode_global_cardinality_low_up"),
            ("gecode_all_different_int", "gecode_table_int"),
            ("gecode_schedule_unary", "gecode_inverse_offsets", "gecode_bin_packing_load"),
        ),
        lacking=_NOT_IN_GECODE,
        constants_in_search=True,
    ),
    "chuffed": Profile(
        Tuning(
            widest=1000,  # past that it makes a variable's literals lazily, which is several times slower
            smallest_clique=7,
            scaled_copies=False,
            disjunctive=True,
            keeps_orderings=True,
            cheap_clauses=True,
        ),
        listed=_HALF_COMPARISONS.union(
            ("bool_sum_eq", "bool_sum_le", "bool_sum_ge"),
            ("fzn_all_different_int", "chuffed_table_int", "chuffed_disjunctive_strict", "inverse_offsets"),
        ),
        lacking=_NOT_IN_CHUFFED | _builtins("array_bool_or"),
        needs_consistent_root=True,
    ),
    "std": Profile(Tuning(), lacking=_NOT_IN_GECODE | _NOT_IN_CHUFFED, needs_consistent_root=True),
}
# A sum is encoded as a tree anyway, so any shared node is a gain while its order encoding is small.
SAT_TUNING = Tuning(
    sum_saving=-2,
    connective_saving=1,
    widest_lookup=INFINITY,
    fewest_weights=1,
    cases=False,
    surrogate=False,
    shifts=False,
    scaled_copies=False,
    cheap_clauses=True,
)
