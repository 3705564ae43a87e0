"""Reading the globals for schedules, routes, automata and packings."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from fznopt.flatzinc.model import Expr, IntSet
from fznopt.kinds.references import Arguments, Misfit, References
from fznopt.optimiser.rebuild.shapes import Shape
from fznopt.terms.nodes import (
    Automaton,
    BinPacking,
    Boxes,
    Circuit,
    Cumulative,
    Disjunctive,
    Inverse,
    Node,
    Refs,
    Regular,
)


def _number(expr: Expr) -> int:
    if type(expr) is not int:
        raise Misfit
    return expr


def _parallel(given: References, *arrays: Expr) -> Refs:
    """Arrays of one length, end to end."""
    parts = [given.refs(array) for array in arrays]
    if len({len(part) for part in parts}) != 1:
        raise Misfit
    return tuple([ref for part in parts for ref in part])


def _cumulative(given: References, args: Arguments) -> Node:
    starts, durations, uses, capacity = args
    return Cumulative((*_parallel(given, starts, durations, uses), given.ref(capacity)))


def _disjunctive(given: References, args: Arguments, is_strict: bool = False) -> Node:
    starts, durations = args
    return Disjunctive(_parallel(given, starts, durations), is_strict)


def _strict_disjunctive(given: References, args: Arguments) -> Node:
    return _disjunctive(given, args, is_strict=True)


def _circuit(given: References, args: Arguments, may_skip: bool = False) -> Node:
    """Gecode has the offset first and Chuffed last. Without one, the first node's number is not known."""
    one, other = args
    first, array = (one, other) if type(one) is int else (other, one)
    successors = given.refs(array)
    if len(successors) < 2:  # solvers disagree on those
        raise Misfit
    return Circuit(successors, _number(first), may_skip)


def _subcircuit(given: References, args: Arguments) -> Node:
    return _circuit(given, args, may_skip=True)


def _regular(given: References, args: Arguments) -> Node:
    word, states, symbols, table, start, finals = args
    steps, count = given.numbers(table), _number(states)
    if type(finals) is not IntSet or len(steps) != count * _number(symbols):
        raise Misfit
    if not 1 <= _number(start) <= count or not all(0 <= state <= count for state in steps):
        raise Misfit
    return Regular(given.refs(word), Automaton(count, symbols, steps, start, finals.bounds))


def _inverse(given: References, args: Arguments) -> Node:
    left, first_right, right, first_left = args
    return Inverse(_parallel(given, left, right), (_number(first_left), _number(first_right)))


def _packing(given: References, args: Arguments) -> Node:
    loads, items, sizes, first = args
    bins, weights = given.refs(items), given.numbers(sizes)
    if len(bins) != len(weights) or any(weight < 0 for weight in weights):
        raise Misfit
    return BinPacking(bins + given.refs(loads), weights, _number(first))


def _boxes(given: References, args: Arguments) -> Node:
    xs, widths, ys, heights = args
    return Boxes(_parallel(given, xs, widths, ys, heights))


class _Read(Shape):
    def __init__(self, reader: Callable[[References, Arguments], Node]) -> None:
        self._reader = reader

    def read(self, given: References, args: Arguments) -> Node:
        return self._reader(given, args)


HEAVY_SHAPES: Final[dict[str, Shape]] = {
    "cumulative": _Read(_cumulative),
    "cumulatives": _Read(_cumulative),
    "cumulative_vars": _Read(_cumulative),
    "disjunctive": _Read(_disjunctive),
    "disjunctive_strict": _Read(_strict_disjunctive),
    "schedule_unary": _Read(_strict_disjunctive),
    "circuit": _Read(_circuit),
    "subcircuit": _Read(_subcircuit),
    "regular": _Read(_regular),
    "inverse_offsets": _Read(_inverse),
    "bin_packing_load": _Read(_packing),
    "nooverlap": _Read(_boxes),
}
