"""Writing functions and globals under a target's names, and declaring the predicates that this takes."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint, Expr, Variable
from fznopt.flatzinc.signatures import SIGNATURES
from fznopt.optimiser.lowering.faces import Faces
from fznopt.optimiser.targets.spellings import GLOBALS, STANDARD
from fznopt.optimiser.targets.target import Target
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import (
    TRUE,
    Abs,
    AllDifferent,
    BinPacking,
    Boxes,
    Cardinality,
    Circuit,
    Count,
    Cumulative,
    Disjunctive,
    Div,
    Element,
    Extremum,
    Function,
    FunctionKind,
    Heavy,
    HeavyKind,
    Inverse,
    Lex,
    Max,
    Min,
    Mod,
    Node,
    Partial,
    Pow,
    Regular,
    Table,
    Times,
    columns,
    unhandled,
)

_FUNCTIONS: dict[type[Function], str] = {
    Times: "int_times",
    Div: "int_div",
    Mod: "int_mod",
    Pow: "int_pow",
    Abs: "int_abs",
    Min: "int_min",
    Max: "int_max",
}
_BUILT_INTO_MINIZINC = (
    "array_bool_or",
    "array_bool_xor",
    "array_int_maximum",
    "array_int_minimum",
    "bool_clause_reif",
    "bool_lin_eq",
    "set_card",
    "set_intersect",
)


def _write_lex(faces: Faces, node: Lex, target: Target) -> Constraint:
    free = [ref for ref in node.args if ref > TRUE]
    as_booleans = sum(faces.has(2 * ref + 1) or not faces.has(2 * ref) for ref in free)
    hook = "fzn_lex_less" if node.is_strict else "fzn_lex_lesseq"
    boolean = (
        all(faces.problem.domains[ref] == BOOLEAN for ref in free)
        and 2 * as_booleans > len(free)
        and f"{hook}_bool" in target.spellings
    )
    items = tuple([faces.of(ref, boolean) for ref in node.args])
    spelling = target.spellings[f"{hook}_{'bool' if boolean else 'int'}"]
    return spelling.call(items[: len(items) // 2], items[len(items) // 2 :])


def _write_element(faces: Faces, node: Element) -> Constraint:
    """Only an element with one index that starts at 1 is ever rewritten."""
    boolean = node.origin is not None and "bool" in node.origin.name
    index = faces.of(node.args[0], False)
    *items, result = [faces.of(ref, boolean) for ref in (*node.args[1:], node.result)]
    name = "array_var" if any(type(item) is Variable for item in items) else "array"
    return Constraint(f"{name}_{'bool' if boolean else 'int'}_element", (index, tuple(items), result))


def has_native_form(node: Node, target: Target) -> bool:
    """Whether `write_native` improves on the origin of a simplified function or global."""
    return Lex in target.natives if isinstance(node, Lex) else isinstance(node, (Extremum, AllDifferent))


def _write_cardinality(items: tuple[Expr, ...], node: Cardinality, target: Target) -> Constraint:
    """Never marked `:: domain`, under which Gecode's propagator loses solutions."""
    if node.limits is None:
        cut = len(node.items())
        return target.spellings["fzn_global_cardinality"].call(items[:cut], node.values, items[cut:])
    return target.spellings["fzn_global_cardinality_low_up"].call(items, node.values, *zip(*node.limits))


def _write_heavy(items: tuple[Expr, ...], node: HeavyKind, target: Target) -> Constraint:
    """One that was read keeps its predicate. A new one needs a row in the target's spellings."""
    origin, spellings = node.origin, target.spellings
    if isinstance(node, BinPacking):
        args = (items[len(node.weights) :], items[: len(node.weights)], node.weights, node.first)
        return Constraint(origin.name, args) if origin else spellings["fzn_bin_packing_load"].call(*args)
    if isinstance(node, Disjunctive):
        halves = tuple(columns(items, 2))
        return (
            Constraint(origin.name, halves) if origin else spellings["fzn_disjunctive_strict"].call(*halves)
        )
    if isinstance(node, Inverse):
        (left, right), (first_left, first_right) = columns(items, 2), node.first_indices
        if origin:
            return Constraint(origin.name, (left, first_right, right, first_left))
        return spellings["fzn_inverse"].call(left, right, first_left, first_right)
    assert origin, f"no solver's spelling of {node!r} is known"
    if isinstance(node, Cumulative):
        return Constraint(origin.name, (*columns(items[:-1], 3), items[-1]))
    if isinstance(node, Boxes):
        return Constraint(origin.name, tuple(columns(items, 4)))
    if isinstance(node, Circuit):
        is_offset_first = type(origin.args[0]) is int
        return Constraint(origin.name, (node.first, items) if is_offset_first else (items, node.first))
    if isinstance(node, Regular):
        return Constraint(origin.name, (items, *origin.args[1:]))
    unhandled(node)


def write_native(
    faces: Faces,
    node: FunctionKind | AllDifferent | Lex | Cardinality | Table | HeavyKind,
    target: Target,
) -> Constraint:
    if isinstance(node, Lex):
        return _write_lex(faces, node, target)
    if isinstance(node, Element):
        return _write_element(faces, node)
    items, spellings = tuple([faces.of(ref, False) for ref in node.args]), target.spellings
    result = faces.of(node.result, False)
    if isinstance(node, Extremum) and len(items) > 2:
        return spellings["array_int_minimum" if isinstance(node, Min) else "array_int_maximum"].call(
            result, items
        )
    if isinstance(node, (Times, Partial, Abs, Extremum)):
        return Constraint(_FUNCTIONS[type(node)], (*items, result))
    if isinstance(node, Count):
        return spellings["fzn_count_eq"].call(items[1:], items[0], result)
    if isinstance(node, AllDifferent):
        if node.origin:
            return Constraint(node.origin.name, (items,))
        return spellings["fzn_all_different_int"].call(items)
    if isinstance(node, Table):
        return spellings["fzn_table_int"].call(items, faces.table(node.rows))
    if isinstance(node, Heavy):
        return _write_heavy(items, node, target)
    if isinstance(node, Cardinality):
        return _write_cardinality(items, node, target)
    unhandled(node)


def _parameter_types(name: str, target: Target) -> list[str]:
    for hook, spelling in target.spellings.items():
        if spelling.name == name:
            return [
                "bool" if type(slot) is bool else GLOBALS[hook].parameters[slot] for slot in spelling.slots
            ]
    if name == "gecode_link_set_to_booleans":
        return ["var set of int", "array [int] of var bool", "int"]
    if name == "gecode_int_pow":
        return ["var int", "int", "var int"]
    return [str(kind).replace("array", "array [int]") for kind in SIGNATURES.get(name, ((),))[-1]]


def declaration(name: str, target: Target) -> str | None:
    """The parameter list for a predicate that fznopt wrote, or None if MiniZinc knows it anyway."""
    if name in STANDARD or name in _BUILT_INTO_MINIZINC:
        return None
    return ",".join(f"{kind}: {letter}" for kind, letter in zip(_parameter_types(name, target), "abcdefgh"))
