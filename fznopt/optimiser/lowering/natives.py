"""Writing functions and globals under a target's names, and declaring the predicates that this takes."""

from __future__ import annotations

from typing import Final

from fznopt.flatzinc.model import Constraint, Variable
from fznopt.flatzinc.signatures import SIGNATURES
from fznopt.kinds.catalogue import HOOKS, record_of
from fznopt.optimiser.lowering.faces import Faces
from fznopt.optimiser.targets.spellings import STANDARD
from fznopt.optimiser.targets.target import Target
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import (
    TRUE,
    AllDifferent,
    Element,
    Extremum,
    Heavy,
    Lex,
    Node,
    Table,
)

_TYPES: Final = {
    "x": "var int",
    "n": "int",
    "X": "array [int] of var int",
    "N": "array [int] of int",
    "B": "array [int] of var bool",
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


def write_native(faces: Faces, node: Node, target: Target) -> Constraint:
    """A heavy global that was read keeps its predicate. A new global needs one of the target's spellings."""
    if isinstance(node, Lex):
        return _write_lex(faces, node, target)
    if isinstance(node, Element):
        return _write_element(faces, node)
    items = tuple([faces.of(ref, False) for ref in node.args])
    if isinstance(node, Table):
        return target.spellings["fzn_table_int"].call(items, faces.table(node.rows))
    call = record_of(node).spelt(node, items, faces.of(node.result, False))
    if node.origin and isinstance(node, (Heavy, AllDifferent)):
        return Constraint(node.origin.name, call.args)
    for name, hook in HOOKS.items() if call.name not in STANDARD else ():
        if call.name == name:
            return target.spellings[name].call(*call.args)
        if hook.order and call.name == hook.names:
            args = [call.args[hook.order.index(place)] for place in range(len(call.args))]
            return target.spellings[name].call(*args)
    return call


def _parameter_types(name: str, target: Target) -> list[str]:
    for hook, spelling in target.spellings.items():
        if spelling.name == name:
            return [
                "bool" if type(slot) is bool else _TYPES[HOOKS[hook].signature[slot]]
                for slot in spelling.slots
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
