"""The solvers' traps that the lowering steers round. If one of these fails, a workaround can go."""

import pytest

from tests.support.solvers import solve


def test_gecode_does_not_branch_on_a_marked_variable():
    text = "".join(f"var 1..2: {name} :: var_is_introduced :: is_defined_var;\n" for name in "abc")
    text += "var 1..1: x :: output_var;\nconstraint int_ne(a,b);\nconstraint int_ne(b,c);\n"
    assert solve(text + "constraint int_ne(a,c);\nsolve satisfy;\n").solutions


@pytest.mark.parametrize(
    "constraint",
    [
        "array_bool_xor([a,true])",
        "bool_lin_eq([1],[a],1)",
        "chuffed_table_int([x,1,1],[1,2,1,2,1,2])",  # a failure while it reads the file
    ],
)
def test_chuffed_aborts_on(constraint):
    text = f"var bool: a :: output_var;\nvar 1..2: x;\nconstraint {constraint};\nsolve satisfy;\n"
    assert solve(text, "chuffed", check=False).status == "error"
