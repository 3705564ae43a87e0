"""A solve annotation that changes the answer is honoured, or refused by name."""

import subprocess

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support.solvers import parse_output, solve

MODEL = """
var 1..4: x :: output_var; var 1..4: y :: output_var; var 1..4: z :: output_var;
var bool: p :: var_is_introduced :: is_defined_var;
var bool: q :: var_is_introduced :: is_defined_var;
array [1..2] of var bool: both = [p,q];
constraint int_lt_reif(x,y,p) :: defines_var(p);
constraint int_le_reif(z,2,q) :: defines_var(q);
constraint int_lin_ne([1,1],[x,y],9);
solve :: {};
"""
SEARCH = "int_search([x,y,z],input_order,indomain_min,complete)"
# y cannot be 1, which only shaving shows. It ties with z until then, and so goes first.
PRIORITIES = """
var 1..3: y :: output_var; var 1..3: z :: output_var; var 1..2: a; var 1..2: b;
constraint int_ne(y,a); constraint int_ne(y,b); constraint int_ne(a,b);
constraint int_lin_le([1,1],[y,z],6);
constraint int_ne(y,z);
solve :: priority_search([y,z],[int_search([y],input_order,indomain_max,complete),
    int_search([z],input_order,indomain_max,complete)],{},complete) satisfy;
"""


def run(tmp_path, text, *command):
    (tmp_path / "in.fzn").write_text(text)
    return subprocess.run([*command, tmp_path / "in.fzn"], capture_output=True, text=True)


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize(
    "note", ["assume([p,q])", "assume(both)", f"seq_search([assume([p]),{SEARCH}]) :: assume([q])"]
)
def test_assumptions_hold_as_under_chuffed(tmp_path, note, level):
    text = MODEL.format(f"{note} satisfy")
    expected = solve(text, "chuffed").solution_set
    assert len(expected) == 12
    assert (
        parse_output(
            run(tmp_path, text, "fznopt", "solve", "-a", f"--fznopt-level={level}").stdout
        ).solution_set
        == expected
    )
    optimised = fznopt.optimise(parse(text), fznopt.Options(level, "chuffed")).model
    assert solve(to_text(optimised), "chuffed").solution_set == expected


def test_assumptions_bound_the_optimum_and_can_leave_no_solution(tmp_path):
    best = parse_output(run(tmp_path, MODEL.format("assume([p]) maximize x"), "fznopt", "solve").stdout)
    assert (best.status, best.solutions[-1]["x"]) == ("complete", 3)
    text = MODEL.replace("int_le_reif(z,2,q)", "int_le_reif(y,x,q)").format("assume(both) satisfy")
    assert parse_output(run(tmp_path, text, "fznopt", "solve").stdout).status == "unsatisfiable"
    assert (
        subprocess.run(["cadical"], input=run(tmp_path, text, "fznopt", "cnf").stdout, text=True).returncode
        == 20
    )


def test_verify_sees_a_lost_assumption(tmp_path):
    (tmp_path / "first.fzn").write_text(MODEL.format("assume([p,q]) satisfy"))
    done = run(
        tmp_path,
        MODEL.format(f"{SEARCH} satisfy"),
        "fznopt",
        "verify",
        "--solver=chuffed",
        tmp_path / "first.fzn",
    )
    assert done.returncode == 3 and "64" in done.stdout


def test_a_priority_search_by_domains_keeps_its_first_solution_and_is_named(tmp_path):
    text = PRIORITIES.format("smallest")
    narrowed = text.replace("var 1..3: y", "var 3..3: y")
    assert solve(narrowed, "chuffed").solution_set == solve(text, "chuffed").solution_set
    for command in ["fzn-fznopt", "--strict", "--backend-solver=chuffed"], ["fznopt", "-O3"]:
        done = run(tmp_path, text, *command)
        assert done.returncode == 0 and "priority_search" in done.stderr
    assert done.stdout == to_text(parse(text))


def test_a_priority_search_in_a_fixed_order_is_optimised():
    text = PRIORITIES.format("input_order")
    optimised = to_text(fznopt.optimise(parse(text), fznopt.Options(target="chuffed")).model)
    assert "var 3..3: y" in optimised
    assert solve(optimised, "chuffed", ()).solutions == solve(text, "chuffed", ()).solutions


def test_an_assignment_that_never_backtracks_is_left_alone_or_refused(tmp_path):
    text = PRIORITIES[: PRIORITIES.index("solve")] + "solve :: int_assign([y],indomain_min) satisfy;"
    assert solve(text).status == "unsatisfiable" and solve(text.replace("1..3: y", "3..3: y")).solutions
    done = run(tmp_path, text, "fznopt")
    assert done.stdout == to_text(parse(text)) and "int_assign" in done.stderr
    done = run(tmp_path, text, "fznopt", "solve", "--solver=sat")
    assert done.returncode == 1 and "in.fzn: int_assign" in done.stderr and not done.stdout
    assert parse_output(run(tmp_path, text, "fznopt", "solve").stdout).solutions


def test_a_cnf_refuses_several_objectives_by_name(tmp_path):
    text = MODEL.format("goal_hierarchy([int_min_goal(x),int_max_goal(y)]) satisfy")
    done = run(tmp_path, text, "fznopt", "cnf")
    assert done.returncode == 1 and "in.fzn: goal_hierarchy" in done.stderr
