"""Chuffed's faults, as seen in version 0.13.1."""

from __future__ import annotations

import operator
from itertools import combinations
from typing import TYPE_CHECKING

from fznopt.solvers.mending import arithmetic
from fznopt.solvers.mending.fault import SolverFault
from fznopt.solvers.mending.forms import (
    DOMAIN,
    NO_RESULT,
    has_repeats,
    is_empty,
    shifted,
    without_domain_mark,
)
from fznopt.solvers.solver import RELATIONS

if TYPE_CHECKING:
    from fznopt.flatzinc.model import Expr
    from fznopt.solvers.mending.workbench import Workbench

_EAGER_LIMIT = 1000  # the literals of a wider variable are made as they are needed
_SUMS = tuple(f"int_lin_{relation}{suffix}" for relation in RELATIONS for suffix in ("", "_reif"))


def _has_idle_terms(out: Workbench, weights: Expr, *_: Expr) -> bool:
    return 0 in (out.members(weights) or (0,))


def _without_zero_weights(out: Workbench, weights: Expr, items: Expr, rhs: int, *result: Expr) -> None:
    terms = [term for term in zip(out.members(weights), out.members(items)) if term[0]]
    if terms:
        out.repost(*zip(*terms), rhs, *result)
    else:
        holds = getattr(operator, out.current.name.split("_")[2])(0, rhs)
        out.post("bool_eq", *result or [True], holds)


def _has_instants(out: Workbench, _: Expr, durations: Expr) -> bool:
    return 0 in out.members(durations)


def _instants_apart(out: Workbench, starts: Expr, durations: Expr) -> None:
    """A task that takes no time may not lie inside another."""
    tasks = list(zip(out.members(starts), out.members(durations)))
    lasting = [task for task in tasks if task[1]]
    for instant in (start for start, duration in tasks if not duration):
        for start, duration in lasting:
            before = out.test("int_le_reif", instant, start)
            out.clause([before, out.test("int_lin_le_reif", [1, -1], [start, instant], -duration)])
    if len(lasting) > 1:
        out.repost(*zip(*lasting))


def _has_odd_starts(out: Workbench, starts: Expr, _: Expr) -> bool:
    return any(
        len(out.ranges(start)) > 2 or -out.endless < out.low(start) < 0 for start in out.members(starts)
    )


def _with_plain_starts(out: Workbench, starts: Expr, durations: Expr) -> None:
    """From 0 on, and without holes."""
    offset = -min([0, *(low for low in map(out.low, out.members(starts)) if low > -out.endless)])
    plain = [
        shifted(out, start, offset) if offset or len(out.ranges(start)) > 2 else start
        for start in out.members(starts)
    ]
    out.repost(plain, durations)


def _precedence(out: Workbench, first: int, second: int, items: Expr) -> None:
    seen: list[Expr] = []
    for item in out.members(items):
        out.clause(seen, [out.test("int_eq_reif", item, second)])
        is_first = out.test("int_eq_reif", item, first)
        seen = [out.test("bool_or", *seen, is_first) if seen else is_first]


def _first_true(out: Workbench, flags: Expr, first: int, place: Expr) -> None:
    out.post("int_le", first, place)
    out.post("int_lt", place, first + len(out.members(flags)))
    seen = out.members(flags)[0]
    for number, flag in enumerate(out.members(flags)[1:], first + 1):
        out.post("int_eq_reif", place, number, out.test("bool_lt_reif", seen, flag))
        seen = out.test("bool_or", seen, flag)


def _may_leave_the_graph(out: Workbench, successors: Expr, first: int) -> bool:
    last = first + len(out.members(successors)) - 1
    return not all(out.is_within(each, first, last) for each in out.members(successors)) or last < first


def _within_the_graph(out: Workbench, successors: Expr, first: int) -> None:
    last = first + len(out.members(successors)) - 1
    inside = [
        each if out.is_within(each, first, last) else out.total([(1, each)], low=first, high=last)
        for each in out.members(successors)
    ]
    if inside:
        out.repost(inside, first)


def _with_walk(out: Workbench, successors: Expr, first: int) -> None:
    """It overlooks a short cycle if the successors are fixed before the search."""
    count = len(out.members(successors))
    node: Expr = first
    for step in range(1, count + 1):
        index = out.total([(1, node)], 1 - first)
        node = out.define("array_var_int_element", index, successors, low=first, high=first + count - 1)
        out.post("int_ne" if step < count else "int_eq", node, first)
    out.repost(successors, first)


def _cells(
    out: Workbench, word: Expr, states: int, symbols: int, steps: Expr, state: Expr, finals: Expr
) -> list[Expr]:
    """An automaton's run, as its places in the table of steps."""
    cells = []
    for symbol in out.members(word):
        cells.append(
            out.total([(symbols, state), (1, out.total([(1, symbol)], low=1, high=symbols))], -symbols)
        )
        state = out.define("array_int_element", cells[-1], steps, low=1, high=states)
    out.post("set_in", state, finals)
    return cells


def _costed_run(out: Workbench, *args: Expr) -> None:
    word, states, symbols, steps, costs, start, finals, total = args
    low, high = min(out.members(costs)), max(out.members(costs))
    cells = _cells(out, word, states, symbols, steps, start, finals)
    out.equate(
        [(1, out.define("array_int_element", cell, costs, low=low, high=high)) for cell in cells], 0, total
    )


def _has_lazy_literals(out: Workbench, *args: Expr) -> bool:
    items = [item for arg in args for item in out.members(arg) or (arg,) if out.is_variable(item)]
    return any(out.high(item) - out.low(item) > _EAGER_LIMIT for item in items)


