"""Writing functions and globals under a target's names, and declaring the predicates that this takes."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint, Variable
from fznopt.flatzinc.signatures import SIGNATURES
from fznopt.targets.faces import Faces
from fznopt.targets.spellings import GLOBALS, STANDARD
from fznopt.targets.target import Target
from fznopt.terms import nodes as kinds
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import Node, split_cardinality

_FUNCTIONS = {
    kinds.TIMES: "int_times",
    kinds.DIV: "int_div",
    kinds.MOD: "int_mod",
    kinds.POW: "int_pow",
    kinds.ABS: "int_abs",
    kinds.MIN: "int_min",
    kinds.MAX: "int_max",
}
_BUILT_INTO_MINIZINC = (
    "array_bool_or",
    "array_bool_xor",
    "array_int_maximum",
    "array_int_minimum",
    "bool_clause_reif",
    "bool_lin_eq",
)


def _write_lex(faces: Faces, node: Node, target: Target) -> Constraint:
    free = [ref for ref in node.args if ref > kinds.TRUE]
    as_booleans = sum(2 * ref + 1 in faces.made or 2 * ref not in faces.made for ref in free)
    hook = "fzn_lex_less" if node.data else "fzn_lex_lesseq"
    boolean = (
        all(faces.problem.domains[ref] == BOOLEAN for ref in free)
        and 2 * as_booleans > len(free)
        and f"{hook}_bool" in target.spellings
    )
    items = tuple([faces.of(ref, boolean) for ref in node.args])
    spelling = target.spellings[f"{hook}_{'bool' if boolean else 'int'}"]
    return spelling.call(items[: len(items) // 2], items[len(items) // 2 :])


def _write_element(faces: Faces, node: Node) -> Constraint:
    """Only an element with one index that starts at 1 is ever rewritten."""
    boolean = node.origin is not None and "bool" in node.origin.name
    index = faces.of(node.args[0], False)
    *items, result = [faces.of(ref, boolean) for ref in (*node.args[1:], node.result)]
    name = "array_var" if any(type(item) is Variable for item in items) else "array"
    return Constraint(f"{name}_{'bool' if boolean else 'int'}_element", (index, tuple(items), result))


def has_native_form(node: Node, target: Target) -> bool:
    """Whether `write_native` improves on the origin of a simplified function or global."""
    if node.kind == kinds.LEX:
        return kinds.LEX in target.natives
    return node.kind in (kinds.MIN, kinds.MAX, kinds.ALLDIFFERENT)


def write_native(faces: Faces, node: Node, target: Target) -> Constraint:
    kind, spellings = node.kind, target.spellings
    if kind == kinds.LEX:
        return _write_lex(faces, node, target)
    if kind == kinds.ELEMENT:
        return _write_element(faces, node)
    items = tuple([faces.of(ref, False) for ref in node.args])
    result = faces.of(node.result, False)
    if kind in _FUNCTIONS and len(items) <= 2:
        return Constraint(_FUNCTIONS[kind], (*items, result))
    if kind in (kinds.MIN, kinds.MAX):
        return spellings["array_int_minimum" if kind == kinds.MIN else "array_int_maximum"].call(
            result, items
        )
    if kind == kinds.COUNT:
        return spellings["fzn_count_eq"].call(items[1:], items[0], result)
    if kind == kinds.ALLDIFFERENT:
        if node.origin:
            return Constraint(node.origin.name, (items,))
        return spellings["fzn_all_different_int"].call(items)
    if kind == kinds.TABLE:
        return spellings["fzn_table_int"].call(items, faces.table(node.data))
    if kind == kinds.DISJUNCTIVE:
        return spellings["fzn_disjunctive_strict"].call(items, node.data)
    if kind == kinds.INVERSE:
        middle = len(items) // 2
        return spellings["fzn_inverse"].call(items[:middle], items[middle:], *node.data)
    # Never marked `:: domain`, under which Gecode's propagator loses solutions.
    cut, cover = len(split_cardinality(node)[0]), node.data
    if cover.limits is None:
        return spellings["fzn_global_cardinality"].call(items[:cut], cover.values, items[cut:])
    return spellings["fzn_global_cardinality_low_up"].call(items, cover.values, *zip(*cover.limits))


def _parameter_types(name: str, target: Target) -> list[str]:
    for hook, spelling in target.spellings.items():
        if spelling.name == name:
            return [
                "bool" if type(slot) is bool else GLOBALS[hook].parameters[slot] for slot in spelling.slots
            ]
    if name == "gecode_int_pow":
        return ["var int", "int", "var int"]
    return [str(kind).replace("array", "array [int]") for kind in SIGNATURES.get(name, ((),))[-1]]


def declaration(name: str, target: Target) -> str | None:
    """The parameter list for a predicate that fznopt wrote, or None if MiniZinc knows it anyway."""
    if name in STANDARD or name in _BUILT_INTO_MINIZINC:
        return None
    return ",".join(f"{kind}: {letter}" for kind, letter in zip(_parameter_types(name, target), "abcdefgh"))
