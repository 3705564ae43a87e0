"""The constraints that tie together the faces of one variable, and a variable to its copies."""

from __future__ import annotations

from typing import Final

from fznopt.flatzinc.model import Array, Constraint, Expr, IntSet, Variable, elements
from fznopt.targets.faces import Faces
from fznopt.terms.domains import BOOLEAN, UNBOUNDED
from fznopt.terms.nodes import (
    Cardinality,
    Disjunctive,
    Inverse,
    Node,
    Opaque,
    Table,
)

# These abort on a start time whose declared domain is sparse.
NEED_INTERVALS: Final = ("chuffed_disjunctive_strict",)


def link_faces(faces: Faces, end: int) -> list[tuple[int, Constraint]]:
    """Links with their positions: the input's own where both ends remain, and new ones at `end`."""
    made, keys = faces.made, faces.keys
    parent: dict[int, int] = {}

    def join(first: int, second: int) -> bool:
        while first in parent:
            first = parent[first]
        while second in parent:
            second = parent[second]
        if first != second:
            parent[second] = first
        return first != second

    links = []
    for position, old in faces.problem.links:
        first, second = keys.get(old.args[0], -1), keys.get(old.args[1], -1)
        if first in made and second in made and join(first, second):
            args = (made[first], made[second])
            defines = args[old.defines is old.args[1]] if old.defines else None
            links.append((position, Constraint(old.name, args, faces.carry(old.annotations), defines)))
    if len(links) + len(faces.shown) == len(made):
        return links
    # bool2int first: Gecode then sees a sum of such integers as a Boolean sum.
    for difference in (1, 2, 3):
        for key, face in made.items():
            other = made.get(key ^ difference)
            if other is None or (difference & 1 and not key & 1) or not join(key, key ^ difference):
                continue
            if difference == 1:
                link = Constraint("bool2int", (face, other))
            elif difference == 3:
                link = Constraint("int_eq_reif", (other, 0, face))
            elif key & 1:
                link = Constraint("bool_not", (face, other))
            else:
                link = Constraint("int_lin_eq", ((1, 1), (face, other), 1))
            links.append((end, link))
    return links


def needs_distinct_variables(node: Node) -> bool:
    return isinstance(node, (Cardinality, Table, Disjunctive, Inverse, Opaque))


def unshare(faces: Faces, constraint: Constraint) -> list[Constraint]:
    """The constraint with a copy for each repeat of a variable, and the links to those copies.

    Some propagators are wrong on a repeated variable. Gecode's reader turns int_eq and bool_eq back
    into one variable, so the links avoid them.
    """
    seen: set[Variable] = set()
    links: list[Constraint] = []

    def distinct(expr: Expr) -> Expr:
        if type(expr) is tuple:
            return tuple(map(distinct, expr))
        if type(expr) is Array and expr.is_var:
            members = distinct(expr.elements)
            return expr if members == expr.elements else members
        if type(expr) is not Variable or expr.type not in ("int", "bool"):
            return expr
        if expr not in seen:
            seen.add(expr)
            return expr
        if expr.type == "bool":
            copy = faces.fresh(BOOLEAN, True)
            links.append(Constraint("bool_clause", ((copy,), (expr,))))
            links.append(Constraint("bool_clause", ((expr,), (copy,))))
        else:
            copy = faces.fresh(expr.domain.bounds if isinstance(expr.domain, IntSet) else UNBOUNDED, False)
            links.append(Constraint("int_lin_eq", ((1, -1), (expr, copy), 0), ("domain",)))
        return copy

    constraint.args = distinct(constraint.args)
    return [constraint, *links]


def fill_holes(faces: Faces, constraint: Constraint) -> list[Constraint]:
    """Put a copy without holes in place of each variable of the first argument, and return the links."""
    links: list[Constraint] = []

    def dense(item: Expr) -> Expr:
        if type(item) is not Variable or type(item.domain) is not IntSet or len(item.domain.bounds) <= 2:
            return item
        copy = faces.fresh((item.domain.bounds[0], item.domain.bounds[-1]), False)
        links.append(Constraint("int_lin_eq", ((1, -1), (item, copy), 0)))
        return copy

    if constraint.args and type(constraint.args[0]) in (tuple, Array):
        items = tuple(map(dense, elements(constraint.args[0])))
        if links:
            constraint.args = (items, *constraint.args[1:])
    return links
