"""The solvers' traps that the lowering steers round. If one of these fails, a workaround can go."""

from tests.support.solvers import solve


def test_gecode_does_not_branch_on_a_marked_variable():
    text = "".join(f"var 1..2: {name} :: var_is_introduced :: is_defined_var;\n" for name in "abc")
    text += "var 1..1: x :: output_var;\nconstraint int_ne(a,b);\nconstraint int_ne(b,c);\n"
    assert solve(text + "constraint int_ne(a,c);\nsolve satisfy;\n").solutions


def test_gecode_takes_bool_clause_imp_for_full_reification():
    text = "var bool: a :: output_var;\nvar bool: r :: output_var;\n"
    assert len(solve(text + "constraint bool_clause_imp([a],[],r);\nsolve satisfy;\n").solutions) == 2


def test_chuffed_takes_a_false_empty_sum_for_true():
    text = "var 1..2: x :: output_var;\nconstraint int_lin_eq([],[],1);\nsolve satisfy;\n"
    assert solve(text, "chuffed").solutions


def test_chuffed_cannot_read_array_bool_or():
    text = "var bool: a :: output_var;\nconstraint array_bool_or([a,a],true);\nsolve satisfy;\n"
    assert solve(text, "chuffed", check=False).status == "error"
