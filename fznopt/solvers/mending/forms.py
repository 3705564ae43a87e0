"""The conditions and forms that serve for more than one solver."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fznopt.solvers.mending.fault import SolverFault

if TYPE_CHECKING:
    from fznopt.flatzinc.model import Expr
    from fznopt.solvers.mending.workbench import Workbench

DOMAIN = ("domain", "domain_propagation")


def is_empty(out: Workbench, items: Expr, *_: Expr) -> bool:
    return not out.members(items)


def nothing(*_: Expr) -> None:
    """For a constraint that always holds."""


def has_repeats(out: Workbench, items: Expr, *_: Expr) -> bool:
    return any(out.repeats(out.members(items)))


def without_repeats(out: Workbench, items: Expr, *rest: Expr) -> None:
    out.repost(out.distinct(items), *rest)


def without_domain_mark(out: Workbench, *args: Expr) -> None:
    out.repost(*args, without=DOMAIN)


def shifted(out: Workbench, item: Expr, offset: int) -> Expr:
    return out.total([(1, item)], offset) if out.is_variable(item) else item + offset


NO_RESULT = SolverFault(
    "connective-without-result",
    ("bool_and", "bool_or", "bool_xor", "bool_left_imp", "bool_right_imp"),
    2,
    lambda out, a, b: out.repost(a, b, True),
    only_aborts=True,
    signs=(),
)