def _is_wide_with_holes(out: Workbench, item: Expr) -> bool:
    return len(out.ranges(item)) > 2 and _has_lazy_literals(out, item)


def _without_wide_holes(out: Workbench, items: Expr) -> None:
    out.repost(
        [shifted(out, item, 0) if _is_wide_with_holes(out, item) else item for item in out.members(items)]
    )


def _rising_maxima(out: Workbench, items: Expr) -> None:
    highest: Expr = 0
    for count, item in enumerate(out.members(items), 1):
        before, highest = highest, out.define("int_max", highest, item, low=0, high=count)
        out.post("int_lin_le", [1, -1], [highest, before], 1)


def _has_one_column(out: Workbench, columns: Expr, _: Expr) -> bool:
    return len(out.members(columns)) == 1


def _membership(out: Workbench, columns: Expr, cells: Expr) -> None:
    out.post("set_in", *out.members(columns), out.values(out.members(cells)))


def _index_may_miss(out: Workbench, index: Expr, items: Expr, *_: Expr) -> bool:
    return not out.is_within(index, 1, len(out.members(items)))


def _with_clamped_index(out: Workbench, index: Expr, items: Expr, result: Expr, control: Expr) -> None:
    count = len(out.members(items))
    raised = out.define("int_max", index, 1, low=1, high=max(1, out.high(index)))
    clamped = out.define("int_min", raised, count, low=1, high=count)
    out.clause([out.test("int_eq_reif", index, clamped)], [control])
    out.repost(clamped, items, result, control)


def _is_odd_distinction(out: Workbench, items: Expr, control: Expr) -> bool:
    is_degenerate = is_empty(out, items) or has_repeats(out, items) or not out.is_variable(control)
    return is_degenerate or bool(out.current.annotations) or _has_lazy_literals(out, items)


def _pairs_differ(out: Workbench, items: Expr, control: Expr) -> None:
    for pair in combinations(out.members(items), 2):
        out.clause([out.test("int_ne_reif", *pair)], [control])


def _constants_equal(out: Workbench, first: bool, second: bool, control: Expr) -> None:
    out.clause([first == second], [control])


def _with_variable_result(out: Workbench, item: Expr, values: Expr, result: bool) -> None:
    out.post("bool_eq", out.test("set_in_reif", item, values), result)


FAULTS = (
    NO_RESULT,
    # It rounds down where the signs differ, and aborts where one is open.
    SolverFault("negative-division", ("int_div",), 3, arithmetic.quotient, arithmetic.may_divide_negatives),
    SolverFault("remainder", ("int_mod",), 3, arithmetic.remainder, only_aborts=True),
    SolverFault("power", ("int_pow",), 3, arithmetic.power),
    # It takes an empty sum for true. On a zero weight, which MiniZinc never writes, it aborts.
    SolverFault(
        "idle-terms", _SUMS, None, _without_zero_weights, _has_idle_terms, signs=("([],[],", "[1..0]")
    ),
    SolverFault("zero-duration", ("chuffed_disjunctive_strict",), 2, _instants_apart, _has_instants),
    SolverFault("odd-starts", ("chuffed_disjunctive_strict",), 2, _with_plain_starts, _has_odd_starts, True),
    SolverFault("value-precedence", ("chuffed_value_precede",), 3, _precedence),
    SolverFault("first-true", ("chuffed_maximum_arg_bool",), 3, _first_true),
    SolverFault(
        "successor-out-of-range",
        ("chuffed_circuit", "chuffed_subcircuit"),
        2,
        _within_the_graph,
        _may_leave_the_graph,
    ),
    SolverFault("fixed-circuit", ("chuffed_circuit",), 2, _with_walk),
    SolverFault(
        "short-word",
        ("chuffed_regular",),
        6,
        _cells,
        lambda out, word, *_: len(out.members(word)) < 2,
        only_aborts=True,
        signs=(),
    ),
    SolverFault("cost-regular", ("chuffed_cost_regular",), 8, _costed_run, only_aborts=True),
    SolverFault("wide-precedence", ("chuffed_seq_precede",), 1, _rising_maxima, _has_lazy_literals),
    SolverFault(
        "wide-domain-consistency",
        ("fzn_all_different_int", "array_var_int_element"),
        None,
        without_domain_mark,
        lambda out, *args: out.is_marked(*DOMAIN) and _has_lazy_literals(out, *args),
        signs=("::domain",),
    ),
    SolverFault(
        "wide-holes",
        ("fzn_all_different_int",),
        1,
        _without_wide_holes,
        lambda out, items: any(_is_wide_with_holes(out, item) for item in out.members(items)),
        only_aborts=True,
        signs=(),
    ),
    SolverFault(
        "one-column", ("chuffed_table_int",), 2, _membership, _has_one_column, only_aborts=True, signs=()
    ),
    SolverFault(
        "index-out-of-range", ("array_var_int_element_imp",), 4, _with_clamped_index, _index_may_miss
    ),
    SolverFault(
        "half-reified-distinction", ("fzn_all_different_int_imp",), 2, _pairs_differ, _is_odd_distinction
    ),
    SolverFault(
        "constant-equivalence",
        ("bool_eq_imp",),
        3,
        _constants_equal,
        lambda out, first, second, _: not out.is_variable(first) and not out.is_variable(second),
        only_aborts=True,
        signs=("bool_eq_imp(true,", "bool_eq_imp(false,"),
    ),
    SolverFault(
        "constant-membership",
        ("set_in_reif",),
        3,
        _with_variable_result,
        lambda out, _, __, result: not out.is_variable(result),
        only_aborts=True,
        signs=(),
    ),
)
