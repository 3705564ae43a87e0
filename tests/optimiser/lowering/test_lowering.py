"""What the output looks like for each target."""

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.options import Options
from tests.support.contract import find_breach
from tests.support.solvers import SOLVERS, solve

VARIABLES = "".join(f"var 1..4: {name} :: output_var;\n" for name in "xyz") + "".join(
    f"var bool: {name} :: output_var;\n" for name in "abcd"
)


def model_of(*constraints, declarations="", solve_item="solve satisfy;"):
    return parse(
        VARIABLES + declarations + "".join(f"constraint {text};\n" for text in constraints) + solve_item
    )


def optimised(model, **options):
    return to_text(fznopt.optimise(model, Options(**options)).model)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "constraint",
    [
        "array_bool_or([a,b],c)",
        "array_bool_xor([a,b,c,d])",
        "bool_xor(a,b)",
        "bool_clause_imp([a],[b],c)",
        "array_bool_and_imp([a,b],c)",
        "bool_lt_imp(a,b,c)",
        "set_in_imp(x,2..3,a)",
        "bool_lin_eq([1,2],[a,b],x)",
        "bool_sum_le([a,b,c],x)",
        "array_int_maximum(x,[y,z,2])",
        "int_lin_eq([],[],1)",
    ],
)
def test_a_form_that_a_solver_lacks_or_misreads_is_written_another_way(constraint, solver):
    for target in (solver, "std"):
        assert find_breach(model_of(constraint), Options(level=1, target=target), solver) is None


@pytest.mark.parametrize("gap", [-2, -1, 0, 1])
@pytest.mark.parametrize("relation", ["eq", "ne", "le"])
def test_a_half_reified_sum_is_written_with_the_forms_that_chuffed_has(relation, gap):
    model = model_of(
        f"int_lin_eq([1,-1],[x,t],{gap})",
        f"int_{relation}_imp(t,y,a)",
        declarations="var -9..9: t;\n",
    )
    assert find_breach(model, Options(level=0, enable=("inline",), target="chuffed"), "chuffed") is None


def test_a_fixed_membership_test_keeps_a_variable_for_chuffed():
    model = model_of(
        "set_in_reif(w,5..9,a)",
        "bool_eq(a,false)",
        "int_lin_le([1,-1],[w,x],0)",
        declarations="var 0..900: w;",
    )
    assert find_breach(model, Options(level=1, target="chuffed"), "chuffed") is None


def test_a_table_that_fails_while_chuffed_reads_it_is_not_written():
    model = model_of("chuffed_table_int([x,y,z],[1,2,1,2,1,2,3,1,3])", "int_eq(y,1)", "int_eq(z,1)")
    assert solve(optimised(model, level=1, target="chuffed"), "chuffed").status == "unsatisfiable"


def test_what_is_not_improved_keeps_its_form_annotations_and_place():
    model = model_of(
        "int_lin_le([3,-2],[y,x],4) :: my_note(z)",
        "mystery([x,y],a) :: domain",
        "bool_clause([b,a],[c])",
        "float_le(f,2.5)",
        "set_in(z,s)",
        "int_lt_reif(z,x,d)",
        declarations="var 0.0..9.0: f;\nvar set of 1..3: s;\n",
        solve_item="solve :: int_search([z,x],first_fail,indomain_max,complete) maximize y;",
    )
    assert optimised(model, level=1) == to_text(model)


def test_an_unknown_predicate_gets_no_repeated_variable_and_no_constant_for_a_variable():
    result = fznopt.optimise(model_of("int_eq(x,y)", "int_eq(z,2)", "mystery(x,y,z)")).model
    (mystery,) = [constraint for constraint in result.constraints if constraint.name == "mystery"]
    assert len({arg.name for arg in mystery.args}) == 3


def test_a_mark_goes_when_nothing_fixes_its_variable():
    marked = "".join(f"var 1..2: {name} :: var_is_introduced :: is_defined_var;\n" for name in "pqr")
    model = model_of("int_ne(p,q)", "int_ne(q,r)", "int_ne(p,r)", declarations=marked)
    assert solve(optimised(model, level=1, target="gecode")).status == "unsatisfiable"


def test_a_mark_stays_on_a_control_that_is_only_wanted_true():
    control = "var bool: p :: var_is_introduced :: is_defined_var;\n"
    model = model_of("int_lt_imp(x,y,p) :: defines_var(p)", "bool_clause([p,a,b],[])", declarations=control)
    assert control in optimised(model, target="gecode")


def test_folding_does_not_take_a_number_out_of_range():
    wide = "var 100000..100000: k;\nvar 0..200000: m :: output_var;\nvar 0..200000: n :: output_var;\n"
    model = model_of("int_lin_eq([100000,-99999,-7],[k,m,n],3)", declarations=wide)
    result = fznopt.optimise(model, Options(level=1, target="gecode")).model
    assert (
        solve(to_text(result), flags=["-n", 1]).solutions
        == solve(to_text(model), flags=["-n", 1]).solutions
        != []
    )


def test_chuffed_gets_no_constant_in_bool_search():
    search = "solve :: bool_search([true,a,b],input_order,indomain_min,complete) satisfy;"
    result = fznopt.optimise(model_of("bool_eq(a,false)", solve_item=search), Options(target="chuffed")).model
    assert [member.value for member in result.solve.annotations[0].args[0]] == [True, False, None]


@pytest.mark.parametrize(("choice", "kept"), [("dom_w_deg", True), ("first_fail", False)])
def test_a_small_gain_does_not_disturb_a_search_that_counts_constraints(choice, kept):
    names = [f"v{i}" for i in range(60)]
    chain = [f"int_ne({first},{second})" for first, second in zip(names, names[1:])]
    model = model_of(
        *chain,
        chain[0],
        declarations="".join(f"var 1..3: {name} :: output_var;\n" for name in names),
        solve_item=f"solve :: int_search([{','.join(names)}],{choice},indomain_min,complete) satisfy;",
    )
    assert (optimised(model) == to_text(model)) == kept
    assert optimised(model, level=3) != to_text(model)


def test_a_variable_that_a_float_variables_annotation_names_stays():
    declarations = "var 1..4: hidden;\nvar 0.0..1.0: f :: follows(hidden);\n"
    result = parse(optimised(model_of("int_eq(hidden,x)", declarations=declarations)))
    (hidden,) = [variable for variable in result.variables if variable.name == "hidden"]
    assert hidden.value.name == "x"


def test_no_int_eq_gives_a_table_a_repeated_variable():
    model = model_of("int_eq(x,y)", "gecode_table_int([x,y,z],[1,2,1,2,1,1,3,3,2])")
    assert "int_eq(" not in optimised(model, level=1, disable=("unify",))


@pytest.mark.parametrize(("target", "is_shared"), [("gecode", True), ("chuffed", False), ("std", False)])
def test_a_new_variable_may_use_all_of_its_solvers_own_range(target, is_shared):
    model = parse("""
        var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var;
        var 0..1: d :: output_var; var 0..1: e :: output_var;
        constraint int_lin_le([200000001,200000002,200000003,200000004],[a,b,c,d],500000000);
        constraint int_lin_le([-200000001,-200000002,-200000003,-200000005],[a,b,c,e],-300000000);
        solve satisfy;""")
    options = Options(level=0, enable=("ac-cse", "active-ac-cse"), extract="all", target=target)
    result = fznopt.optimise(model, options).model
    assert any(each.domain and each.domain.bounds[-1] > 500_000_000 for each in result.variables) == is_shared
    assert solve(to_text(result), "gecode").solution_set == solve(to_text(model), "gecode").solution_set
