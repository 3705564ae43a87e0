"""Writing functions and globals under a target's names, and declaring the predicates that this takes."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.targets.faces import Faces
from fznopt.targets.legalise import extremum_name
from fznopt.targets.profiles import Target
from fznopt.terms import nodes as kinds
from fznopt.terms.builtins import BUILTINS, plain_name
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


def _write_lex(faces: Faces, node: Node, target: Target) -> Constraint:
    free = [ref for ref in node.args if ref > kinds.TRUE]
    as_booleans = sum(2 * ref + 1 in faces.made or 2 * ref not in faces.made for ref in free)
    boolean = all(faces.problem.domains[ref] == BOOLEAN for ref in free) and 2 * as_booleans > len(free)
    relation = "lt" if node.data else "lq"
    name = target.natives[kinds.LEX].format(base="bool" if boolean else "int", relation=relation)
    items = tuple([faces.of(ref, boolean) for ref in node.args])
    return Constraint(name, (items[: len(items) // 2], items[len(items) // 2 :]))


def has_native_form(node: Node, target: Target) -> bool:
    """Whether `write_native` improves on the origin of a simplified function or global."""
    if node.kind == kinds.LEX:
        return kinds.LEX in target.natives
    return node.kind in (kinds.MIN, kinds.MAX, kinds.ALLDIFFERENT)


def write_native(faces: Faces, node: Node, target: Target) -> Constraint:
    kind = node.kind
    if kind == kinds.LEX:
        return _write_lex(faces, node, target)
    items = tuple([faces.of(ref, False) for ref in node.args])
    result = faces.of(node.result, False)
    name = target.natives.get(kind, "")
    args: tuple[Expr, ...]
    if kind in _FUNCTIONS and len(items) <= 2:
        name, args = _FUNCTIONS[kind], (*items, result)
    elif kind in (kinds.MIN, kinds.MAX):
        name, args = extremum_name(node, target) or "", (result, items)
    elif kind == kinds.ELEMENT:
        constant = all(type(item) is int for item in items[1:])
        name, args = (
            "array_int_element" if constant else "array_var_int_element",
            (items[0], items[1:], result),
        )
    elif kind == kinds.COUNT:
        args = (items[1:], items[0], result)
    elif kind == kinds.ALLDIFFERENT:
        name, args = node.origin.name if node.origin else name, (items,)
    elif kind == kinds.TABLE:
        args = (items, faces.table(node.data))
    elif kind == kinds.DISJUNCTIVE:
        args = (items, node.data)
    elif kind == kinds.INVERSE:
        middle = len(items) // 2
        args = (items[:middle], node.data[1], items[middle:], node.data[0])
    else:
        cut = len(split_cardinality(node)[0])
        args = (items[:cut], node.data.values, items[cut:])
        if node.data.limits is not None:
            name, args = name + "_low_up", (*args[:2], *zip(*node.data.limits))
        # Gecode's default looks at bounds only, and would prune less than the counts did.
        return Constraint(name, args, ("domain",))
    return Constraint(name, args)


_INTS, _VAR_INTS, _VAR_BOOLS = "array [int] of int", "array [int] of var int", "array [int] of var bool"
_SIGNATURES = {
    "comparison": ("var int", "var int"),
    "extremum": ("var int", _VAR_INTS),
    "count": (_VAR_INTS, "var int", "var int"),
    "items": (_VAR_INTS,),
    "table": (_VAR_INTS, _INTS),
    "boolean_sum": (_VAR_BOOLS, "var int"),
    "int_pow": ("var int", "int", "var int"),
    "inverse_offsets": (_VAR_INTS, "int", _VAR_INTS, "int"),
    "schedule_unary": (_VAR_INTS, _INTS),
    "disjunctive_strict": (_VAR_INTS, _INTS),
    "global_cardinality": (_VAR_INTS, _INTS, _VAR_INTS),
    "global_cardinality_low_up": (_VAR_INTS, _INTS, _INTS, _INTS),
}


def declaration(name: str) -> str | None:
    """The parameter list for a predicate that fznopt wrote, or None for a standard builtin."""
    plain = plain_name(name)
    special = name.startswith(("bool_lin_", "bool_sum_", "inverse_")) and name != "bool_lin_eq"
    if plain == name and not special and not name.endswith("_imp"):
        return None
    row = BUILTINS.get(plain)
    types: tuple[str, ...] | None
    if row and row.shape == "linear":
        types = (_INTS, _VAR_BOOLS, "var int") if name.startswith("bool") else (_INTS, _VAR_INTS, "int")
    elif row and row.shape == "lex":
        types = (_VAR_BOOLS if "bool" in name else _VAR_INTS,) * 2
    else:
        types = _SIGNATURES.get(plain) or _SIGNATURES.get(row.shape if row else "")
    if types is None:
        return None
    types += ("var bool",) if row and row.control else ()
    return ",".join(f"{kind}: {letter}" for kind, letter in zip(types, "abcde"))
