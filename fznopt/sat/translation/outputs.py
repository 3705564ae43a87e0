"""What a SAT solver's run prints, besides its solutions, and how it moves on from one."""

from __future__ import annotations

from fznopt.sat.encodings.integers import Unary
from fznopt.sat.encodings.variables import Variables
from fznopt.terms.outputs import Values, output_items, value_of
from fznopt.terms.sets import members_of

COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="


def blocking_clause(variables: Variables, is_true: Values) -> list[int]:
    """Rules out these values of the outputs."""
    literals: list[int] = []
    for output, exprs in output_items(variables.problem.model):
        for expr in exprs:
            if output.type == "set":
                literals += map(variables.literal, members_of(variables.problem, expr).values())
            elif output.type != "float":
                x = variables.flat_integer(expr)
                value = value_of(x.reading(), is_true)
                literals += (x.ge(value), x.ge(value + 1)) if isinstance(x, Unary) else x.bits()
    return [-literal if is_true(literal) else literal for literal in dict.fromkeys(literals)]
