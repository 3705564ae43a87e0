"""Which rewrites pay on a solver."""

from __future__ import annotations

from typing import NamedTuple

UNLIMITED = 1 << 63


class Tuning(NamedTuple):
    """The defaults are for a solver that has not been measured."""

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
    tabulate: bool = True  # tables and membership tests in place of small groups of constraints
    shifts: bool = True  # holding a decision to its stops
    partial_sums: bool = False  # for a solver that learns about them
    new_resources: bool = False  # they pay only where the solver reasons about their energy, and cheaply
    switches: bool = False  # a bound beside a product, where its propagator misses that
    wide_tables: bool = False  # for all the constraints within a small scope
    keeps_orderings: bool = False  # no table for inequalities, whose literals a learning solver needs
    cages: bool = False  # a table for a short sum of different variables
    listed_sets: bool = False  # a membership test with holes, in place of the comparisons that make it up
    scaled_copies: bool = True  # replacing a variable that is a multiple of another
    disjunctive: bool = False  # in place of its pairs
    weighted_sums: bool = False  # bool_lin_* in place of bool2int and int_lin_*
    cheap_clauses: bool = False  # a clause costs next to nothing, so none is traded for a reification
    joined_halves: bool = True  # one reification for the half-reifications of a test and of its opposite
