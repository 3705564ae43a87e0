"""The global constraints, named without a solver's prefix (fzn_, gecode_, chuffed_)."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Sequence, Set
from itertools import combinations, compress, pairwise, product

from fznopt.verify.meaning import COMPARISONS, Meaning, function

Ints = Sequence[int]


def _all_different(xs: Ints) -> bool:
    return len(set(xs)) == len(xs)


def _cardinality_between(xs: Ints, cover: Ints, lows: Ints, highs: Ints) -> bool:
    return all(low <= xs.count(value) <= high for value, low, high in zip(cover, lows, highs))


def _cardinality(xs: Ints, cover: Ints, counts: Ints) -> bool:
    return _cardinality_between(xs, cover, counts, counts)


def _count_limits(xs: Ints, _cover: Ints, counts: Ints) -> list[tuple[int, range]]:
    return [(count, range(len(xs) + 1)) for count in counts]


def _closed(holds: Callable[..., bool]) -> Meaning:
    return Meaning(lambda xs, cover, *rest: set(xs) <= set(cover) and holds(xs, cover, *rest))


def _table(xs: Ints, cells: Ints) -> bool:
    return not xs or any(cells[start : start + len(xs)] == xs for start in range(0, len(cells), len(xs)))


def _column_limits(xs: Ints, cells: Ints) -> list[tuple[int, Ints]]:
    return [(x, cells[column :: len(xs)]) for column, x in enumerate(xs)]


def _regular(word: Ints, _states: int, symbols: int, steps: Ints, state: int, final: Container[int]) -> bool:
    for symbol in word:
        if state == 0 or not 1 <= symbol <= symbols:
            return False
        state = steps[(state - 1) * symbols + symbol - 1]
    return state != 0 and state in final


def _cost_regular(
    word: Ints, states: int, symbols: int, steps: Ints, costs: Ints, state: int, final: Container[int]
) -> int | None:
    if not _regular(word, states, symbols, steps, state, final):
        return None
    total = 0
    for symbol in word:
        cell = (state - 1) * symbols + symbol - 1
        state, total = steps[cell], total + costs[cell]
    return total


def _windows(hits: Sequence[bool], width: int, least: int, most: int) -> bool:
    return all(least <= sum(hits[at : at + width]) <= most for at in range(len(hits) - width + 1))


def _inverse(forward: Ints, forward_base: int, backward: Ints, backward_base: int) -> bool:
    """Each base is the value that stands for the first position of the other array."""
    pairs = {(i, j - forward_base) for i, j in enumerate(forward)}
    return pairs == {(i - backward_base, j) for j, i in enumerate(backward)}


def _inverse_pairs(
    forward: Ints, forward_base: int, backward: Ints, backward_base: int
) -> list[tuple[Meaning, tuple[int, ...]]]:
    tied = Meaning(lambda x, j, y, i: (x == j) == (y == i))
    return [
        (tied, (x, j, y, i))
        for i, x in enumerate(forward, backward_base)
        for j, y in enumerate(backward, forward_base)
    ]


def _one_cycle(successors: Ints, base: int, may_skip: bool) -> bool:
    following = [node - base for node in successors]
    if sorted(following) != list(range(len(following))):
        return False
    members = [node for node, successor in enumerate(following) if not may_skip or successor != node]
    if not members:
        return True
    node, length = following[members[0]], 1
    while node != members[0]:
        node, length = following[node], length + 1
    return length == len(members)


def _cumulative(starts: Ints, durations: Ints, uses: Ints, capacity: int) -> bool:
    tasks = list(zip(starts, durations, uses))
    return all(
        sum(use for start, duration, use in tasks if start <= time < start + duration) <= capacity
        for time in starts
    )


def _apart(start: int, length: int, other_start: int, other_length: int) -> bool:
    return start + length <= other_start or other_start + other_length <= start


def _disjunctive_strict(starts: Ints, durations: Ints) -> bool:
    return all(d >= 0 for d in durations) and all(
        _apart(*a, *b) for a, b in combinations(zip(starts, durations), 2)
    )


def _disjunctive(starts: Ints, durations: Ints) -> bool:
    """A task that takes no time may sit inside another."""
    return _disjunctive_strict([s for s, d in zip(starts, durations) if d], [d for d in durations if d])


def _present(is_present: Sequence[bool], *columns: Ints) -> list[Ints]:
    return [list(compress(column, is_present)) for column in columns]


def _optional_cumulative(
    starts: Ints, durations: Ints, uses: Ints, flags: Sequence[bool], capacity: int
) -> bool:
    return _cumulative(starts, durations, [use * flag for use, flag in zip(uses, flags)], capacity)


def _no_overlap(xs: Ints, widths: Ints, ys: Ints, heights: Ints) -> bool:
    boxes = zip(zip(xs, widths), zip(ys, heights))
    return all(_apart(*a[0], *b[0]) or _apart(*a[1], *b[1]) for a, b in combinations(boxes, 2))


def _precedes(first: int, second: int, xs: Ints) -> bool:
    return second not in xs or first in xs[: xs.index(second)]


def _bin_packing_load(loads: Ints, bins: Ints, weights: Ints, base: int = 1) -> bool:
    return all(0 <= b - base < len(loads) for b in bins) and all(
        load == sum(w for b, w in zip(bins, weights) if b == place) for place, load in enumerate(loads, base)
    )


def _shifted_element(index: int, first: int, xs: Ints) -> int | None:
    return dict(enumerate(xs, first)).get(index)


def _matrix_element(row: int, column: int, xs: Ints, rows: Set[int], columns: Set[int]) -> int | None:
    return dict(zip(product(sorted(rows), sorted(columns)), xs)).get((row, column))


def _position_of(pick: Callable[[Ints], int]) -> Meaning:
    return function(lambda xs, base=0: xs.index(pick(xs)) + base if xs else None)


def _ordered(compare: Callable[[int, int], bool]) -> Meaning:
    return Meaning(lambda xs: all(compare(a, b) for a, b in pairwise(xs)))


# Names that share a meaning are joined by spaces.
_ROWS: dict[str, Meaning] = {
    "all_different_int all_different_set all_different alldifferent": Meaning(_all_different),
    "alldifferent_except_0": Meaning(lambda xs: _all_different([x for x in xs if x])),
    "all_equal_int": Meaning(lambda xs: len(set(xs)) <= 1),
    "global_cardinality": Meaning(_cardinality, limits=_count_limits),
    "global_cardinality_closed": _closed(_cardinality)._replace(limits=_count_limits),
    "global_cardinality_low_up": Meaning(_cardinality_between),
    "global_cardinality_low_up_closed": _closed(_cardinality_between),
    "int_element bool_element var_int_element var_bool_element": function(_shifted_element),
    "int_element2d bool_element2d": function(_matrix_element),
    "count count_eq count_eq_par": function(lambda xs, value: xs.count(value)),
    "among": function(lambda xs, values: sum(x in values for x in xs), result=0),
    "nvalue": function(lambda xs: len(set(xs)), result=0),
    "at_least_int": Meaning(lambda n, xs, value: xs.count(value) >= n),
    "at_most_int": Meaning(lambda n, xs, value: xs.count(value) <= n),
    "exactly_int": Meaning(lambda n, xs, value: xs.count(value) == n),
    "member_int member_bool": Meaning(operator.contains),
    "table_int table_bool": Meaning(_table, limits=_column_limits),
    "regular": Meaning(_regular),
    "chuffed_cost_regular": function(_cost_regular),
    "among_seq_int": Meaning(lambda xs, values, *window: _windows([x in values for x in xs], *window)),
    "among_seq_bool": Meaning(lambda xs, value, *window: _windows([x == value for x in xs], *window)),
    "array_int_lq array_bool_lq lex_lesseq_int lex_lesseq_bool": Meaning(operator.le),
    "array_int_lt array_bool_lt lex_less_int lex_less_bool": Meaning(operator.lt),
    "increasing_int increasing_bool": _ordered(operator.le),
    "decreasing_int decreasing_bool": _ordered(operator.ge),
    "strictly_increasing_int": _ordered(operator.lt),
    "sort": Meaning(lambda xs, ys: sorted(xs) == list(ys)),
    "inverse": Meaning(lambda forward, backward: _inverse(forward, 1, backward, 1)),
    "inverse_offsets": Meaning(_inverse, implies=_inverse_pairs),
    "circuit": Meaning(lambda xs, base=1: _one_cycle(xs, base, may_skip=False)),
    # As in MiniZinc's decomposition, and unlike in Gecode, a lone node is no circuit.
    "chuffed_circuit": Meaning(lambda xs, base: len(xs) != 1 and _one_cycle(xs, base, may_skip=False)),
    "gecode_circuit": Meaning(lambda base, xs: _one_cycle(xs, base, may_skip=False)),
    "subcircuit": Meaning(lambda xs, base=1: _one_cycle(xs, base, may_skip=True)),
    "cumulative cumulatives cumulative_vars": Meaning(_cumulative),
    "disjunctive": Meaning(_disjunctive),
    "disjunctive_strict schedule_unary": Meaning(_disjunctive_strict),
    "schedule_unary_optional": Meaning(lambda xs, ds, flags: _disjunctive_strict(*_present(flags, xs, ds))),
    "schedule_cumulative_optional": Meaning(_optional_cumulative),
    "nooverlap": Meaning(_no_overlap),
    "diffn": Meaning(lambda xs, ys, widths, heights: _no_overlap(xs, widths, ys, heights)),
    "value_precede value_precede_int": Meaning(_precedes),
    "precede": Meaning(lambda xs, first, second: _precedes(first, second, xs)),
    "seq_precede": Meaning(lambda xs: all(_precedes(x - 1, x, xs) for x in xs if x > 1)),
    "bin_packing_load": Meaning(_bin_packing_load),
    "minimum_int": function(lambda xs: min(xs, default=None), result=0),
    "maximum_int": function(lambda xs: max(xs, default=None), result=0),
    "gecode_link_set_to_booleans": function(
        lambda flags, first: frozenset(value for value, flag in enumerate(flags, first) if flag), result=0
    ),
    "disjoint": Meaning(lambda a, b: not a & b),
}
for _name, _pick in ("minimum", min), ("maximum", max):
    _ROWS[
        f"gecode_{_name}_arg_int gecode_{_name}_arg_int_offset gecode_{_name}_arg_bool_offset "
        f"chuffed_{_name}_arg_bool"
    ] = _position_of(_pick)


def _bounds_count(comparison: str) -> Meaning:
    return Meaning(lambda xs, value, bound: COMPARISONS[comparison](bound, xs.count(value)))


for _name, _comparison in {"neq": "ne", "leq": "le", "lt": "lt", "geq": "ge", "gt": "gt"}.items():
    _ROWS[f"count_{_name} count_{_name}_par"] = _bounds_count(_comparison)

GLOBALS = {name: meaning for names, meaning in _ROWS.items() for name in names.split()}
