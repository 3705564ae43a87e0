"""Gecode's faults, as seen in versions 6.2 and 6.4."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.solvers.mending.fault import SolverFault, spellings
from fznopt.solvers.mending.forms import (
    DOMAIN,
    NO_RESULT,
    has_repeats,
    is_empty,
    nothing,
    shifted,
    without_domain_mark,
    without_repeats,
)

if TYPE_CHECKING:
    from fznopt.flatzinc.model import Expr
    from fznopt.solvers.mending.workbench import Workbench

_COUNTED = spellings("global_cardinality", "global_cardinality_closed")
_LIMITED = spellings("global_cardinality_low_up", "global_cardinality_low_up_closed")
_WIDEST_COUNT = 1_000_000  # it takes memory for each number between the least and the greatest value
_PLACES = tuple(f"gecode_{end}imum_arg_{base}_offset" for end in ("min", "max") for base in ("int", "bool"))
_WANT_NO_REPEATS = (
    *spellings(*(f"table_{base}{control}" for base in ("int", "bool") for control in ("", "_reif", "_imp"))),
    *spellings("increasing_bool", "decreasing_bool"),
    *_PLACES,
)


def _plain_clause(out: Workbench, present: Expr, absent: Expr, control: Expr) -> None:
    out.clause(out.members(present), [*out.members(absent), control])


def _counts_far_values(out: Workbench, items: Expr, cover: Expr, *_: Expr) -> bool:
    values = out.members(cover) + (() if out.current.name.endswith("_closed") else out.members(items))
    return bool(values) and max(map(out.high, values)) - min(map(out.low, values)) > _WIDEST_COUNT


def _counted_one_by_one(out: Workbench, items: Expr, cover: Expr, *limits: Expr) -> None:
    for value, *ends in zip(out.members(cover), *map(out.members, limits)):
        hits = [out.test("int_eq_reif", item, value) for item in out.members(items)]
        terms = [(1, out.define("bool2int", hit, low=0, high=1)) for hit in hits]
        if len(ends) == 1:
            out.equate(terms, 0, *ends)
        else:
            out.total(terms, 0, *ends)
    if out.current.name.endswith("_closed"):
        covered = out.values(out.members(cover))
        for item in out.members(items):
            out.post("set_in", item, covered)


def _has_negative_limit(out: Workbench, _: Expr, __: Expr, lows: Expr, ___: Expr) -> bool:
    return any(low < 0 for low in out.members(lows))


def _limits_from_zero(out: Workbench, items: Expr, cover: Expr, lows: Expr, highs: Expr) -> None:
    out.repost(items, cover, [max(0, low) for low in out.members(lows)], highs)


def _may_charge_an_instant(out: Workbench, _: Expr, durations: Expr, uses: Expr, capacity: Expr) -> bool:
    """It does so if the task alone is too large, or if it takes the resource for a unary one."""
    heights = [out.high(use) for use in out.members(uses)]
    brief = [height for height, time in zip(heights, out.members(durations)) if out.low(time) <= 0]
    return bool(brief) and max(*brief, sum(sorted(heights)[:2])) > out.low(capacity)


def _may_have_an_instant(out: Workbench, _: Expr, durations: Expr, uses: Expr, __: Expr) -> bool:
    return any(out.low(time) <= 0 < out.high(use) for time, use in zip(*map(out.members, (durations, uses))))


def _with_free_instants(out: Workbench, starts: Expr, durations: Expr, uses: Expr, capacity: Expr) -> None:
    tasks = []
    for start, duration, use in zip(*map(out.members, (starts, durations, uses))):
        if out.low(duration) > 0:
            tasks.append((start, duration, use))
        elif out.high(duration) > 0:
            lasting = out.define("int_max", duration, 1, low=1, high=out.high(duration))
            tasks.append((start, lasting, out.choice(out.test("int_lt_reif", 0, duration), use, 0)))
    out.post("int_le", 0, capacity)
    if tasks:
        out.repost(*zip(*tasks), capacity)


def _may_have_a_common_factor(out: Workbench, weights: Expr, items: Expr, *_: Expr) -> bool:
    is_boolean = all(out.is_within(item, 0, 1) for item in out.members(items))
    return is_boolean and (any(abs(weight) > 1 for weight in out.members(weights)) or has_repeats(out, items))


def _negated_equation(out: Workbench, weights: Expr, items: Expr, rhs: Expr, result: Expr) -> None:
    name = out.current.name
    is_equal = out.test(f"{name.partition('_ne_')[0]}_eq_reif", weights, items, rhs)
    if name.endswith("_imp"):
        out.clause([], [is_equal, result])
    else:
        out.post("bool_not", is_equal, result)


def _has_instants(out: Workbench, _: Expr, durations: Expr, *__: Expr) -> bool:
    return 0 in out.members(durations)


def _without_instants(out: Workbench, *args: Expr) -> None:
    *columns, capacity = args
    tasks = [task for task in zip(*map(out.members, columns)) if task[1]]
    out.require(capacity >= 0)
    if tasks:
        out.repost(*zip(*tasks), capacity)


def _has_boxes_in_line(out: Workbench, xs: Expr, _: Expr, ys: Expr, __: Expr) -> bool:
    return has_repeats(out, xs) or has_repeats(out, ys)


def _with_own_corners(out: Workbench, xs: Expr, widths: Expr, ys: Expr, heights: Expr) -> None:
    out.repost(out.distinct(xs), widths, out.distinct(ys), heights)


def _numbered_from_zero(out: Workbench, items: Expr, first: int, place: Expr) -> None:
    out.repost(items, 0, shifted(out, place, -first))


def _is_among_its_items(out: Workbench, items: Expr, _: int, place: Expr) -> bool:
    return out.repeats([*out.members(items), place])[-1]


def _with_own_place(out: Workbench, items: Expr, first: int, place: Expr) -> None:
    *members, own = out.distinct((*out.members(items), place))
    out.repost(members, first, own)


def _inverse_from_zero(out: Workbench, forward: Expr, first: int, backward: Expr, second: int) -> None:
    sides = [
        [shifted(out, item, -base) if base else item for item in out.members(side)]
        for side, base in ((forward, first), (backward, second))
    ]
    out.repost(sides[0], 0, sides[1], 0)


def _real_sum_by_name(out: Workbench, weights: Expr, items: Expr, bound: Expr, result: Expr) -> None:
    terms = list(zip(out.members(weights), out.members(items)))
    reach = 1 + 2 * sum(abs(weight) * max(-out.low(item), out.high(item)) for weight, item in terms if weight)
    total = out.real(-float(reach), float(reach))
    out.post("float_lin_eq", [*out.members(weights), -1.0], [*out.members(items), total], 0.0)
    out.post(out.current.name.replace("_lin", ""), total, bound, result)


def _with_nonzero_divisor(out: Workbench, dividend: Expr, divisor: Expr, quotient: Expr) -> None:
    out.post("float_ne", divisor, 0.0)
    out.repost(dividend, divisor, quotient)


def _may_have_zero_and_a_sign(out: Workbench, x: Expr, y: Expr, _: Expr) -> bool:
    may_be_zero = any(out.low(each) <= 0 <= out.high(each) for each in (x, y))
    return (
        may_be_zero
        and min(out.low(x), out.low(y)) < 0
        and out.is_variable(x)
        and out.is_variable(y)
        and x is not y
    )


def _signed_parts(out: Workbench, factor: Expr) -> list[tuple[float, Expr]]:
    """Floats that are not negative, and their weights in it."""
    if out.low(factor) >= 0:
        return [(1.0, factor)]
    above, below = (out.real(0.0, float(max(0, reach))) for reach in (out.high(factor), -out.low(factor)))
    size = out.real(0.0, float(max(out.high(factor), -out.low(factor))))
    out.post("float_abs", factor, size)
    for part, sign in (above, 1.0), (below, -1.0):
        out.post("float_lin_eq", [1.0, sign, -2.0], [size, factor, part], 0.0)
        out.post("float_le", 0.0, part)
    return [(1.0, above), (-1.0, below)]


def _product_of_parts(out: Workbench, x: Expr, y: Expr, product: Expr) -> None:
    weights, parts = [-1.0], [product]
    seconds = _signed_parts(out, y)
    for sign, first in _signed_parts(out, x):
        for other_sign, second in seconds:
            weights.append(sign * other_sign)
            parts.append(out.real(0.0, 2 * out.high(first) * out.high(second)))
            out.post("float_times", first, second, parts[-1])
    out.post("float_lin_eq", weights, parts, 0.0)


def _may_be_narrowed(out: Workbench, members: Expr, flags: Expr, first: int) -> bool:
    """Gecode posts constraints in an order of its own. Posting an intersection narrows nothing."""
    others = [name for name in out.uses(members) if name != "set_intersect"]
    possible = [value for value, flag in enumerate(out.members(flags), first) if flag is not False]
    return others != [out.current.name] or members.domain != out.values(possible)


def _tested_one_by_one(out: Workbench, members: Expr, flags: Expr, first: int) -> None:
    values = range(first, first + len(out.members(flags)))
    out.post("set_subset", members, out.values(values))
    for value, flag in zip(values, out.members(flags)):
        out.post("set_in_reif", value, members, flag)


FAULTS = (
    NO_RESULT,
    # It takes this for full reification.
    SolverFault("half-reified-clause", ("bool_clause_imp",), 3, _plain_clause),
    SolverFault(
        "wide-cardinality",
        _COUNTED + _LIMITED,
        None,
        _counted_one_by_one,
        _counts_far_values,
        only_aborts=True,
        signs=(),
    ),
    SolverFault(
        "domain-cardinality",
        _COUNTED + _LIMITED,
        None,
        without_domain_mark,
        lambda out, *_: out.is_marked(*DOMAIN),
        signs=("::domain",),
    ),
    SolverFault("negative-limit", _LIMITED, 4, _limits_from_zero, _has_negative_limit),
    SolverFault("repeated-variable", _WANT_NO_REPEATS, None, without_repeats, has_repeats),
    SolverFault(
        "remainder-by-itself",
        ("int_mod",),
        3,
        lambda out, *args: out.repost(*out.distinct(args)),
        lambda out, *args: any(out.repeats(args)),
    ),
    SolverFault(
        "common-factor",
        tuple(f"{base}_lin_ne_{control}" for base in ("int", "bool") for control in ("reif", "imp")),
        4,
        _negated_equation,
        _may_have_a_common_factor,
    ),
    # Version 6.2 may lose a solution with any such task. Only its library writes this name.
    SolverFault("flexible-instant", ("cumulatives",), 4, _with_free_instants, _may_have_an_instant),
    SolverFault("zero-duration", spellings("cumulatives"), 4, _with_free_instants, _may_charge_an_instant),
    SolverFault(
        "optional-instant", ("gecode_schedule_cumulative_optional",), 5, _without_instants, _has_instants
    ),
    SolverFault("no-boxes", ("gecode_nooverlap",), 4, nothing, is_empty, only_aborts=True, signs=()),
    SolverFault("boxes-in-line", ("gecode_nooverlap",), 4, _with_own_corners, _has_boxes_in_line, True),
    SolverFault(
        "no-successors",
        ("gecode_circuit",),
        2,
        nothing,
        lambda out, _, nodes: is_empty(out, nodes),
        only_aborts=True,
        signs=(),
    ),
    SolverFault(
        "negative-place",
        _PLACES,
        3,
        _numbered_from_zero,
        lambda _, __, first, ___: first < 0,
        only_aborts=True,
    ),
    SolverFault("place-among-items", _PLACES, 3, _with_own_place, _is_among_its_items, only_aborts=True),
    SolverFault(
        "negative-inverse",
        spellings("inverse_offsets"),
        4,
        _inverse_from_zero,
        lambda _, __, first, ___, second: min(first, second) < 0,
        only_aborts=True,
    ),
    SolverFault(
        "wide-window",
        ("gecode_among_seq_int", "gecode_among_seq_bool"),
        5,
        nothing,
        lambda out, items, _, width, *__: width > len(out.members(items)),
        only_aborts=True,
    ),
    # It does not tell the flags what is known of the set beforehand.
    SolverFault("narrowed-link", ("gecode_link_set_to_booleans",), 3, _tested_one_by_one, _may_be_narrowed),
    # Where the sum equals its bound, it allows either result.
    SolverFault("reified-float-sum", ("float_lin_le_reif", "float_lin_lt_reif"), 4, _real_sum_by_name),
    # Version 6.2 loses solutions here, and a file does not show which version will read it.
    SolverFault("signed-float-product", ("float_times",), 3, _product_of_parts, _may_have_zero_and_a_sign),
    # It lets 0 / 0 be anything.
    SolverFault(
        "zero-by-zero",
        ("float_div",),
        3,
        _with_nonzero_divisor,
        lambda out, _, divisor, __: out.low(divisor) <= 0 <= out.high(divisor),
    ),
)
