"""Predicates that have no kind of node. The optimiser passes them on, and the back ends get their parts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed
from fznopt.kinds.record import Record
from fznopt.kinds.references import Arguments, Misfit
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import TRUE, And, Max, Min, Opaque, Or, Xor
from fznopt.terms.predicates import plain_name
from fznopt.terms.refs import negation

Decomposition = Callable[..., int | None]


@cache
def _decompositions() -> dict[str, list[tuple[str, Decomposition]]]:
    """By name, each with its signature. A final ? marks a condition, which also has _reif and _imp."""
    from fznopt.kinds import integer_calls as integers
    from fznopt.kinds import set_calls as sets

    rows: list[tuple[str, str, Decomposition]] = [
        ("set_in int_in", "xs?", sets.contains),
        ("set_card", "sx", sets.size),
        ("set_eq", "ss?", lambda parts, a, b: negation(sets.differ(parts, a, b))),
        ("set_ne", "ss?", sets.differ),
        ("set_subset", "ss?", sets.subset),
        ("set_superset", "ss?", lambda parts, a, b: sets.subset(parts, b, a)),
        ("set_lt", "ss?", sets.before),
        ("set_gt", "ss?", lambda parts, a, b: sets.before(parts, b, a)),
        ("set_le", "ss?", lambda parts, a, b: negation(sets.before(parts, b, a))),
        ("set_ge", "ss?", lambda parts, a, b: negation(sets.before(parts, a, b))),
        ("set_union", "sss", partial(sets.operate, Or, 0)),
        ("set_intersect", "sss", partial(sets.operate, And, 0)),
        ("set_diff", "sss", partial(sets.operate, And, 1)),
        ("set_symdiff", "sss", partial(sets.operate, Xor, 0)),
        ("array_set_element array_var_set_element", "xSs", sets.element),
        ("count count_eq", "Xxx?", integers.count_is),
        ("all_different_int", "X?", integers.all_differ),
        ("array_var_int_element array_var_bool_element", "xXx?", integers.element_is),
        ("table_int table_bool", "XN?", integers.is_row),
        ("member_int member_bool", "Xx?", integers.is_member),
        ("among", "xXd", integers.among),
        ("nvalue", "xX", integers.number_of_values),
        ("increasing_int increasing_bool", "X", partial(integers.monotone, 1)),
        ("decreasing_int decreasing_bool", "X", partial(integers.monotone, -1)),
        ("all_equal_int", "X", integers.all_equal),
        ("precede", "Xnn", integers.precede),
        ("value_precede value_precede_int", "nnX", lambda parts, s, t, xs: integers.precede(parts, xs, s, t)),
        ("seq_precede", "X", integers.precede_chain),
        # These have a kind of node, but not without an offset, on odd arrays, or with a value listed twice.
        ("inverse", "XX", lambda parts, left, right: integers.inverse(parts, left, 1, right, 1)),
        ("inverse_offsets", "XnXn", integers.inverse),
        ("circuit", "nX", lambda parts, first, items: integers.circuit(False, parts, items, first)),
        *[("circuit", signature, partial(integers.circuit, False)) for signature in ("X", "Xn")],
        *[("subcircuit", signature, partial(integers.circuit, True)) for signature in ("X", "Xn")],
        ("chuffed_circuit", "Xn", lambda parts, items, _: parts.clause() if items else None),
        ("global_cardinality", "XNX", partial(integers.cover, False)),
        ("global_cardinality_closed", "XNX", partial(integers.cover, True)),
        ("global_cardinality_low_up", "XNNN", partial(integers.cover, False)),
        ("global_cardinality_low_up_closed", "XNNN", partial(integers.cover, True)),
    ]
    for name, kind in (("minimum_arg", Min), ("maximum_arg", Max)):
        best = partial(integers.best_place, kind)
        rows.append((f"{name}_int_offset {name}_bool_offset {name}_bool", "Xnx", best))
        # Gecode's alone counts from 0, so it keeps its prefix.
        rows.append((f"gecode_{name}_int", "Xx", lambda parts, xs, at, best=best: best(parts, xs, 0, at)))
    table: dict[str, list[tuple[str, Decomposition]]] = {}
    for names, signature, decomposition in rows:
        for suffix in ("", "_reif", "_imp") if signature.endswith("?") else ("",):
            for name in names.split():
                table.setdefault(name + suffix, []).append((signature.rstrip("?"), decomposition))
    return table


class OpaqueRecord(Record[Opaque]):
    kinds = (Opaque,)

    def spelt(self, node: Opaque, items: Arguments, result: Expr) -> Constraint:
        return node.call

    def printed(self, node: Opaque, domains: list[Domain]) -> Printed:
        return Printed(plain_name(node.call.name), node.call.args)

    def decompose(self, node: Opaque, parts: Parts) -> None:
        """Raises Misfit if the predicate is unknown with these arguments."""
        name, table = node.call.name, _decompositions()
        has_control = name.endswith(("_reif", "_imp"))
        for signature, decomposition in table.get(name) or table.get(plain_name(name), []):
            args = parts.given.by_signature(signature + "x" * has_control, node.call.args)
            if args is None:
                continue
            control = args.pop() if has_control else TRUE
            holds = decomposition(parts, *args)
            if holds is not None and name.endswith("_imp"):
                parts.clause(negation(control), holds)
            elif holds is not None:
                parts.problem.merge(control, holds)
            return
        raise Misfit
