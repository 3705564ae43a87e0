"""The solvers' traps that the lowering steers round. If one of these fails, a workaround can go."""

import pytest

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


@pytest.mark.parametrize(
    "constraint",
    [
        "array_bool_xor([a,true])",
        "bool_lin_eq([1],[a],1)",
        "set_in_reif(x,1..1,false)",
        "chuffed_table_int([x,1,1],[1,2,1,2,1,2])",  # a failure while it reads the file
    ],
)
def test_chuffed_aborts_on(constraint):
    text = f"var bool: a :: output_var;\nvar 1..2: x;\nconstraint {constraint};\nsolve satisfy;\n"
    assert solve(text, "chuffed", check=False).status == "error"


def test_chuffeds_value_precede_loses_solutions_on_narrow_domains():
    text = "var 1..2: a :: output_var;\nvar 3..5: b :: output_var;\n"
    text += "constraint chuffed_value_precede(2,4,[a,b]);\nsolve satisfy;\n"
    assert len(solve(text, "chuffed").solutions) < 5


def test_chuffeds_disjunctive_aborts_on_sparse_domains():
    domains = "{-3,-1,0,2,3,4}", "{-2,-1,2}", "{-2,-1,1,3}", "0..1"
    text = "".join(f"var {domain}: {name} :: output_var;\n" for domain, name in zip(domains, "abcd"))
    text += "constraint chuffed_disjunctive_strict([a,b,c,d],[2,2,1,2]);\n"
    text += "solve :: int_search([c,b,d,a],largest,indomain_split,complete) satisfy;\n"
    assert solve(text, "chuffed", check=False).status == "error"
